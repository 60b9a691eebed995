// Package filter is a Bloom filter of all the text's substrings of one length,
// its tiles. A window of a query that holds an absent tile cannot match, so a
// search skips it for the price of one load.
package filter

import (
	"context"
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Filter tells for sure that a tile is absent, but not that it is present.
// The zero value has no tiles and must not be asked.
type Filter struct {
	tile  int    // in symbols
	mask  uint64 // of a tile's bits
	words []byte
}

// Tile returns the length of a tile in symbols, or 0 if there is no filter.
func (f *Filter) Tile() int { return f.tile }

// Locate hashes the tile in the lowest bits of symbols to a word of the filter. It
// returns the word's offset in bytes, and the tile's two bits in that word.
func (f *Filter) Locate(symbols uint64) (at int, tileBits uint64) {
	word, rest := bits.Mul64(symbols&f.mask*0x9e3779b97f4a7c15, uint64(len(f.words)>>3))
	return int(word << 3), 1<<(rest>>58) | 1<<(rest>>52&63)
}

// Absent returns 1 if a located tile is absent, and else 0.
func (f *Filter) Absent(at int, tileBits uint64) int {
	missing := tileBits &^ packed.Load(f.words, at)
	return int((missing | -missing) >> 63)
}

// Prefetch starts to load located words.
func (f *Filter) Prefetch(at []int) { mem.Prefetch(f.words, at) }

// Plan returns the tile length and the bytes of a filter for DNA, given the
// number of distinct substrings of each length up to depth.
//
// A tile is long enough that about one in a hundred of all possible ones occurs.
// The longer it is, the fewer of them a window of the usual 19 bases holds, and
// the more bits each gets to make up for that.
func Plan(depth int, distinct func(length int) int) (tile, bytes int) {
	tile = min((bits.Len(uint(distinct(depth)))+7)/2, 18, depth)
	eighths := [...]int{26, 26, 40, 56, 72}[max(tile-14, 0)]
	return tile, 8 * (distinct(tile)*eighths/512 + 1)
}

// A Builder fills a filter.
type Builder struct {
	Filter
	text   *rlz.Text
	region mem.Region[byte]
	buffer []byte
	at     [chunk]int
	bits   [chunk]uint64
}

// chunk is how many tiles are prefetched together.
const chunk = 256

// NewBuilder returns an empty filter for a text. It must be freed.
func NewBuilder(text *rlz.Text, tile, bytes int) (*Builder, error) {
	b := &Builder{text: text, buffer: make([]byte, packed.Size((chunk+tile)<<text.Shift()))}
	if err := b.region.Reserve(bytes); err != nil {
		return nil, err
	}
	b.Filter = Filter{tile, packed.Low(tile << text.Shift()), b.region.S[:bytes]}
	return b, nil
}

// Free ends the builder.
func (b *Builder) Free() { b.region.Free() }

// Add puts in the tiles of text[from:to).
func (b *Builder) Add(ctx context.Context, from, to int) error {
	shift := b.text.Shift() & 3
	for ; from+b.tile <= to && ctx.Err() == nil; from += chunk {
		at := b.at[:min(chunk, to-b.tile+1-from)]
		b.text.Pack(b.buffer, 0, from, from+len(at)+b.tile-1)
		for i := range at {
			at[i], b.bits[i] = b.Locate(packed.From(b.buffer, i<<shift))
		}
		b.Prefetch(at)
		for i, at := range at {
			binary.LittleEndian.PutUint64(b.words[at:], packed.Load(b.words, at)|b.bits[i])
		}
	}
	return ctx.Err()
}

// Write stores the filter.
func (f *Filter) Write(w io.Writer) error {
	if err := packed.WriteHeader(w, f.tile); err != nil {
		return err
	}
	_, err := w.Write(f.words)
	return err
}

// Open reads a filter of symbols that are 1<<shift bits wide, in place.
func Open(section []byte, shift uint) (*Filter, error) {
	var tile int
	words, err := packed.ReadHeader(section, &tile)
	if err != nil {
		return nil, err
	}
	if tile<<shift > packed.WordBits || len(words)%8 != 0 || (tile == 0) != (len(words) == 0) {
		return nil, packed.ErrShape
	}
	return &Filter{tile, packed.Low(tile << shift), words}, nil
}
