package online

// Ukkonen keeps a smallest suffixient set of a text that grows at its end. The
// text has no terminator until [Ukkonen.Terminate] gives it one. The zero value is
// the empty text. It must not be copied, or changed while another goroutine uses it.
type Ukkonen struct {
	tree tree
	// The active point spells the longest suffix that also occurs earlier. It has
	// length symbols, and lies at node or somewhere below it.
	node, length int
	terminated   bool
}

// Append adds symbols to the end of the text, in amortized constant time each.
// If it returns [ErrTooLong] or [ErrTerminated], it has added none.
func (u *Ukkonen) Append(symbols ...byte) error {
	if u.terminated {
		return ErrTerminated
	}
	if len(symbols) > MaxLen-u.Len() {
		return ErrTooLong
	}
	for _, c := range symbols {
		u.append(c)
	}
	return nil
}

// Len returns the number of symbols, without the terminator.
func (u *Ukkonen) Len() int { return u.tree.text.len }

// Count returns the size of a smallest suffixient set, in constant time: sre of
// the text, or its χ after [Ukkonen.Terminate].
func (u *Ukkonen) Count() int { return u.tree.marks.len }

// Positions returns a smallest suffixient set in ascending order, in time
// proportional to its size.
func (u *Ukkonen) Positions() []int {
	positions := u.tree.marks.members()
	for i := range positions {
		positions[i]++
	}
	return positions
}

// Terminate ends the text with the terminator. A second call does nothing.
func (u *Ukkonen) Terminate() {
	t, n := &u.tree, u.Len()
	if !u.terminated && n > 0 {
		// The marks change as for any new symbol. The tree is of no further use.
		if index, ok := u.soleFollower(n); ok {
			for u.descend(n) != nil {
				u.shorten()
			}
			t.unmark(u.node, *t.text.at(index))
			t.marks.add(index)
		}
		t.marks.add(n)
	}
	u.terminated = true
}

// append gives a leaf to each suffix that c has never followed, longest first.
// The longest, x, makes xc supermaximal, and xa too if only a had followed x.
// Each of the two displaces the longest of its suffixes that was an extension before.
func (u *Ukkonen) append(c byte) {
	t := &u.tree
	n := t.text.push(c)
	if n == 0 {
		t.start(1)
		t.attach(root, c, leafRef(0))
		return
	}
	index, sole := u.soleFollower(n)
	a := *t.text.at(index)
	if sole && a == c || !sole && t.edge(u.node, c) != nil {
		u.length++
		return
	}
	x := u.splitEdges(n, a, c)
	if sole {
		t.unmark(u.node, a)
		t.mark(x, a)
	}
	u.addLeaves(n, c)
	t.mark(x, c)
}

// soleFollower returns the place of the symbol that follows the active point in
// the first n symbols, if there is only one such symbol.
func (u *Ukkonen) soleFollower(n int) (index int, ok bool) {
	if edge := u.descend(n); edge != nil {
		return u.tree.index(*edge, u.length), true
	}
	return 0, n == 1 // the root is a node even before it branches
}

// splitEdges makes a node, with children by a and c, for each suffix that only a
// has followed. It leaves the active point at the first that had a node already,
// and returns the node of the longest.
func (u *Ukkonen) splitEdges(n int, a, c byte) (longest int) {
	t := &u.tree
	var first int32
	link := &first // each node is the suffix link of the one before
	for edge := u.descend(n); edge != nil; edge = u.descend(n) {
		v, lower := t.split(edge, u.length)
		t.attach(v, a, lower)
		t.attach(v, c, leafRef(n-u.length))
		*link = int32(v)
		link = &t.nodes.at(v).next
		u.shorten()
	}
	*link = int32(u.node)
	return int(first)
}

// addLeaves follows suffix links from the active point, which is at a node, up to
// the first node with a child by c. That edge loses its mark and is the next
// active point.
func (u *Ukkonen) addLeaves(n int, c byte) {
	t := &u.tree
	for t.edge(u.node, c) == nil {
		t.attach(u.node, c, leafRef(n-u.length))
		if u.node == root {
			return
		}
		u.shorten()
	}
	t.unmark(u.node, c)
	u.length++
}

// descend moves node down to the last one at or above the active point, a suffix
// of the first n symbols. It returns the edge that the point lies within, or nil.
func (u *Ukkonen) descend(n int) *ref {
	t := &u.tree
	for t.depth(u.node) < u.length {
		edge := t.edge(u.node, *t.text.at(n - u.length + t.depth(u.node)))
		if *edge&isLeaf != 0 || t.depth(edge.number()) > u.length {
			return edge
		}
		u.node = edge.number()
	}
	return nil
}

// shorten drops the active point's first symbol. The root links to itself.
func (u *Ukkonen) shorten() {
	u.tree.steps++
	u.node = int(u.tree.nodes.at(u.node).next)
	u.length--
}
