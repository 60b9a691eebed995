// Package sarray is the suffixient array and the table that searches it.
//
// An entry is the position of the last symbol of a supermaximal extension.
// Entries are sorted by the text read backwards from there. The first bits of
// that reading are an entry's key. Its highest bits pick a bucket, whose place
// the table gives, and the rest are stored beside the position. So a search
// narrows the array to about one entry before it reads the text.
package sarray

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// shape is the sizes that the header of the array's section states.
type shape struct {
	entries      int
	positionBits int
	bucketBits   int
	restBits     int
}

func (s shape) entryBits() int { return s.positionBits + s.restBits }

// An Array is a suffixient array. Its methods panic if it is damaged; see [mem.Guard].
type Array struct {
	shape
	cells packed.Ints
	table table
}

// Len returns the number of entries.
func (a *Array) Len() int { return a.entries }

// KeyBits returns the length of a key.
func (a *Array) KeyBits() int { return a.bucketBits + a.restBits }

// Position returns entry i.
func (a *Array) Position(i int) int { return int(a.cells.At(i) & packed.Low(a.positionBits)) }

func (a *Array) rest(i int) int { return int(a.cells.At(i) >> (a.positionBits & 63)) }

// Prefetch starts to load some entries. It uses up its argument.
func (a *Array) Prefetch(entries []int) {
	for i, entry := range entries {
		entries[i] = a.cells.Byte(entry)
	}
	mem.Prefetch(a.cells.Data, entries)
}

// A Probe asks for the entries [Lo, Hi) whose keys start with the highest Bits
// bits of Word, 0 < Bits <= KeyBits. If there are none, Lo is where they would be.
type Probe struct {
	Word   uint64
	Bits   int
	Lo, Hi int
}

// Narrow answers the probes, a level at a time for all of them, so that their
// cache misses overlap. hints is scratch, twice as long.
func (a *Array) Narrow(probes []Probe, hints []int) {
	a.findBuckets(probes, hints)
	for i := range probes {
		hints[2*i], hints[2*i+1] = a.cells.Byte(probes[i].Lo), a.cells.Byte(probes[i].Hi)+7
	}
	mem.Prefetch(a.cells.Data, hints[:2*len(probes)])
	for i := range probes {
		p := &probes[i]
		if p.Bits < a.bucketBits {
			_, p.Hi = a.table.bucket(int((p.Word | ^packed.High(p.Bits)) >> ((64 - a.bucketBits) & 63)))
		} else {
			a.narrowRest(p)
		}
	}
}

// findBuckets narrows each probe to its first bucket.
func (a *Array) findBuckets(probes []Probe, hints []int) {
	t, toBucket := &a.table, (64-a.bucketBits)&63
	hints = hints[:2*len(probes)]
	for i := range probes {
		p := &probes[i]
		p.Word &= packed.High(p.Bits)
		hints[i] = t.starts.Byte(int(p.Word >> toBucket >> groupShift))
	}
	mem.Prefetch(t.starts.Data, hints[:len(probes)])
	for i := range probes {
		p := &probes[i]
		group := int(p.Word >> toBucket >> groupShift)
		p.Lo, p.Hi = int(t.starts.At(group)), int(t.starts.At(group+1))
		hints[2*i], hints[2*i+1] = packed.Byte(p.Lo+group<<groupShift-1), packed.Byte(p.Hi+(group+1)<<groupShift)+7
	}
	mem.Prefetch(t.sizes, hints)
	for i := range probes {
		p := &probes[i]
		p.Lo, p.Hi = t.bucketIn(int(p.Word>>toBucket), p.Lo, p.Hi)
	}
}

// Guess sets, for each probe of a whole key, the position of an entry that has the key,
// or -1. It reads only the three entries where the key is likeliest, and so may miss it.
func (a *Array) Guess(probes []Probe, positions, hints []int) {
	a.findBuckets(probes, hints)
	toRest, rests, width := (64-a.KeyBits())&63, packed.Low(a.restBits), a.cells.Width
	hints, positions = hints[:2*len(probes)], positions[:len(probes)]
	for i := range probes {
		p := &probes[i]
		likeliest := int((2*(p.Word>>toRest&rests) + 1) * uint64(p.Hi-p.Lo) >> ((a.restBits + 1) & 63))
		p.Lo += max(min(likeliest-1, p.Hi-p.Lo-3), 0)
		hints[2*i], hints[2*i+1] = packed.Byte(p.Lo*width), packed.Byte((p.Lo+2)*width)+7
	}
	mem.Prefetch(a.cells.Data, hints)
	cells, cell, places := a.cells.Data, packed.Low(width), packed.Low(a.positionBits)
	for i := range probes {
		p := &probes[i]
		want, n := p.Word>>toRest&rests<<(a.positionBits&63), p.Hi-p.Lo
		// An entry with another key, or beyond the bucket, gives more than any position.
		second, third := (1-n)>>63, (2-n)>>63
		first := p.Lo * width
		best := min(packed.From(cells, first)&cell^want|uint64((n-1)>>63),
			packed.From(cells, first+width&second)&cell^want|uint64(^second),
			packed.From(cells, first+2*width&third)&cell^want|uint64(^third))
		positions[i] = int(best) | (int(places)-int(best))>>63
	}
}

// narrowRest narrows a probe from its bucket to its key.
func (a *Array) narrowRest(p *Probe) {
	from := int(p.Word >> ((64 - a.KeyBits()) & 63) & packed.Low(a.restBits))
	to := from + 1<<((a.KeyBits()-p.Bits)&63)
	cells, at := a.cells, a.positionBits&63
	// Two binary searches side by side, with masks in place of jumps. They take two
	// steps even in a smaller bucket, so that the loop's length is mostly the same.
	lo, hi, end := p.Lo, p.Lo, p.Hi
	for step := 1 << (bits.Len(uint(end-lo)|3) - 1); step > 0; step >>= 1 {
		lo += step & ((int(cells.At(least(lo+step-1, end))>>at) - from) & (lo + step - 1 - end) >> 63)
		hi += step & ((int(cells.At(least(hi+step-1, end))>>at) - to) & (hi + step - 1 - end) >> 63)
	}
	p.Lo, p.Hi = lo, hi
}

// least is min without a jump, which the compiler would make for an index.
func least(a, b int) int { return b + (a-b)&((a-b)>>63) }

// KeyBits returns the length of the keys in an array of so many entries, given the most
// bits that are known. There are about eight possible keys for each entry, so that few
// probes go to the text in vain.
func KeyBits(entries int, shift uint, most int) int {
	if shift > 1 { // letters leave most of their codes unused, so take all that fits
		return max(most&^7, bucketBits(entries, most))
	}
	return max(min(bits.Len(uint(entries*5)), most), bucketBits(entries, most))
}

// bucketBits gives about one entry to a bucket.
func bucketBits(entries, most int) int {
	return min(max(bits.Len(uint(entries*3/5)), groupShift), most)
}

func newShape(entries, textLength int, shift uint, maxKeyBits int) shape {
	s := shape{entries: entries, positionBits: bits.Len(uint(textLength)), bucketBits: bucketBits(entries, maxKeyBits)}
	s.restBits = min(KeyBits(entries, shift, maxKeyBits)-s.bucketBits, packed.WordBits-s.positionBits)
	return s
}
