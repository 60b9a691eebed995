package scan

import (
	"math/bits"

	"github.com/sxindex/sx/internal/mem"
	"github.com/sxindex/sx/internal/packed"
	"github.com/sxindex/sx/internal/rlz"
)

// A trie holds one suffix for each distinct key, and finds the one that shares
// the longest prefix with a given key.
//
// It is a binary trie in a flat arena. A table stands for its top levels and
// grows with it; below that, forks take two levels at a time; a leaf is a few
// quads of samples in no order, all compared without a jump. A leaf splits when
// it is full, so the trie follows any skew of the text, and nothing is rehashed.
//
// Every leaf holds a sample that is as near to its keys as any outside it: if it
// has too few of its own, it borrows one from its sibling. So one leaf answers
// a probe. Keys that no leaf covers fall to the short prefixes.
type trie struct {
	shift     uint
	baseBits  int
	leafQuads int

	root     mem.Region[uint64] // of refs
	rootBits int
	arena    mem.Region[uint64] // quads of samples, and forks of four refs
	top      int
	unused   [5]int // by quads, the first of a list of freed blocks
	forks    int

	short     map[uint64]sample // the first suffix under each prefix of less than baseBits
	lastFound uint64            // the key of the shallow head's source
	err       error             // the arena could not grow; samples were lost

	hints [3 * maxWindow]int
	refs  [maxWindow]uint64
	open  [maxWindow]uint64
}

type sample struct {
	key      uint64
	position int
}

// In a leaf, a sample is its key without the base bits, then its position.
const positionMask = 1<<rlz.PositionBits - 1

// A ref is a word that points to a leaf or a fork: the arena offset, the depth
// in bits, and the leaf's quads or forkKind. 0 points to nothing. A leaf that is
// less deep than its table is pointed to by all the refs that it covers.
const forkKind = 8

func makeRef(offset, depth, kind int) uint64 { return uint64(offset<<16 | depth<<8 | kind) }
func refOffset(ref uint64) int               { return int(ref >> 16) }
func refDepth(ref uint64) int                { return int(ref >> 8 & 63) }
func refQuads(ref uint64) int                { return int(ref & 7) }
func isFork(ref uint64) bool                 { return ref&forkKind != 0 }

// child returns where a fork keeps the ref for a key.
func child(fork, key uint64) int { return refOffset(fork) + int(key<<(fork>>8&63)>>62) }

func (t *trie) init(shift uint, limits Limits) error {
	t.shift, t.baseBits, t.leafQuads = shift, limits.BaseBits, limits.LeafQuads
	t.rootBits, t.top, t.short = limits.BaseBits, 4, map[uint64]sample{}
	if err := t.arena.Reserve(arenaSlack); err != nil {
		return err
	}
	return t.root.Reserve(1 << t.rootBits)
}

func (t *trie) free() {
	t.root.Free()
	t.arena.Free()
	t.short = nil
}

func (t *trie) bytes() int { return 8*(t.top+4<<t.rootBits) + 48*len(t.short) }

func (t *trie) rootIndex(key uint64) int { return int(key >> ((64 - t.rootBits) & 63)) }

// prefetch loads the leaves of the keys, a level at a time for all of them.
func (t *trie) prefetch(keys []uint64) {
	hints, root, arena := t.hints[:], t.root.S, t.arena.S
	for i, key := range keys {
		hints[i] = t.rootIndex(key)
	}
	mem.Prefetch(root, hints[:len(keys)])
	for i := range keys {
		t.refs[i] = root[hints[i]]
	}
	for len(keys) > 0 {
		open := 0
		for i, key := range keys {
			ref := t.refs[i]
			at, last := refOffset(ref), 4*(refQuads(ref)-1)&^-int(ref>>3&1)
			hints[3*i], hints[3*i+1], hints[3*i+2] = at, at+last&8, at+last
			t.refs[open], t.open[open] = ref, key
			open += int(ref >> 3 & 1)
		}
		mem.Prefetch(arena, hints[:3*len(keys)])
		keys = t.open[:open]
		for i, key := range keys {
			t.refs[i] = arena[child(t.refs[i], key)]
		}
	}
}

// leaf returns the ref of a key's leaf.
func (t *trie) leaf(key uint64) uint64 {
	ref := t.root.S[t.rootIndex(key)]
	for isFork(ref) {
		ref = t.arena.S[child(ref, key)]
	}
	return ref
}

func nearest(quad []uint64, tag uint64) uint64 {
	q := (*[4]uint64)(quad)
	return min(q[0]^tag, q[1]^tag, q[2]^tag, q[3]^tag)
}

// probe returns the head of the suffix with this key and position, counted up to
// the key's length, and its source's key. If that is less, the suffix is added.
func (t *trie) probe(key uint64, position int) (head, uint64) {
	ref := t.leaf(key)
	if ref == 0 || keyBits(key) < t.baseBits {
		return t.probeShort(key, position)
	}
	// The least xor has the longest common prefix, and still holds its position.
	// A leaf of fewer than four quads has some of them read twice.
	tag, last := key<<(t.baseBits&63), 4*(refQuads(ref)-1)&12
	leaf := (*[16]uint64)(t.arena.S[refOffset(ref):])
	best := min(nearest(leaf[:], tag), nearest(leaf[(last|last>>1)&4:], tag),
		nearest(leaf[last&8:], tag), nearest(leaf[last:], tag))
	found := sample{key ^ best&^positionMask>>(t.baseBits&63), int(best & positionMask)}
	shared := bits.LeadingZeros64(key ^ found.key)
	if shared > keyBits(found.key) {
		found = t.nearestSlowly(leaf[:last+4], key)
		shared = sharedBits(key, found.key)
	}
	if shared >= keyBits(key) {
		return head{keyBits(key) >> (t.shift & 3), found.position}, found.key
	}
	// A quad fills from the front, and repeats its oldest sample in the rest.
	if q := (*[4]uint64)(leaf[last:]); q[2] == q[3] {
		q[0], q[1], q[2] = tag|uint64(position), q[0], q[1]
	} else {
		t.insert(key, position)
	}
	return head{shared >> (t.shift & 3), found.position}, found.key
}

// nearestSlowly allows for keys that end early, whose last bits are no symbols.
func (t *trie) nearestSlowly(leaf []uint64, key uint64) (best sample) {
	most := -1
	for _, slot := range leaf {
		other := key&packed.High(t.baseBits) | slot&^positionMask>>(t.baseBits&63)
		if other == key {
			return sample{other, int(slot & positionMask)}
		}
		if shared := sharedBits(key, other); shared > most {
			most, best = shared, sample{other, int(slot & positionMask)}
		}
	}
	return best
}

// probeShort is probe for a key that shares less than the base bits with all others.
func (t *trie) probeShort(key uint64, position int) (head, uint64) {
	if keyBits(key) >= t.baseBits {
		t.insert(key, position)
	}
	width := 1 << t.shift
	for n := min(keyBits(key), t.baseBits-width); n > 0; n -= width {
		if found, ok := t.short[makeKey(key, n)]; ok {
			return head{n >> t.shift, found.position}, found.key
		}
		t.short[makeKey(key, n)] = sample{key, position}
	}
	return head{}, 0
}
