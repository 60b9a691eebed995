package rlz

import (
	"math"
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
)

// strandShift is log2 of the bases in a block whose uses are counted.
const strandShift = 8

// strands counts, for each block of the reference, the copies of it on its own
// strand and on the other. It is nil until a strand is first chosen.
type strands [][2]uint16

// count notes a copy of n bases. It counts for the blocks whose middles it has.
func (s *strands) count(from place, n int) {
	lo, side := from.at, 0
	if from.mirrored {
		lo, side = lo-n, 1
	}
	const half = 1 << (strandShift - 1)
	end := (lo + n + half) >> strandShift
	*s = append(*s, make(strands, max(end-len(*s), 0))...)
	for block := (lo + half) >> strandShift; block < end; block++ {
		uses := &(*s)[block][side]
		*uses = min(*uses, math.MaxUint16-1) + 1
	}
}

// gain weighs the reference's own strand at a place against the other: about the
// logarithm of the ratio of their uses. A strand that was never used weighs far less
// than one that was, since all of it would be new to the index.
func (s strands) gain(at int) int {
	var uses [2]uint16
	if block := at >> strandShift; block < len(s) {
		uses = s[block]
	}
	log := func(uses uint64) int { return bits.Len64(uses*uses<<20 | 1) }
	return log(1+uint64(uses[0])) - log(uint64(uses[1]))
}

// Mirrored reports whether the text has more of the bases input[from:to] as their
// reverse complement, by a vote of anchors spread evenly over them. The first genome's
// contigs lie on either strand by chance. So a vote goes by how often the text has used each
// strand of the reference, and later contigs that span several of the first settle on one strand.
func (b *Builder) Mirrored(input []byte, from, to int) bool {
	const fewest, most, basesEach = 12, 4096, 1024
	if b.strands == nil {
		b.strands = strands{}
	}
	t, width := &b.text, b.limits.AnchorBits
	spots, lead := min(fewest+(to-from)/basesEach, most), 0
	for spot, next := 0, from; spot < spots && len(b.anchors.slots) > 0; spot++ {
		var found []anchor
		if found, next = b.anchors.find(input, max(next, from+(to-from)*spot/spots), to, 1); len(found) == 0 {
			break
		}
		at, _, known := b.anchors.lookUp(found[0].hash)
		if !known || t.bits(at)+width > t.bits(t.referenced) {
			continue
		}
		p := t.bits(found[0].at)
		if packed.EqualMirrored(input, p, t.reference, t.bits(at)+width, width) == width {
			lead += b.strands.gain(at)
		}
		if packed.EqualFrom(input, p, t.reference, t.bits(at), width) == width {
			lead -= b.strands.gain(at)
		}
	}
	return lead > 0
}
