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
// A sample is a key of 56 bits and a position. The text is read only where keys are equal.
// A leaf also knows the phrases of its samples, which spares those reads a cache miss.
//
// A node's gap i is how many symbols its sample i shares with the one before. For the
// first and the last gap, the neighbour is the nearest in the nodes above.
type tree struct {
	text     *rlz.Comparer
	nodeSize int
	mostGap  int // a larger gap is stored as this

	pools   [2]nodePool // of leaves, and of parents
	root    int
	height  int // the nodes above a leaf
	samples int
	path    []slot
	err     error // memory ran out; samples were lost
}

// A nodePool holds nodes of one kind. A node is named by twice its place there, plus 1 for a parent.
type nodePool struct {
	words  mem.Region[uint64]
	halves mem.Region[uint32]
	links  mem.Region[uint32]
	nodes  int
	bare   bool // it has no links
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
	for i := range t.pools {
		t.pools[i].words.Free()
		t.pools[i].halves.Free()
		t.pools[i].links.Free()
	}
}

func (t *tree) bytes() int {
	leaf := 20
	if t.pools[0].bare {
		leaf = 16
	}
	return nodeStride * (leaf*t.pools[0].nodes + 20*t.pools[1].nodes)
}

// forgetPhrases drops the phrase that a leaf keeps for each sample, which frees a fifth of the memory.
func (t *tree) forgetPhrases() {
	t.pools[0].links.Free()
	t.pools[0].bare = true
}

// A node is a view of the tree's memory, good until the next is made.
type node struct {
	high *[nodeStride]uint64 // the key, and the position's bits above 32; the last is the node's size
	low  *[nodeStride]uint32 // the position's other bits
	gaps *[nodeStride]uint32
}

func (t *tree) node(id int) node {
	p, at := &t.pools[id&1], id>>1*nodeStride
	halves := (*[2 * nodeStride]uint32)(p.halves.S[2*at:])
	return node{(*[nodeStride]uint64)(p.words.S[at:]), (*[nodeStride]uint32)(halves[:]), (*[nodeStride]uint32)(halves[nodeStride:])}
}

// links returns a parent's children, or a leaf's phrases, or nil if those were forgotten.
func (t *tree) links(id int) []uint32 {
	if p := &t.pools[id&1]; !p.bare {
		return p.links.S[id>>1*nodeStride:][:nodeStride]
	}
	return nil
}

func (n node) size() int { return int(n.high[nodeCapacity]) }

func (n node) position(i int) int { return int(n.high[i]&highPosition)<<32 | int(n.low[i]) }

// spot returns where a sample of a node is.
func (t *tree) spot(id int, n node, i int) rlz.Spot {
	p := n.position(i)
	if id&1 == 0 && !t.pools[0].bare {
		return rlz.Spot{Position: p, Phrase: t.links(id)[i]}
	}
	return rlz.SpotAt(t.text.Seek(p), p)
}

// newNode returns a leaf for kind 0, and a parent for 1.
func (t *tree) newNode(kind int) int {
	p := &t.pools[kind]
	p.nodes++
	if t.err = errors.Join(p.words.Reserve(p.nodes*nodeStride), p.halves.Reserve(2*p.nodes*nodeStride)); t.err == nil && !p.bare {
		t.err = p.links.Reserve(p.nodes * nodeStride)
	}
	return (p.nodes-1)<<1 | kind
}

// An entrant is a sample on its way into a node.
type entrant struct {
	high uint64
	low  uint32
	link uint32    // its phrase, or the child after it
	gaps [2]uint32 // before it and after it
}

// insert puts a sample at the end of the path, and splits full nodes upwards.
func (t *tree) insert(e entrant) {
	t.samples++
	if t.node(t.path[t.height].node).size() == t.nodeSize && t.height > 0 {
		t.shareLeaf()
	}
	for _, at := range slices.Backward(t.path) {
		if t.node(at.node).size() < t.nodeSize {
			t.put(at, e)
			return
		}
		half, sibling := t.nodeSize/2, t.newNode(at.node&1)
		if t.err != nil {
			return
		}
		left, right := t.node(at.node), t.node(sibling)
		copy(right.high[:half], left.high[half+1:])
		copy(right.low[:half], left.low[half+1:])
		copy(right.gaps[:half+1], left.gaps[half+1:])
		if links := t.links(at.node); links != nil {
			copy(t.links(sibling), links[half+1:])
		}
		left.high[nodeCapacity], right.high[nodeCapacity] = uint64(half), uint64(half)
		up := entrant{left.high[half], left.low[half], uint32(sibling), [2]uint32{slices.Min(left.gaps[:half+1]), slices.Min(right.gaps[:half+1])}}
		if at.index > half {
			at = slot{sibling, at.index - half - 1}
		}
		t.put(at, e)
		e = up
	}
	if root := t.newNode(1); t.err == nil {
		t.links(root)[0] = uint32(t.root)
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
	if links := t.links(at.node); links != nil {
		links = links[at.node&1:] // a child comes after its sample
		copy(links[i+1:], links[i:size])
		links[i] = e.link
	}
	n.high[nodeCapacity]++
}

// shareLeaf evens out the full leaf at the path's end and a neighbour that has room, and
// mends the path. Splitting alone would leave a third of the memory empty.
func (t *tree) shareLeaf() {
	above, at := &t.path[t.height-1], &t.path[t.height]
	parent, children := t.node(above.node), t.links(above.node)
	// The two leaves are on either side of the parent's sample between.
	between, least := -1, t.nodeSize-1-t.nodeSize/16
	for _, i := range [...]int{above.index - 1, above.index + 1} {
		if i >= 0 && i <= parent.size() && t.node(int(children[i])).size() < least {
			between, least = min(i, above.index), t.node(int(children[i])).size()
		}
	}
	if between < 0 {
		return
	}
	ids := [2]int{int(children[between]), int(children[between+1])}
	left, right := t.node(ids[0]), t.node(ids[1])
	n, m := left.size(), right.size()
	keep := (n + m) / 2
	if leftLinks := t.links(ids[0]); leftLinks != nil {
		phrase := t.spot(above.node, parent, between).Phrase
		redeal(leftLinks, t.links(ids[1]), &phrase, n, m, keep)
	}
	redeal(left.high[:], right.high[:], &parent.high[between], n, m, keep)
	redeal(left.low[:], right.low[:], &parent.low[between], n, m, keep)
	left.high[nodeCapacity], right.high[nodeCapacity] = uint64(keep), uint64(n+m-keep)
	var room [2 * nodeStride]uint32
	gaps := append(append(room[:0], left.gaps[:n+1]...), right.gaps[:m+1]...)
	copy(left.gaps[:], gaps[:keep+1])
	copy(right.gaps[:], gaps[keep+1:])
	parent.gaps[between], parent.gaps[between+1] = slices.Min(gaps[:keep+1]), slices.Min(gaps[keep+1:])

	if above.index > between {
		at.index += n + 1
	}
	if above.index, at.node = between, ids[0]; at.index > keep {
		above.index, *at = between+1, slot{ids[1], at.index - keep - 1}
	}
}

// redeal takes left[:n], *between and right[:m] as one row. It puts the first keep values in
// left, the next in between, and the rest in right.
func redeal[T uint32 | uint64](left, right []T, between *T, n, m, keep int) {
	var room [2 * nodeStride]T
	all := append(append(append(room[:0], left[:n]...), *between), right[:m]...)
	copy(left, all[:keep])
	*between = all[keep]
	copy(right, all[keep+1:])
}
