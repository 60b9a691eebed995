package rlz

import (
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Seeker finds many positions at once, so that their cache misses overlap.
// What it returns is good until its next call.
type Seeker struct {
	cursors []Cursor
	hints   []int
	words   []uint64
}

// Seek returns the phrase of each position, and prefetches the symbols around it.
func (s *Seeker) Seek(t *Text, positions []int) []Cursor {
	n := len(positions)
	if n > len(s.cursors) {
		s.cursors, s.hints, s.words = make([]Cursor, 2*n), make([]int, 4*n), make([]uint64, 2*n)
	}
	cursors, hints := s.cursors[:n], s.hints[:2*n]
	for i, p := range positions {
		index := int(t.directory.At(p >> (t.blockShift & 63)))
		cursors[i].index, hints[i] = index, index*t.phraseSize
	}
	mem.Prefetch(t.phrases, hints[:n])
	for i, p := range positions {
		c := t.seekFrom(cursors[i].index, p)
		at := packed.Byte(t.source(c, p))
		cursors[i], hints[2*i], hints[2*i+1] = c, at-8, at+8
	}
	mem.Prefetch(t.reference, hints)
	return cursors
}

// WordsThrough is [Text.WordThrough] for each position.
func (s *Seeker) WordsThrough(t *Text, positions []int) []uint64 {
	cursors := s.Seek(t, positions)
	words := s.words[:len(positions)]
	for i, p := range positions {
		if c := cursors[i]; p < c.last && t.bits(p-c.start) >= packed.WordBits && !c.mirrored() {
			words[i] = packed.Before(t.reference, t.source(c, p+1)) & packed.High(packed.WordBits)
		} else {
			words[i], _ = t.WordThrough(c, p)
		}
	}
	return words
}
