package copies

import (
	"runtime"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// Lanes is how many strings a walk can take together.
const Lanes = 64

const laneShift = 56

// Node returns the node of a walk that stands for an occurrence of a lane's string.
func Node(position, lane int) int { return position | lane<<laneShift }

// Position returns where a node is.
func Position(node int) int { return node & (1<<laneShift - 1) }

// Lane returns the lane that a node belongs to.
func Lane(node int) int { return node >> laneShift & (Lanes - 1) }

// Occurrences calls visit with the positions, some at a time, of all occurrences
// of the m symbols at root, in an order that depends only on the table. An error of
// visit ends the walk.
func (w *Walker) Occurrences(t *Table, root, m int, visit func([]int) error) error {
	shorter := max(m-Longest, 0)
	return w.walk(t, []int{root}, []int{m - shorter}, shorter, true, visit)
}

// Forest is [Walker.Occurrences] for the nodes of several roots, with the length of each
// lane's string, at most [Longest]. It visits nodes, in no set order. That lets it overlap
// the cache misses of small trees, and spare those of most leaves.
func (w *Walker) Forest(t *Table, roots, lengths []int, visit func([]int) error) error {
	return w.walk(t, roots, lengths, 0, false, visit)
}

// walk visits all nodes of the roots' trees. Only a decoded table knows which nodes are
// childless. So if ordered is set, it asks every node for its children, and the order is
// then the same before and after decoding.
func (w *Walker) walk(t *Table, roots, lengths []int, shorter int, ordered bool, visit func([]int) error) error {
	defer runtime.KeepAlive(t) // and with it the decoded rows
	inBucket := 1<<t.bucketShift - 1
	w.points, w.found = append(w.points[:0], roots...), append(w.found[:0], roots...)
	for left := len(roots) * t.symbols; len(w.points) > 0; {
		rest := max(len(w.points)-level, 0)
		nodes := w.points[rest:]
		n, rows := w.gather(t, nodes, shorter)
		for i, node := range nodes[:n] {
			at := node & inBucket
			w.sieve.Questions[uint8(i)] = mem.Pair{High: uint64(node), Low: fields(at, at+1, at+lengths[Lane(node)])}
		}
		if left -= len(w.found); left < 0 {
			return errLoop
		}
		if err := visit(w.found); err != nil { // while the rows arrive
			return err
		}
		rest += copy(nodes, nodes[n:])
		room := block * len(w.sieve.Blocks)
		w.points, w.found = slices.Grow(w.points[:rest], room), slices.Grow(w.found[:0], room)
		all, fertile := w.sieve.Sift(w.found, w.points[rest:], rows)
		if w.points, w.found = w.points[:rest+fertile], w.found[:all]; ordered {
			w.points = append(w.points[:rest], w.found...)
		}
	}
	return visit(w.found)
}
