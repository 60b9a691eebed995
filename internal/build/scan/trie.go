package scan

import (
	"sync/atomic"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A trie holds one suffix for each distinct key, and finds the one that shares
// the longest prefix with a given key.
//
// It is a binary trie in a flat arena. A table, the root, stands for its top levels
// and grows with it. Below the root, forks take two levels at a time. A leaf is a few
// quads (groups of four samples) in no order, all compared without a jump. A leaf splits
// when it is full, so the trie follows any skew of the text, and nothing is rehashed.
//
// Every leaf holds a sample that is as near to its keys as any outside it: if it
// has too few of its own, it borrows one from its sibling. So one leaf answers
// a probe. A key that no leaf covers is looked up in [quarter.short].
//
// Keys that differ in their first two bits never meet, so each such quarter of
// the trie may be probed by a goroutine of its own.
type trie struct {
	width     int // of a symbol
	baseBits  int
	leafQuads int

	root     mem.Region[uint64] // of refs
	rootBits int
	arena    mem.Region[uint64] // quads of samples, and forks of four refs
	tables   [2][]uint64        // the root's and the arena's words
	claimed  atomic.Int64       // how much of the arena the quarters have
	quarters [4]quarter
}

// In a leaf, a sample is its key without the first baseBits, which the leaf's place implies,
// and then its position.
const (
	positionMask = 1<<rlz.PositionBits - 1
	slotKeyBits  = 63 - rlz.PositionBits
)

// A ref is a word that points to a leaf or a fork: the arena offset, the depth
// in bits, and the leaf's quads or forkKind. 0 points to nothing. A leaf that is
// less deep than its table is pointed to by all the refs that it covers.
const forkKind = 8

func makeRef(offset, depth, kind int) uint64 { return uint64(offset<<16 | depth<<8 | kind) }
func refOffset(ref uint64) int               { return int(ref >> 16) }
func refDepth(ref uint64) int                { return int(ref >> 8 & 63) }
func refQuads(ref uint64) int                { return int(ref & 7) }
func forkBit(ref uint64) int                 { return int(ref / forkKind & 1) }

// A cell is where a ref is kept: twice its index, plus 1 if that is in the arena.
type cell int

func (t *trie) ref(c cell) uint64 { return t.tables[c&1][c>>1] }

func (t *trie) rootCell(key uint64) cell { return cell(key>>((64-t.rootBits)&63)) << 1 }

// child returns the cell of a fork that a key leads to.
func child(fork, key uint64) cell { return cell(refOffset(fork)+int(key<<(fork>>8&63)>>62))<<1 | 1 }

// descend follows a key from a cell to its leaf's.
func (t *trie) descend(c cell, key uint64) (cell, uint64) {
	ref := t.ref(c)
	for forkBit(ref) != 0 {
		c = child(ref, key)
		ref = t.ref(c)
	}
	return c, ref
}

// batchSize is how many leaves are prefetched together.
const batchSize = 128

// A prober is the scratch space of one goroutine's probes.
type prober struct {
	keys  [batchSize]uint64
	cells [batchSize]cell
	open  [batchSize]uint8
	hints [2 * batchSize]int
}

// prefetch finds and loads the leaves of a batch, a level at a time for all.
func (p *prober) prefetch(t *trie, batch []sample) {
	for i := range batch {
		p.keys[i], p.cells[i], p.open[i] = batch[i].key, t.rootCell(batch[i].key), uint8(i)
		p.hints[i] = int(p.cells[i] >> 1)
	}
	mem.Prefetch(t.root.S, p.hints[:len(batch)])
	for open := p.open[:len(batch)]; len(open) > 0; {
		forks, hints := 0, 0
		for _, i := range open {
			c := p.cells[i%batchSize]
			ref := t.ref(c)
			fork := forkBit(ref)
			// A block lies in at most two cache lines; each hint costs a page walk.
			first, last := refOffset(ref), refOffset(ref)+4*(refQuads(ref)-1)&(fork-1)
			p.hints[uint8(hints)], p.hints[uint8(hints+1)] = first, last
			hints += 1 + (first^last)>>3&1
			p.cells[i%batchSize] = c ^ (c^child(ref, p.keys[i%batchSize]))&cell(-fork)
			open[forks] = i
			forks += fork
		}
		mem.Prefetch(t.arena.S, p.hints[:hints])
		open = open[:forks]
	}
}

// probeBatch replaces each suffix, in order, with the sample nearest to it, and
// adds the suffix unless that sample has all its key. It returns how many suffixes it
// probed, which is fewer than all if the arena ran out.
func (p *prober) probeBatch(t *trie, batch []sample) (done int) {
	p.prefetch(t, batch)
	arena, baseBits := t.tables[1], t.baseBits&63
	for i, suffix := range batch {
		c, ref := t.descend(p.cells[i%batchSize], suffix.key)
		tag := suffix.key << baseBits
		if ref == 0 || tag == 0 {
			found, ok := t.probeShort(c, suffix)
			if !ok {
				return i
			}
			batch[i] = found
			continue
		}
		// The least xor has the longest common prefix, and still holds its position.
		// A leaf of fewer than four quads has some of them read twice.
		leaf, last := (*[leafWords]uint64)(arena[refOffset(ref):]), 4*(refQuads(ref)-1)&12
		best := nearest(leaf[:], tag, ^uint64(0))
		best = nearest(leaf[(last|last>>1)&4:], tag, best)
		best = nearest(leaf[last&8:], tag, best)
		best = nearest(leaf[last:], tag, best)
		key := suffix.key
		found := sample{key ^ best&^positionMask>>baseBits, int(best & positionMask)}
		known := found.key == key
		if key&-key != found.key&-found.key { // their lengths differ
			found = t.nearestSlowly(leaf[:last+4], key)
			known = sharedBits(key, found.key) == keyBits(key)
		}
		// A quad fills from the front, and repeats its oldest sample in the rest.
		if q := (*[4]uint64)(leaf[last:]); !known && q[2] == q[3] {
			q[0], q[1], q[2] = tag|uint64(suffix.position), q[0], q[1]
		} else if !known && !t.insert(c, suffix) {
			return i
		}
		batch[i] = found
	}
	return len(batch)
}

// nearest returns the least of best and a quad's xors with a tag.
func nearest(quad []uint64, tag, best uint64) uint64 {
	q := (*[4]uint64)(quad)
	return min(min(q[0]^tag, q[1]^tag), min(q[2]^tag, q[3]^tag), best)
}

// expectCell starts to load the cell at which a key is looked for.
func (t *trie) expectCell(key uint64) { mem.Prefetch(t.root.S, []int{int(t.rootCell(key) >> 1)}) }

// expectLeaf starts to load what that cell points to.
func (t *trie) expectLeaf(key uint64) {
	ref := t.ref(t.rootCell(key))
	mem.Prefetch(t.arena.S, []int{refOffset(ref), refOffset(ref) + 4*max(refQuads(ref)-1, 0)})
}

// find returns the position of the suffix that has a key. The key must be of full length.
func (t *trie) find(key uint64) (position int, ok bool) {
	_, ref := t.descend(t.rootCell(key), key)
	for _, slot := range t.tables[1][refOffset(ref):][:4*refQuads(ref)] {
		if slot&^positionMask == key<<(t.baseBits&63) {
			return int(slot & positionMask), true
		}
	}
	return 0, false
}

// nearestSlowly allows for keys that end early, whose last bits are no symbols.
func (t *trie) nearestSlowly(leaf []uint64, key uint64) (best sample) {
	most := -1
	for _, slot := range leaf {
		other := key&packed.High(t.baseBits) | slot&^positionMask>>(t.baseBits&63)
		if shared := sharedBits(key, other); shared > most {
			most, best = shared, sample{other, int(slot & positionMask)}
		}
	}
	return best
}

// probeShort is one step of probeBatch, for a key that shares less than the base bits with all others.
func (t *trie) probeShort(c cell, suffix sample) (found sample, ok bool) {
	if keyBits(suffix.key) >= t.baseBits && !t.insert(c, suffix) {
		return found, false
	}
	width, short := t.width, t.quarters[suffix.key>>62].short
	for n := min(keyBits(suffix.key), t.baseBits-width); n > 0; n -= width {
		if found, ok := short[makeKey(suffix.key, n)]; ok {
			return found, true
		}
		short[makeKey(suffix.key, n)] = suffix
	}
	return found, true
}
