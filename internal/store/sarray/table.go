package sarray

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A table says where each bucket starts, in about 2.5 bits an entry. It is
// Elias and Fano's code, with a way out for buckets that are huge.
//
// Buckets come in groups. A group of n entries has n+groupSize bits of sizes. In
// most, each bucket is a 0 for each entry and then a 1. A crowded group has room
// to list the end of each bucket as a number instead, which bounds a search.
type table struct {
	starts packed.Ints // the first entry of each group, and the end
	sizes  []byte
}

const (
	groupShift = 5
	groupSize  = 1 << groupShift
	crowded    = 7 * groupSize // from here on, groupSize numbers up to n fit in n+groupSize bits
)

// bucket returns the entries [lo, hi) of a bucket.
func (t *table) bucket(b int) (lo, hi int) {
	return t.bucketIn(b, int(t.starts.At(b>>groupShift)), int(t.starts.At(b>>groupShift+1)))
}

// bucketIn is bucket, given the entries of its group.
func (t *table) bucketIn(b, first, end int) (lo, hi int) {
	before := b & (groupSize - 1)
	bit := first + b - before
	if end-first >= crowded {
		width := bits.Len(uint(end - first))
		if before > 0 {
			lo = int(packed.From(t.sizes, bit+(before-1)*width) & packed.Low(width))
		}
		return first + lo, first + int(packed.From(t.sizes, bit+before*width)&packed.Low(width))
	}
	// With a 1 put in front of the group, the bucket starts after the first before+1 ones.
	word := (packed.From(t.sizes, bit-1) | 1) & packed.Low(packed.WordBits)
	// It is often in the second word, so that step is taken without a jump.
	ones := bits.OnesCount64(word)
	further := (ones - before - 1) >> 63
	before, bit = before-ones&further, bit+packed.WordBits&further
	word = (packed.From(t.sizes, bit-1) | uint64(further+1)) & packed.Low(packed.WordBits)
	for ones = bits.OnesCount64(word); ones <= before; ones = bits.OnesCount64(word) {
		before, bit = before-ones, bit+packed.WordBits
		word = packed.From(t.sizes, bit-1) & packed.Low(packed.WordBits)
	}
	bit += packed.SelectOne(word, before)
	lo = bit - b
	for word = packed.From(t.sizes, bit); word == 0; word = packed.From(t.sizes, bit) {
		bit += packed.WordBits
	}
	return lo, bit + bits.TrailingZeros64(word) - b
}

// A tableWriter takes the bucket of each entry, in order.
type tableWriter struct {
	starts []uint64
	sizes  *packed.Writer
	counts [groupSize]int // of the open group
	total  int
}

// add counts an entry.
func (w *tableWriter) add(bucket int) {
	if bucket>>groupShift > len(w.starts) {
		w.closeUpTo(bucket >> groupShift)
	}
	w.counts[bucket&(groupSize-1)]++
}

// closeUpTo writes the groups before the given one.
func (w *tableWriter) closeUpTo(group int) {
	for len(w.starts) < group {
		n := 0
		for _, count := range w.counts {
			n += count
		}
		if n < crowded {
			var unary [(crowded+groupSize)/32 + 1]uint64 // 32 bits in each
			bit := 0
			for _, count := range w.counts {
				bit += count
				unary[bit>>5] |= 1 << (bit & 31)
				bit++
			}
			w.sizes.PutAll(unary[:bit>>5], 32)
			w.sizes.Put(unary[bit>>5], bit&31)
		} else {
			end, width := 0, bits.Len(uint(n))
			for _, count := range w.counts {
				end += count
				w.sizes.Put(uint64(end), width)
			}
			w.zeros(n + groupSize - groupSize*width)
		}
		w.starts = append(w.starts, uint64(w.total))
		w.total += n
		w.counts = [groupSize]int{}
	}
}

func (w *tableWriter) zeros(n int) {
	for ; n > 0; n -= packed.WordBits {
		w.sizes.Put(0, min(n, packed.WordBits))
	}
}
