package online

const root = 0

// A node is an explicit node of the suffix tree. Leaves exist only as refs.
type node struct {
	children table
	depth    int32 // the length of its string
	origin   int32 // where in the tree's text the oldest copy of its string begins
	next     int32 // Ukkonen: its suffix link. Weiner: its parent
}

// A tree is the marked suffix tree that both algorithms keep. The mark of an
// extension xa is on the edge that leaves x's node by a. Splitting an edge moves
// neither its mark nor its origin, so a mark stands for one place in the text
// for as long as it lasts.
//
// Edges that start with the terminator are left out. Nothing looks them up, and
// exactly one supermaximal extension ends in the terminator.
type tree struct {
	text      paged[byte] // in the order of arrival
	direction int         // which way strings read in text: 1 or -1
	nodes     paged[node]
	forks     forks
	marks     indexSet // where in text the marked extensions end
	steps     int      // edges, links and parents looked at, for the test of linearity
}

// start makes the root.
func (t *tree) start(direction int) {
	t.direction = direction
	t.nodes.push(node{})
}

func (t *tree) depth(v int) int { return int(t.nodes.at(v).depth) }

// edge returns the edge that leaves v by c, or nil.
func (t *tree) edge(v int, c byte) *ref {
	t.steps++
	return t.forks.find(&t.nodes.at(v).children, c)
}

// index returns the place in text of the symbol that follows the first depth
// symbols on the path to r.
func (t *tree) index(r ref, depth int) int {
	origin := r.number()
	if r&isLeaf == 0 {
		origin = int(t.nodes.at(origin).origin)
	}
	return origin + t.direction*depth
}

func (t *tree) attach(v int, c byte, child ref) {
	t.forks.insert(&t.nodes.at(v).children, c, child)
}

// split puts a new node on an edge, at this depth, and returns it.
// The caller attaches the lower part.
func (t *tree) split(edge *ref, depth int) (v int, lower ref) {
	lower = *edge &^ marked
	v = t.nodes.push(node{depth: int32(depth), origin: int32(t.index(lower, 0))})
	*edge = nodeRef(v) | *edge&marked
	return v, lower
}

// mark marks the edge that leaves v by c. The extension may end where a suffix of
// it does, so that one must be unmarked first.
func (t *tree) mark(v int, c byte) {
	edge := t.edge(v, c)
	*edge |= marked
	t.marks.add(t.index(*edge, t.depth(v)))
}

// unmark unmarks the edge that leaves v by c, if it is marked.
func (t *tree) unmark(v int, c byte) {
	if edge := t.edge(v, c); *edge&marked != 0 {
		*edge &^= marked
		t.marks.remove(t.index(*edge, t.depth(v)))
	}
}
