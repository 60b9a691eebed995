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
// A sample is 96 bits: a key of 56 bits, then its position. The text is
// read only where keys are equal. Node i has the elements [i*nodeStride:][:nodeStride]
// of high and low, and the last of them hold its size and its block of children.
//
// A node's gap i is how many symbols its sample i shares with the one before. For the
// first and the last gap, the neighbour is the nearest in the nodes above.
type tree struct {
	text     *rlz.Comparer
	nodeSize int
	mostGap  int // stands for itself and all more

	high     mem.Region[uint64] // the key, and the position's bits above 32
	low      mem.Region[uint32]
	gaps     mem.Region[uint32]
	children mem.Region[uint32]
	root     int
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
	t.high.Free()
	t.low.Free()
	t.gaps.Free()
	t.children.Free()
}

func (t *tree) bytes() int { return nodeStride * (16*t.nodes + 4*t.parents) }

func (t *tree) size(node int) *uint64 { return &t.high.S[node*nodeStride+nodeCapacity] }

// childrenOf returns nil for a leaf.
func (t *tree) childrenOf(node int) []uint32 {
	block := int(t.low.S[node*nodeStride+nodeCapacity])
	if block == 0 {
		return nil
	}
	return t.children.S[(block-1)*nodeStride:][:nodeStride]
}

func (t *tree) position(i int) int { return int(t.high.S[i]&highPosition)<<32 | int(t.low.S[i]) }

func (t *tree) newNode(parent bool) int {
	t.nodes++
	if parent {
		t.parents++
	}
	t.err = errors.Join(t.high.Reserve(t.nodes*nodeStride), t.low.Reserve(t.nodes*nodeStride),
		t.gaps.Reserve(t.nodes*nodeStride), t.children.Reserve(t.parents*nodeStride))
	if parent && t.err == nil {
		t.low.S[t.nodes*nodeStride-1] = uint32(t.parents)
	}
	return t.nodes - 1
}

// An entrant is a sample on its way into a node.
type entrant struct {
	high  uint64
	low   uint32
	gaps  [2]uint32 // before it and after it
	right int       // the child after it
}

// insert puts a sample at the end of the path, and splits full nodes upwards.
func (t *tree) insert(e entrant) {
	t.samples++
	for level := len(t.path) - 1; level >= 0; level-- {
		at := t.path[level]
		if int(*t.size(at.node)) < t.nodeSize {
			t.put(at, e)
			return
		}
		half, sibling := t.nodeSize/2, t.newNode(t.childrenOf(at.node) != nil)
		if t.err != nil {
			return
		}
		middle := at.node*nodeStride + half
		copy(t.high.S[sibling*nodeStride:], t.high.S[middle+1:][:half])
		copy(t.low.S[sibling*nodeStride:], t.low.S[middle+1:][:half])
		before, after := t.gaps.S[middle-half:][:half+1], t.gaps.S[middle+1:][:half+1]
		copy(t.gaps.S[sibling*nodeStride:], after)
		if children := t.childrenOf(at.node); children != nil {
			copy(t.childrenOf(sibling), children[half+1:])
		}
		*t.size(at.node), *t.size(sibling) = uint64(half), uint64(half)
		up := entrant{t.high.S[middle], t.low.S[middle], [2]uint32{slices.Min(before), slices.Min(after)}, sibling}
		if at.index > half {
			at = slot{sibling, at.index - half - 1}
		}
		t.put(at, e)
		e = up
	}
	if root := t.newNode(true); t.err == nil {
		t.childrenOf(root)[0] = uint32(t.root)
		t.put(slot{root, 0}, e)
		t.root = root
	}
}

func (t *tree) put(at slot, e entrant) {
	size := int(*t.size(at.node))
	highs, lows := t.high.S[at.node*nodeStride:][:size+1], t.low.S[at.node*nodeStride:][:size+1]
	copy(highs[at.index+1:], highs[at.index:])
	copy(lows[at.index+1:], lows[at.index:])
	gaps := t.gaps.S[at.node*nodeStride:][:size+2]
	copy(gaps[at.index+1:], gaps[at.index:])
	highs[at.index], lows[at.index], gaps[at.index], gaps[at.index+1] = e.high, e.low, e.gaps[0], e.gaps[1]
	if children := t.childrenOf(at.node); children != nil {
		copy(children[at.index+2:], children[at.index+1:size+1])
		children[at.index+1] = uint32(e.right)
	}
	*t.size(at.node)++
}
