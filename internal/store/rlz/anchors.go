package rlz

import (
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// anchorBatch is the most anchors whose slots are prefetched together.
const anchorBatch = 32

// mostAnchorRate bounds how rare anchors get, so that most copies that are worth a phrase still hold one.
const mostAnchorRate = 8

// golden is 2^64 over the golden ratio, a multiplier that mixes well.
const golden = 0x9e3779b97f4a7c15

// anchors is a hash table of some of the reference's k-mers. A k-mer's own symbols
// pick it, so a copy has its anchors where the original has, on either strand.
// The table only suggests copies: a stale entry costs time, never a symbol.
type anchors struct {
	limits      Limits
	shift       uint
	bothStrands bool
	region      mem.Region[uint64]
	slots       []uint64 // bits of the hash, then the position plus one
	used        int
	found       [anchorBatch]anchor
	hints       [anchorBatch]int
}

type anchor struct {
	at   int
	hash uint64
}

func (a *anchors) init(alphabet seq.Alphabet, limits Limits) {
	a.limits, a.shift, a.bothStrands = limits, alphabet.Shift(), alphabet == seq.DNA
}

// hash mixes the k-mer at symbol p of a packed array.
func (a *anchors) hash(symbols []byte, p int) uint64 {
	kmer := packed.From(symbols, p<<(a.shift&3)) & packed.Low(a.limits.AnchorBits)
	if a.bothStrands {
		kmer = min(kmer, packed.Mirror(kmer)>>((64-a.limits.AnchorBits)&63))
	}
	return (kmer + 1) * golden
}

// find returns the next n anchors of input[p:end], or all, and where to go on.
func (a *anchors) find(input []byte, p, end, n int) ([]anchor, int) {
	last := end - a.limits.AnchorBits>>a.shift
	for i := range n {
		// A short period may have no rare k-mer at all, so a long gap ends by force.
		p = a.skipCommon(input, p, min(p+8<<a.limits.AnchorRate, last))
		if p > last {
			return a.found[:i], end
		}
		hash := a.hash(input, p)
		a.found[i], a.hints[i] = anchor{p, hash}, a.home(hash)
		p++
	}
	mem.Prefetch(a.slots, a.hints[:n])
	return a.found[:n], p
}

// skipCommon returns the first position from p on whose k-mer is rare, or stop.
// A rare k-mer, one with a small hash, is an anchor. The hash is of the sum of the k-mer and
// its reverse complement, so both strands pick the same anchors.
func (a *anchors) skipCommon(input []byte, p, stop int) int {
	if p >= stop {
		return p
	}
	shift, mask, rare := a.shift&3, packed.Low(a.limits.AnchorBits), ^uint64(0)>>a.limits.AnchorRate
	mirrorMask := uint64(0)
	if a.bothStrands {
		mirrorMask = mask
	}
	kmer := packed.From(input, p<<shift)
	mirror := packed.Mirror(kmer) >> ((64 - a.limits.AnchorBits) & 63) & mirrorMask
	for newest := (a.limits.AnchorBits - 2) & 63; p < stop && (kmer&mask+mirror)*golden > rare; {
		p++
		kmer = packed.From(input, p<<shift)
		mirror = (mirror<<2 | ^kmer>>newest&3) & mirrorMask
	}
	return p
}

func (a *anchors) home(hash uint64) int {
	return int(hash*0xd6e8feb86659fd93>>24) & (len(a.slots) - 1)
}

// tag returns the bits of a hash that its slot holds.
func tag(hash uint64) uint64 { return hash >> 24 << PositionBits }

// lookUp returns the first position that had this hash, or else the slot for it.
func (a *anchors) lookUp(hash uint64) (first, slot int, known bool) {
	for i := a.home(hash); ; i = (i + 1) & (len(a.slots) - 1) {
		if a.slots[i] == 0 {
			return 0, i, false
		}
		if rest := a.slots[i] ^ tag(hash); rest>>PositionBits == 0 {
			return int(rest) - 1, i, true
		}
	}
}

// remember returns the first position that had this hash. If none had, it stores at as the first.
func (a *anchors) remember(hash uint64, at int) (first int, known bool) {
	first, slot, known := a.lookUp(hash)
	if !known {
		a.slots[slot] = tag(hash) | uint64(at+1)
		a.used++
	}
	return first, known
}

// makeRoom grows the table so that a batch of anchors leaves it 3/4 full at most. At its
// limit, it keeps the rarer half of the anchors instead.
func (a *anchors) makeRoom(t *Text) (err error) {
	for err == nil && 4*(a.used+anchorBatch) > 3*len(a.slots) {
		err = a.rebuild(t)
	}
	return err
}

func (a *anchors) rebuild(t *Text) error {
	old, oldSlots := a.region, a.slots
	defer old.Free()
	size := max(1024, 2*len(oldSlots))
	thin := a.limits.AnchorSlots > 0 && size > max(a.limits.AnchorSlots, 1024) && a.limits.AnchorRate < mostAnchorRate
	if thin {
		size, a.limits.AnchorRate = len(oldSlots), a.limits.AnchorRate+1
	}
	a.region, a.slots, a.used = mem.Region[uint64]{}, nil, 0
	if err := a.region.Reserve(size); err != nil {
		return err
	}
	a.slots = a.region.S[:size]
	for len(oldSlots) > 0 {
		n := 0
		for ; n < anchorBatch && len(oldSlots) > 0; oldSlots = oldSlots[1:] {
			if at := int(oldSlots[0]&packed.Low(PositionBits)) - 1; at >= 0 && at < t.referenced {
				a.found[n].at, a.hints[n] = at, packed.Byte(t.bits(at))
				n++
			}
		}
		mem.Prefetch(t.reference, a.hints[:n])
		for i := range n {
			a.found[i].hash = a.hash(t.reference, a.found[i].at)
			a.hints[i] = a.home(a.found[i].hash)
		}
		mem.Prefetch(a.slots, a.hints[:n])
		for _, f := range a.found[:n] {
			if !thin || a.skipCommon(t.reference, f.at, f.at+1) == f.at {
				a.remember(f.hash, f.at)
			}
		}
	}
	return nil
}
