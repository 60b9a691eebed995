package scan

import (
	"github.com/sxindex/sx/internal/mem"
	"github.com/sxindex/sx/internal/packed"
)

// arenaSlack is more than one insertion can take: a fork and two leaves for
// each bit of a key.
const arenaSlack = 1024

// insert adds a sample whose leaf is missing or has no room in its last quad.
func (t *trie) insert(key uint64, position int) {
	if err := t.arena.Reserve(t.top + arenaSlack); err != nil {
		t.err = err
		return
	}
	slot := key<<(t.baseBits&63) | uint64(position)
	for {
		refs, ref := t.covering(key)
		offset, quads := refOffset(ref), refQuads(ref)
		if ref == 0 {
			fill(refs, t.newLeaf([]uint64{slot}, t.baseBits))
			return
		}
		if q := t.arena.S[offset+4*quads-4:][:4]; q[2] == q[3] {
			q[0], q[1], q[2] = slot, q[0], q[1]
			break
		}
		if quads < t.leafQuads {
			to, arena := t.allocate(quads+1), t.arena.S
			*(*[4]uint64)(arena[to+4*quads:]) = [4]uint64{slot, slot, slot, slot}
			for i := 0; i < 4*quads; i += 4 {
				*(*[4]uint64)(arena[to+i:]) = [4]uint64(arena[offset+i:])
			}
			t.release(offset, quads)
			fill(refs, makeRef(to, refDepth(ref), quads+1))
			return
		}
		t.split(refs, key)
	}
	if t.forks > 1<<t.rootBits {
		t.growRoot()
	}
}

// covering returns all the refs that point to a key's leaf, and their value.
func (t *trie) covering(key uint64) ([]uint64, uint64) {
	table, i, depth := t.root.S, t.rootIndex(key), t.rootBits
	for isFork(table[i]) {
		table, i, depth = t.arena.S, child(table[i], key), depth+2
	}
	n := 1 << ((depth - max(refDepth(table[i]), t.baseBits)) & 63)
	return table[i&-n:][:n], table[i]
}

func fill(refs []uint64, ref uint64) {
	for i := range refs {
		refs[i] = ref
	}
}

// split divides a key's full leaf by its next bit.
func (t *trie) split(refs []uint64, key uint64) {
	ref := refs[0]
	offset, quads, depth := refOffset(ref), refQuads(ref), refDepth(ref)
	if len(refs) == 1 {
		fork := t.allocate(1)
		t.forks++
		refs[0], refs = makeRef(fork, depth, forkKind), t.arena.S[fork:][:4]
	}
	var sides [2][32]uint64
	var counts [2]int
	known, tag := depth-t.baseBits, key<<(t.baseBits&63)
	for _, slot := range t.arena.S[offset:][:4*quads] {
		side := slot >> ((63 - known) & 63) & 1
		sides[side][counts[side]&31] = slot
		if (slot^tag)&packed.High(known) == 0 { // else it was borrowed
			counts[side]++
		}
	}
	t.release(offset, quads)
	for side := range sides {
		// Of two samples in one leaf, at most one ends above it. So a leaf with
		// two has a true one, and a leaf with fewer borrows a true one.
		samples := sides[side][:counts[side]]
		if len(samples) < 2 {
			samples = append(samples, longest(sides[1-side][:counts[1-side]]))
		}
		fill(refs[side*len(refs)/2:][:len(refs)/2], t.newLeaf(samples, depth+1))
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

func (t *trie) newLeaf(samples []uint64, depth int) uint64 {
	quads := (len(samples) + 3) / 4
	offset := t.allocate(quads)
	leaf := t.arena.S[offset:][:4*quads]
	for i := range leaf {
		leaf[i] = samples[min(i, len(samples)-1)]
	}
	return makeRef(offset, depth, quads)
}

// allocate prefers the block freed last, which is still in the cache.
func (t *trie) allocate(quads int) int {
	if offset := t.unused[quads]; offset != 0 {
		t.unused[quads] = int(t.arena.S[offset])
		return offset
	}
	t.top += 4 * quads
	return t.top - 4*quads
}

func (t *trie) release(offset, quads int) {
	t.arena.S[offset], t.unused[quads] = uint64(t.unused[quads]), offset
}

// growRoot takes the forks next to the root into it, in place, from the back.
func (t *trie) growRoot() {
	if err := t.root.Reserve(4 << t.rootBits); err != nil {
		t.err = err
		return
	}
	root := t.root.S
	for to := 1 << t.rootBits; to > 0; to -= maxWindow {
		from := max(to-maxWindow, 0)
		for i, ref := range root[from:to] {
			t.hints[i] = refOffset(ref) & -int(ref>>3&1)
		}
		mem.Prefetch(t.arena.S, t.hints[:to-from])
		for i := to - 1; i >= from; i-- {
			if ref := root[i]; isFork(ref) {
				copy(root[4*i:][:4], t.arena.S[refOffset(ref):])
				t.release(refOffset(ref), 1)
				t.forks--
			} else {
				fill(root[4*i:][:4], ref)
			}
		}
	}
	t.rootBits += 2
}
