package scan

import (
	"errors"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A tree holds the deep samples in the order of their suffixes. It is a B-tree,
// so an insertion stays cheap when millions share a key, as in satellites.
//
// A sample is 96 bits: a key of [packed.WordBits], then its position. The text is
// read only where keys are equal. Node i has the elements [i*nodeStride:][:nodeStride]
// of high and low, and the last of them hold its size and its block of children.
type tree struct {
	text     *rlz.Comparer
	nodeSize int

	high     mem.Region[uint64] // the key, and the position's bits above 32
	low      mem.Region[uint32]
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
	t.text, t.nodeSize = text, limits.NodeSize
}

func (t *tree) free() {
	t.high.Free()
	t.low.Free()
	t.children.Free()
}

func (t *tree) bytes() int { return nodeStride * (12*t.nodes + 4*t.parents) }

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

// probe returns the sample that shares the longest prefix with suffix q, whose
// key is given, counted up to want. If that is less than want, q is added.
//
// The search compares q with both its neighbours, and one of them is the nearest.
func (t *tree) probe(key uint64, q, want int) (best head) {
	if t.samples == 0 {
		t.root = t.newNode(false)
	}
	if t.err != nil {
		return best
	}
	shift := t.text.Shift()
	var bound [2]int // what q shares with the nearest lesser and greater sample so far
	t.path = t.path[:0]
	for node := t.root; ; {
		t.text.Steps++
		first := node * nodeStride
		mem.Prefetch(t.high.S, []int{first, first + 8, first + 16, first + 24})
		mem.Prefetch(t.low.S, []int{first, first + 16})
		lo, hi := 0, int(*t.size(node))
		for fetched := false; lo < hi; {
			i := first + (lo+hi)/2
			other := t.high.S[i] &^ highPosition
			shared, less := min(sharedBits(key, other)>>shift, want), other < key
			if shared < want && other == key {
				if !fetched {
					t.prefetchTies(first+lo, first+hi, key)
					fetched = true
				}
				shared, less = t.compare(q, t.position(i), max(packed.WordBits>>shift, min(bound[0], bound[1])), want)
			}
			if shared > best.length {
				if best = (head{length: shared, source: t.position(i)}); shared == want {
					return best
				}
			}
			if less {
				lo, bound[0] = i-first+1, shared
			} else {
				hi, bound[1] = i-first, shared
			}
		}
		t.path = append(t.path, slot{node, lo})
		children := t.childrenOf(node)
		if children == nil {
			t.insert(key|uint64(q>>32), uint32(q))
			return best
		}
		node = int(children[lo])
	}
}

// prefetchTies starts to load the text of the samples [from, to) that have a key,
// so that the search among them waits for memory once.
func (t *tree) prefetchTies(from, to int, key uint64) {
	var positions [nodeStride]int
	n := 0
	for i := from; i < to; i++ {
		if t.high.S[i]&^highPosition == key {
			positions[n] = t.position(i)
			n++
		}
	}
	t.text.Prefetch(positions[:n])
}

// compare continues the comparison of two suffixes that share known symbols.
func (t *tree) compare(q, other, known, want int) (shared int, otherIsLess bool) {
	if other == q {
		return want, false
	}
	more, order := t.text.After(q+known-1, other+known-1, want-known)
	return known + more, order > 0
}

func (t *tree) newNode(parent bool) int {
	t.nodes++
	if parent {
		t.parents++
	}
	t.err = errors.Join(t.high.Reserve(t.nodes*nodeStride), t.low.Reserve(t.nodes*nodeStride),
		t.children.Reserve(t.parents*nodeStride))
	if parent && t.err == nil {
		t.low.S[t.nodes*nodeStride-1] = uint32(t.parents)
	}
	return t.nodes - 1
}

// insert puts a sample at the end of the path, and splits full nodes upwards.
func (t *tree) insert(high uint64, low uint32) {
	t.samples++
	right := 0 // the child after the sample
	for level := len(t.path) - 1; level >= 0; level-- {
		at := t.path[level]
		if int(*t.size(at.node)) < t.nodeSize {
			t.put(at, high, low, right)
			return
		}
		half, sibling := t.nodeSize/2, t.newNode(t.childrenOf(at.node) != nil)
		if t.err != nil {
			return
		}
		middle := at.node*nodeStride + half
		copy(t.high.S[sibling*nodeStride:], t.high.S[middle+1:][:half])
		copy(t.low.S[sibling*nodeStride:], t.low.S[middle+1:][:half])
		if children := t.childrenOf(at.node); children != nil {
			copy(t.childrenOf(sibling), children[half+1:])
		}
		*t.size(at.node), *t.size(sibling) = uint64(half), uint64(half)
		upHigh, upLow := t.high.S[middle], t.low.S[middle]
		if at.index > half {
			at = slot{sibling, at.index - half - 1}
		}
		t.put(at, high, low, right)
		high, low, right = upHigh, upLow, sibling
	}
	if root := t.newNode(true); t.err == nil {
		t.childrenOf(root)[0] = uint32(t.root)
		t.put(slot{root, 0}, high, low, right)
		t.root = root
	}
}

func (t *tree) put(at slot, high uint64, low uint32, right int) {
	size := int(*t.size(at.node))
	highs, lows := t.high.S[at.node*nodeStride:][:size+1], t.low.S[at.node*nodeStride:][:size+1]
	copy(highs[at.index+1:], highs[at.index:])
	copy(lows[at.index+1:], lows[at.index:])
	highs[at.index], lows[at.index] = high, low
	if children := t.childrenOf(at.node); children != nil {
		copy(children[at.index+2:], children[at.index+1:size+1])
		children[at.index+1] = uint32(right)
	}
	*t.size(at.node)++
}
