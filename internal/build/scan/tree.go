package scan

import (
	"errors"
	"slices"

	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A tree holds the deep samples in the order of their suffixes. It is a B-tree,
// so an insertion stays cheap when millions share a key, as in satellites.
//
// A sample is two words: a key of 56 bits, its position and its phrase. The text is
// read only where keys are equal. A node is nodeStride high words and then as many low
// ones, and the last of each hold its size and its block of children.
//
// A node's gap i is how many symbols its sample i shares with the one before. For the
// first and the last gap, the neighbour is the nearest in the nodes above.
type tree struct {
	text     *rlz.Comparer
	nodeSize int
	mostGap  int // stands for itself and all more

	words    mem.Region[uint64]
	gaps     mem.Region[uint32]
	children mem.Region[uint32]
	root     int
	height   int // the nodes above a leaf
	nodes    int
	parents  int // nodes that have children
	samples  int
	path     []slot
	err      error // memory ran out; samples were lost
}

const (
	nodeStride   = 32
	nodeCapacity = nodeStride - 1
	highPosition = 1<<(rlz.PositionBits-32) - 1
)

// A slot is a place among the samples of a node.
type slot struct{ node, index int }

func (t *tree) init(text *rlz.Comparer, limits Limits) {
	t.text, t.nodeSize, t.mostGap = text, limits.NodeSize, limits.MostGap
}

func (t *tree) free() {
	t.words.Free()
	t.gaps.Free()
	t.children.Free()
}

func (t *tree) bytes() int { return nodeStride * (20*t.nodes + 4*t.parents) }

// A node is a view of the tree's memory, good until the next is made.
type node struct {
	high *[nodeStride]uint64 // the key, and the position's bits above 32
	low  *[nodeStride]uint64 // the phrase, and the other bits
	gaps *[nodeStride]uint32
}

func (t *tree) node(i int) node {
	words := (*[2 * nodeStride]uint64)(t.words.S[2*nodeStride*i:])
	return node{(*[nodeStride]uint64)(words[:]), (*[nodeStride]uint64)(words[nodeStride:]), (*[nodeStride]uint32)(t.gaps.S[nodeStride*i:])}
}

func (n node) size() int { return int(n.high[nodeCapacity]) }

func (n node) spot(i int) rlz.Spot {
	return rlz.Spot{Position: int(n.high[i]&highPosition)<<32 | int(uint32(n.low[i])), Phrase: uint32(n.low[i] >> 32)}
}

// childrenOf returns nil for a leaf.
func (t *tree) childrenOf(n node) []uint32 {
	block := int(n.low[nodeCapacity])
	if block == 0 {
		return nil
	}
	return t.children.S[(block-1)*nodeStride:][:nodeStride]
}

func (t *tree) newNode(parent bool) int {
	t.nodes++
	if parent {
		t.parents++
	}
	t.err = errors.Join(t.words.Reserve(2*t.nodes*nodeStride), t.gaps.Reserve(t.nodes*nodeStride), t.children.Reserve(t.parents*nodeStride))
	if parent && t.err == nil {
		t.node(t.nodes - 1).low[nodeCapacity] = uint64(t.parents)
	}
	return t.nodes - 1
}

// An entrant is a sample on its way into a node.
type entrant struct {
	high, low uint64
	gaps      [2]uint32 // before it and after it
	right     int       // the child after it
}

// insert puts a sample at the end of the path, and splits full nodes upwards.
func (t *tree) insert(e entrant) {
	t.samples++
	for _, at := range slices.Backward(t.path) {
		if t.node(at.node).size() < t.nodeSize {
			t.put(at, e)
			return
		}
		half, sibling := t.nodeSize/2, t.newNode(t.childrenOf(t.node(at.node)) != nil)
		if t.err != nil {
			return
		}
		left, right := t.node(at.node), t.node(sibling)
		copy(right.high[:half], left.high[half+1:])
		copy(right.low[:half], left.low[half+1:])
		copy(right.gaps[:half+1], left.gaps[half+1:])
		if children := t.childrenOf(left); children != nil {
			copy(t.childrenOf(right), children[half+1:])
		}
		left.high[nodeCapacity], right.high[nodeCapacity] = uint64(half), uint64(half)
		up := entrant{left.high[half], left.low[half], [2]uint32{slices.Min(left.gaps[:half+1]), slices.Min(right.gaps[:half+1])}, sibling}
		if at.index > half {
			at = slot{sibling, at.index - half - 1}
		}
		t.put(at, e)
		e = up
	}
	if root := t.newNode(true); t.err == nil {
		t.childrenOf(t.node(root))[0] = uint32(t.root)
		t.put(slot{root, 0}, e)
		t.root, t.height = root, t.height+1
	}
}

func (t *tree) put(at slot, e entrant) {
	n, i := t.node(at.node), at.index
	size := n.size()
	copy(n.high[i+1:], n.high[i:size])
	copy(n.low[i+1:], n.low[i:size])
	copy(n.gaps[i+1:], n.gaps[i:size+1])
	n.high[i], n.low[i], n.gaps[i], n.gaps[i+1] = e.high, e.low, e.gaps[0], e.gaps[1]
	if children := t.childrenOf(n); children != nil {
		copy(children[i+2:], children[i+1:size+1])
		children[i+1] = uint32(e.right)
	}
	n.high[nodeCapacity]++
}
