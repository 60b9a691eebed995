package filter

import (
	"context"
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// Syncmers is the filter of a sparse part: a Bloom filter of its syncmers. A syncmer and
// its reverse complement have different bits in the same word, so one load answers for both strands.
type Syncmers struct {
	syncmer.Rule
	words []byte
}

// Locate hashes the syncmer in the lowest bits of bases to a word of the filter. It
// returns the word's offset in bytes, and the syncmer's three bits in that word.
func (f *Syncmers) Locate(bases uint64) (at int, own uint64) {
	name, turned := f.Name(bases)
	word, rest := bits.Mul64(name*0x9e3779b97f4a7c15, uint64(len(f.words)>>3))
	own = bits.RotateLeft64(1<<(rest>>58)|1<<(rest>>52&63)|1<<(rest>>46&63), 32*turned)
	return int(word << 3), own
}

// Absent returns 1 if a located syncmer is absent, and else 0; and the same for its
// reverse complement.
func (f *Syncmers) Absent(at int, own uint64) (forward, reverse uint64) {
	word := packed.Load(f.words, at)
	forward, reverse = own&^word, bits.RotateLeft64(own, 32)&^word
	return (forward | -forward) >> 63, (reverse | -reverse) >> 63
}

// Prefetch starts to load located words.
func (f *Syncmers) Prefetch(at []int) { mem.Prefetch(f.words, at) }

// Write stores the filter.
func (f *Syncmers) Write(w io.Writer) error {
	if err := packed.WriteHeader(w, f.Length, f.Core); err != nil {
		return err
	}
	_, err := w.Write(f.words)
	return err
}

// OpenSyncmers reads a filter of syncmers in place.
func OpenSyncmers(section []byte) (f *Syncmers, err error) {
	f = &Syncmers{}
	if f.words, err = packed.ReadHeader(section, &f.Length, &f.Core); err != nil {
		return nil, err
	}
	if !f.Valid() || len(f.words)%8 != 0 || len(f.words) == 0 {
		return nil, packed.ErrShape
	}
	return f, nil
}

// A SyncmerBuilder fills a filter of syncmers.
type SyncmerBuilder struct {
	Syncmers
	reader rlz.SyncmerReader
	region mem.Region[byte]
	at     [chunk]int
	bits   [chunk]uint64
}

// NewSyncmerBuilder returns an empty filter for a text with so many distinct syncmers,
// which get a byte each. It must be freed.
func NewSyncmerBuilder(text *rlz.Text, rule syncmer.Rule, distinct int) (*SyncmerBuilder, error) {
	b, bytes := &SyncmerBuilder{reader: rlz.SyncmerReader{Text: text, Rule: rule}}, distinct&^7+8
	if err := b.region.Reserve(bytes); err != nil {
		return nil, err
	}
	b.Syncmers = Syncmers{rule, b.region.S[:bytes]}
	return b, nil
}

// Free ends the builder.
func (b *SyncmerBuilder) Free() { b.region.Free() }

// Add puts in the syncmers of text[from:to).
func (b *SyncmerBuilder) Add(ctx context.Context, from, to int) error {
	for syncmers := range b.reader.Runs(from, to, chunk) {
		at := b.at[:len(syncmers)]
		for i, bases := range syncmers {
			if at[i], b.bits[i] = b.Locate(bases); b.Palindrome(bases) {
				b.bits[i] |= bits.RotateLeft64(b.bits[i], 32) // it is its own other strand
			}
		}
		b.Prefetch(at)
		for i, at := range at {
			binary.LittleEndian.PutUint64(b.words[at:], packed.Load(b.words, at)|b.bits[i])
		}
		if ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}
