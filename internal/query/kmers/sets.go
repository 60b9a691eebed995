package kmers

import (
	"math/bits"
	"slices"
)

// sets holds a set of a block's windows, a bit each, for each genome that has any.
type sets struct {
	rowOf   []int32 // for each genome, its place in genomes plus one
	genomes []int32
	stride  int // words
	words   []uint64
}

// reset empties the sets, for so many genomes and windows.
func (s *sets) reset(genomes, windows int) {
	if s.rowOf == nil {
		s.rowOf = make([]int32, genomes)
	}
	for _, genome := range s.genomes {
		s.rowOf[genome] = 0
	}
	// An odd stride spreads the rows over the cache, and leaves a word to spare.
	s.genomes, s.words, s.stride = s.genomes[:0], s.words[:0], (windows>>6+2)|1
}

// row returns the set of genomes[i].
func (s *sets) row(i int) set { return s.words[i*s.stride:][:s.stride] }

// of returns a genome's set.
func (s *sets) of(genome int) set {
	if s.rowOf[genome] == 0 {
		s.open(genome)
	}
	return s.row(int(s.rowOf[genome]) - 1)
}

func (s *sets) open(genome int) {
	s.genomes = append(s.genomes, int32(genome))
	s.rowOf[genome] = int32(len(s.genomes))
	s.words = slices.Grow(s.words, s.stride)[:len(s.words)+s.stride]
	clear(s.row(len(s.genomes) - 1))
}

type set []uint64

// add puts in the n windows from a first one on, n > 0.
func (s set) add(from, n int) {
	first, last := from>>6, (from+n-1)>>6
	head, tail := ^uint64(0)<<(from&63), ^uint64(0)>>(-(from+n)&63)
	if first == last {
		s[first] |= head & tail
		return
	}
	s[first] |= head
	for i := first + 1; i < last; i++ {
		s[i] = ^uint64(0)
	}
	s[last] |= tail
}

func (s set) size() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// eachRun calls f for the runs of members within [from, to).
func (s set) eachRun(from, to int, f func(from, to int)) {
	for from = s.next(from, to, 0); from < to; from = s.next(from, to, 0) {
		end := s.next(from, to, ^uint64(0))
		f(from, end)
		from = end
	}
}

// next returns the first window from a given one on whose bit differs from unlike's, or to.
func (s set) next(from, to int, unlike uint64) int {
	for ; from < to; from = from&^63 + 64 {
		if word := (s[from>>6] ^ unlike) >> (from & 63); word != 0 {
			return min(from+bits.TrailingZeros64(word), to)
		}
	}
	return to
}
