package route

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A sighting says that a part has a syncmer. From its highest bit it is the syncmer's hash, a 1
// if the part has the reverse complement of what was hashed, and the part's number.
type sighting = uint64

const (
	turnedBit = MostParts

	// Sightings wait in a scratch file, in bins by their highest bits.
	binBits = 8
	bins    = 1 << binBits

	// LeastMemory is what each thread of a builder needs.
	LeastMemory = 4 << 20
	// A chunk, the sightings of one bin that are written together, has at most so many.
	mostChunk = 1 << 13
)

// A Builder takes the texts of some parts, and then writes their table. The table depends on
// their syncmers alone, and not on the order in which they came.
type Builder struct {
	rule    syncmer.Rule
	scratch func() (*os.File, error)

	mu     sync.Mutex
	file   *os.File
	words  int // in the file
	chunks [bins][]chunk
	counts [bins]int
}

type chunk struct{ first, n int }

// NewBuilder returns a builder, which must be freed. It calls scratch for files that have no name.
func NewBuilder(rule syncmer.Rule, scratch func() (*os.File, error)) (*Builder, error) {
	file, err := scratch()
	if err != nil {
		return nil, err
	}
	return &Builder{rule: rule, scratch: scratch, file: file}, nil
}

// Free gives the scratch file back.
func (b *Builder) Free() { _ = b.file.Close() } // nobody will read it

func (b *Builder) spill(bin int, sightings []sighting) error {
	b.mu.Lock()
	first := b.words
	b.words, b.counts[bin] = first+len(sightings), b.counts[bin]+len(sightings)
	b.chunks[bin] = append(b.chunks[bin], chunk{first, len(sightings)})
	b.mu.Unlock()
	return mem.WriteWords(io.NewOffsetWriter(b.file, 8*int64(first)), sightings)
}

// A Feeder gives texts to a builder, from one goroutine. It must be closed.
type Feeder struct {
	b       *Builder
	reader  rlz.SyncmerReader
	space   mem.Region[uint64]
	waiting [bins][]sighting
}

// NewFeeder returns a feeder that keeps within so much memory.
func (b *Builder) NewFeeder(memory int) (*Feeder, error) {
	f := &Feeder{b: b, reader: rlz.SyncmerReader{Rule: b.rule}}
	// An odd number of cache lines spreads the bins over the cache.
	size := min(max(memory, LeastMemory)/2/8/bins, mostChunk)&^15 - 8
	if err := f.space.Reserve(bins * size); err != nil {
		return nil, err
	}
	for bin := range f.waiting {
		f.waiting[bin] = f.space.S[bin*size:][:0:size]
	}
	return f, nil
}

// Add takes the syncmers of text[from:to) as a part's.
func (f *Feeder) Add(ctx context.Context, part int, text *rlz.Text, from, to int) error {
	if part >= MostParts {
		return fmt.Errorf("a route serves at most %d parts", MostParts)
	}
	f.reader.Text = text
	for syncmers := range f.reader.Runs(from, to, 1<<12) {
		for _, bases := range syncmers {
			name, turned := f.b.rule.Name(bases)
			s := hash(name) | uint64(turned*turnedBit+part)
			bin := s >> (64 - binBits)
			waiting := append(f.waiting[bin], s)
			if f.b.rule.Palindrome(bases) {
				waiting = append(waiting, s^turnedBit)
			}
			if len(waiting)+2 > cap(waiting) {
				if err := f.b.spill(int(bin), waiting); err != nil {
					return err
				}
				waiting = waiting[:0]
			}
			f.waiting[bin] = waiting
		}
		if ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// Close passes on what the feeder still holds.
func (f *Feeder) Close() (err error) {
	defer f.space.Free()
	for bin, waiting := range f.waiting {
		if len(waiting) > 0 && err == nil {
			err = f.b.spill(bin, waiting)
		}
	}
	return err
}
