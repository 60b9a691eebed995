package scan

import (
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

const (
	// insertWords is more than one insertion can take: a fork and two leaves for
	// each bit of a key.
	insertWords = 1 << 10
	// leafWords is the largest leaf. A probe views as many at any leaf.
	leafWords = 16
	// claimWords is how much of the arena a quarter takes at a time.
	claimWords = 1 << 15
)

// A quarter is what the keys with the same first two bits have to themselves.
type quarter struct {
	top, limit int    // its claim on the arena
	unused     [5]int // by quads, the first of a list of freed blocks
	forks      int
	short      map[uint64]sample // the first suffix under each prefix of less than baseBits
	_          [64]byte          // keeps quarters on separate cache lines
}

func (t *trie) init(s *spelling, leafQuads int) error {
	t.width, t.baseBits, t.leafQuads, t.rootBits = s.width, s.baseBits, leafQuads, s.baseBits+s.baseBits&1
	for i := range t.quarters {
		t.quarters[i].short = map[uint64]sample{}
	}
	t.claimed.Store(leafWords) // no block is at offset 0
	return t.root.Reserve(1 << t.rootBits)
}

func (t *trie) free() {
	t.root.Free()
	t.arena.Free()
	t.tables, t.quarters = [2][]uint64{}, [4]quarter{}
}

// bytes returns the trie's memory, with room for the root's next growth.
func (t *trie) bytes() int {
	n := 8 * (int(t.claimed.Load()) + 4<<t.rootBits)
	for i := range t.quarters {
		n += 48 * len(t.quarters[i].short)
	}
	return n
}

// makeRoom goes before each round of probes, while none is under way. It lets
// every quarter claim some more of the arena.
func (t *trie) makeRoom() error {
	err := t.arena.Reserve(int(t.claimed.Load()) + len(t.quarters)*claimWords + leafWords)
	t.tables = [2][]uint64{t.root.S, t.arena.S}
	return err
}

// claim gives a quarter a fresh stretch of the arena, if there is one.
func (t *trie) claim(q *quarter) bool {
	end := int(t.claimed.Add(claimWords))
	if end+leafWords > len(t.arena.S) {
		t.claimed.Add(-claimWords)
		return false
	}
	q.top, q.limit = end-claimWords, end
	return true
}

// insert adds a suffix whose leaf, at cell c, is missing or has no room in its
// last quad. If the arena has run out, it does nothing and returns false.
func (t *trie) insert(c cell, suffix sample) bool {
	q, arena := &t.quarters[suffix.key>>62], t.tables[1]
	if q.top+insertWords > q.limit && !t.claim(q) {
		return false
	}
	slot := suffix.key<<(t.baseBits&63) | uint64(suffix.position)
	for ref := t.ref(c); ; {
		refs, offset, quads := t.covering(c, ref), refOffset(ref), refQuads(ref)
		if quads < t.leafQuads {
			to := q.allocate(arena, quads+1)
			for i := 0; i < 4*quads; i += 4 {
				*(*[4]uint64)(arena[to+i:]) = [4]uint64(arena[offset+i:])
			}
			*(*[4]uint64)(arena[to+4*quads:]) = [4]uint64{slot, slot, slot, slot}
			if quads > 0 {
				q.release(arena, offset, quads)
			}
			fill(refs, makeRef(to, max(refDepth(ref), t.baseBits), quads+1))
			return true
		}
		t.split(q, refs, suffix.key)
		c, ref = t.descend(c, suffix.key)
		if last := (*[4]uint64)(arena[refOffset(ref)+4*refQuads(ref)-4:]); last[2] == last[3] {
			last[0], last[1], last[2] = slot, last[0], last[1]
			return true
		}
	}
}

// covering returns all the refs that point to the leaf at a cell.
func (t *trie) covering(c cell, ref uint64) []uint64 {
	depth := max(refDepth(ref), t.baseBits)
	// A fork's refs are at an even depth, and the root's are at least as deep as its leaves.
	n := 1 << (max(t.rootBits-depth, depth&1) & 63)
	return t.tables[c&1][int(c>>1)&-n:][:n]
}

func fill(refs []uint64, ref uint64) {
	for i := range refs {
		refs[i] = ref
	}
}

// split divides a key's full leaf by its next bit.
func (t *trie) split(q *quarter, refs []uint64, key uint64) {
	ref, arena := refs[0], t.tables[1]
	offset, quads, depth := refOffset(ref), refQuads(ref), refDepth(ref)
	if len(refs) == 1 {
		fork := q.allocate(arena, 1)
		q.forks++
		refs[0], refs = makeRef(fork, depth, forkKind), arena[fork:][:4]
	}
	var sides [2][leafWords + 4]uint64
	var zeros, ones int
	known, tag := depth-t.baseBits, key<<(t.baseBits&63)
	for _, slot := range arena[offset:][:4*quads] {
		if (slot^tag)&packed.High(known) == 0 { // else it was borrowed
			side := int(slot >> ((63 - known) & 63) & 1)
			sides[0][zeros&15], sides[1][ones&15] = slot, slot
			zeros, ones = zeros+1-side, ones+side
		}
	}
	q.release(arena, offset, quads)
	for side, n := range [2]int{zeros, ones} {
		// A leaf needs a sample whose key is long enough to reach it. Of two samples in a
		// leaf, at most one is too short. A leaf with fewer borrows its sibling's longest.
		samples := &sides[side]
		if n < 2 {
			samples[n] = longest(sides[1-side][:zeros+ones-n])
			n++
		}
		samples[n], samples[n+1], samples[n+2] = samples[n-1], samples[n-1], samples[n-1]
		quads := (n + 3) / 4
		to := q.allocate(arena, quads)
		copy(arena[to:], samples[:4*quads])
		fill(refs[side*len(refs)/2:][:len(refs)/2], makeRef(to, depth+1, quads))
	}
}

func longest(slots []uint64) uint64 {
	best := slots[0]
	for _, slot := range slots {
		if keyBits(slot&^positionMask) > keyBits(best&^positionMask) {
			best = slot
		}
	}
	return best
}

// allocate prefers the block freed last, which is still in the cache.
func (q *quarter) allocate(arena []uint64, quads int) int {
	if offset := q.unused[quads]; offset != 0 {
		q.unused[quads] = int(arena[offset])
		return offset
	}
	// Even blocks come from the far end, where they stay on cache lines' borders.
	if quads%2 == 0 {
		q.limit -= 4 * quads
		return q.limit
	}
	q.top += 4 * quads
	return q.top - 4*quads
}

func (q *quarter) release(arena []uint64, offset, quads int) {
	arena[offset], q.unused[quads] = uint64(q.unused[quads]), offset
}

// growRoot makes the root two bits deeper once there are many forks. It absorbs the forks
// right below it, in place, from the back. It runs before a tract and not before a round,
// since the number of rounds depends on timing, and the trie's size must not.
func (t *trie) growRoot() error {
	due := 1 << t.rootBits
	if t.rootBits <= 18 { // a fork costs a probe a cache miss, and a small root costs little
		due /= 4
	}
	if q := &t.quarters; q[0].forks+q[1].forks+q[2].forks+q[3].forks <= due {
		return nil
	}
	if err := t.root.Reserve(4 << t.rootBits); err != nil {
		return err
	}
	root, arena := t.root.S, t.arena.S
	var hints [batchSize]int
	for to := 1 << t.rootBits; to > 0; to -= batchSize {
		from := max(to-batchSize, 0)
		for i, ref := range root[from:to] {
			hints[i] = refOffset(ref) & -forkBit(ref)
		}
		mem.Prefetch(arena, hints[:to-from])
		for i := to - 1; i >= from; i-- {
			if ref, q := root[i], &t.quarters[i>>(t.rootBits-2)]; forkBit(ref) != 0 {
				copy(root[4*i:][:4], arena[refOffset(ref):])
				q.release(arena, refOffset(ref), 1)
				q.forks--
			} else {
				fill(root[4*i:][:4], ref)
			}
		}
	}
	t.rootBits += 2
	return nil
}
