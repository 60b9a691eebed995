package route

import (
	"errors"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A piece is the sightings whose highest bits, so many of them, equal number. It is a bin, or a
// share of a bin that fits in memory.
type piece struct{ number, bits int }

// sortBytes is what a sorter takes for each sighting, with room for pieces that are uneven.
const sortBytes = 24

// pieces cuts the bins up, in order, for sorters that have so much memory.
func (b *Builder) pieces(memory int) (pieces []piece) {
	for bin, n := range b.counts {
		more := 0
		for n*sortBytes>>more > memory && binBits+more < hashBits {
			more++
		}
		for i := range 1 << more {
			pieces = append(pieces, piece{bin<<more + i, binBits + more})
		}
	}
	return pieces
}

// A sorter is the memory in which one thread sorts a piece.
type sorter struct {
	loaded, sorted mem.Region[uint64]
	ends           mem.Region[uint32]
}

func (s *sorter) free() {
	s.loaded.Free()
	s.sorted.Free()
	s.ends.Free()
}

func (s *sorter) load(b *Builder, p piece) ([]sighting, error) {
	n := 0
	for _, c := range b.chunks[p.number>>(p.bits-binBits)] {
		if err := s.loaded.Reserve(n + c.n); err != nil {
			return nil, err
		}
		read := s.loaded.S[n:][:c.n]
		if err := mem.ReadWordsAt(b.file, read, c.first); err != nil {
			return nil, err
		}
		if p.bits > binBits {
			read = slices.DeleteFunc(read, func(s sighting) bool { return int(s>>(64-p.bits)) != p.number })
		}
		n += len(read)
	}
	return s.loaded.S[:n], nil
}

// sort returns a piece's distinct sightings in order. They are good until the next call.
func (s *sorter) sort(b *Builder, p piece) ([]sighting, error) {
	loaded, err := s.load(b, p)
	if err != nil || len(loaded) == 0 {
		return nil, err
	}
	// Hashes are spread evenly, so dealing them into as many buckets leaves little to sort.
	buckets := len(loaded)
	if err := errors.Join(s.sorted.Reserve(buckets), s.ends.Reserve(buckets+1)); err != nil {
		return nil, err
	}
	sorted, ends := s.sorted.S[:buckets], s.ends.S[:buckets+1]
	bucket := func(x sighting) uint64 { return x << p.bits >> 32 * uint64(buckets) >> 32 }
	clear(ends)
	for _, x := range loaded {
		ends[bucket(x)+1]++
	}
	for i := range buckets {
		ends[i+1] += ends[i]
	}
	for _, x := range loaded {
		end := &ends[bucket(x)]
		sorted[*end] = x
		*end++
	}
	const crowded = 16 // by one syncmer that many parts have
	start := uint32(0)
	for _, end := range ends[:buckets] {
		if end-start > crowded {
			slices.Sort(sorted[start:end])
		}
		start = end
	}
	for i := 1; i < len(sorted); i++ {
		for k := i; k > 0 && sorted[k] < sorted[k-1]; k-- {
			sorted[k], sorted[k-1] = sorted[k-1], sorted[k]
		}
	}
	return slices.Compact(sorted), nil
}
