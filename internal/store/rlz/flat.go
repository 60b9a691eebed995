package rlz

import (
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// flatBlockShift is log2 of the positions that share a bit of [Flat.early].
const flatBlockShift = 10

// A Flat is a text spelled out. A read at random costs one cache miss here, and three in a [Text].
type Flat struct {
	text    *Text
	symbols mem.Region[byte]
	early   []uint64 // a bit for each block in which a word may reach back past a segment's start
}

// Flatten returns a text's symbols, which must be freed.
func (t *Text) Flatten() (*Flat, error) {
	f := &Flat{text: t, early: make([]uint64, (t.Len()+packed.WordBits)>>flatBlockShift>>6+1)}
	if err := f.symbols.Reserve(packed.Size(t.bits(t.Len()))); err != nil {
		return nil, err
	}
	t.Pack(f.symbols.S, 0, 0, t.Len())
	for start := 0; start < t.Len(); {
		for _, block := range [...]int{start >> flatBlockShift, (start + packed.WordBits) >> flatBlockShift} {
			f.early[block>>6] |= 1 << (block & 63)
		}
		c := t.Seek(start)
		for !c.closes() {
			c = t.next(c)
		}
		start = c.last + 1
	}
	return f, nil
}

// Free gives the symbols' memory back.
func (f *Flat) Free() { f.symbols.Free() }

// WordsThrough is [Seeker.WordsThrough], in the seeker's memory.
func (f *Flat) WordsThrough(s *Seeker, positions []int) []uint64 {
	t, n := f.text, len(positions)
	s.flatHints, s.flatWords = slices.Grow(s.flatHints[:0], n)[:n], slices.Grow(s.flatWords[:0], n)[:n]
	for i, p := range positions {
		s.flatHints[i] = packed.Byte(t.bits(p)) - 4
	}
	mem.Prefetch(f.symbols.S, s.flatHints)
	for i, p := range positions {
		if block := p >> flatBlockShift; f.early[block>>6]>>(block&63)&1 == 0 {
			s.flatWords[i] = packed.Before(f.symbols.S, t.bits(p+1)) & packed.High(packed.WordBits)
		} else {
			s.flatWords[i], _ = t.WordThrough(t.Seek(p), p)
		}
	}
	return s.flatWords
}
