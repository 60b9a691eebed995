package online

import "slices"

// Weiner keeps a smallest suffixient set of a terminated text that grows at its
// start. The zero value is the empty text. It must not be copied, or changed while
// another goroutine uses it.
type Weiner struct {
	tree tree
	// links has, for each node x, its Weiner links: from c to the node cx, where
	// there is one. Links that would end within an edge are not kept.
	links paged[table]
	// head is the node of the longest prefix that also occurs later.
	head int
}

// Prepend puts symbols, in the order given, before the text, in amortized constant
// time each. If it returns [ErrTooLong], it has added none.
func (w *Weiner) Prepend(symbols ...byte) error {
	if len(symbols) > MaxLen-w.Len() {
		return ErrTooLong
	}
	for _, c := range slices.Backward(symbols) {
		w.prepend(c)
	}
	return nil
}

// Len returns the number of symbols, without the terminator.
func (w *Weiner) Len() int { return w.tree.text.len }

// Count returns χ of the text, in constant time. That of the empty text is 0.
func (w *Weiner) Count() int {
	if w.Len() == 0 {
		return 0
	}
	return w.tree.marks.len + 1
}

// Positions returns a smallest suffixient set of the text and its terminator, in
// ascending order and in time proportional to its size.
func (w *Weiner) Positions() []int {
	if w.Len() == 0 {
		return nil
	}
	positions := w.tree.marks.members()
	slices.Reverse(positions)
	for i, index := range positions {
		positions[i] = w.Len() - index
	}
	return append(positions, w.Len()+1)
}

// prepend finds the new head cx and hangs the whole text's leaf from it, by a.
// Then cxa is supermaximal and xa is not.
func (w *Weiner) prepend(c byte) {
	t := &w.tree
	origin := t.text.push(c)
	if origin == 0 {
		t.start(-1)
		w.links.push(table{})
	}
	x, cx := w.climb(c)
	if edge := t.edge(cx, w.symbol(t.depth(cx))); edge != nil {
		x, cx = w.branch(x, cx, edge)
	}
	a := w.symbol(t.depth(cx))
	t.attach(cx, a, leafRef(origin))
	if x != aboveRoot {
		t.unmark(x, a)
	}
	t.mark(cx, a)
	w.head = cx
}

// aboveRoot stands for the root's parent, which links to the root by every symbol.
const aboveRoot = -1

// symbol returns the symbol that follows the text's first depth symbols.
func (w *Weiner) symbol(depth int) byte { return *w.tree.text.at(w.Len() - 1 - depth) }

// climb returns the lowest node y, from the old head up, for which cy is a node.
// A link leads at most one node deeper, so all climbs together are linear.
func (w *Weiner) climb(c byte) (y, cy int) {
	t := &w.tree
	for y = w.head; ; y = int(t.nodes.at(y).next) {
		t.steps++
		if link := t.forks.find(w.links.at(y), c); link != nil {
			return y, link.number()
		}
		if y == root {
			return aboveRoot, root
		}
	}
}

// branch makes the node cx where the text parts from an edge that leaves cy, and
// which goes on by b. Then cxb is supermaximal and xb is not.
//
// Both xa and xb occurred before, so x is one of the nodes that climb passed, and
// one comparison at each of them finds it.
func (w *Weiner) branch(y, cy int, edge *ref) (x, cx int) {
	t := &w.tree
	var index int // of b; the terminator's is -1
	for x = y; ; {
		if x == aboveRoot {
			x = root
		} else {
			x = t.edge(x, w.symbol(t.depth(x)+1)).number()
		}
		index = t.index(*edge, t.depth(x)+1)
		if index < 0 || *t.text.at(index) != w.symbol(t.depth(x)+1) {
			break
		}
	}
	cx, lower := t.split(edge, t.depth(x)+1)
	t.nodes.at(cx).next = int32(cy)
	w.links.push(table{})
	t.forks.insert(w.links.at(x), w.symbol(0), nodeRef(cx))
	if index >= 0 {
		b := *t.text.at(index)
		if lower&isLeaf == 0 {
			t.nodes.at(lower.number()).next = int32(cx)
		}
		t.attach(cx, b, lower)
		t.unmark(x, b)
		t.mark(cx, b)
	}
	return x, cx
}
