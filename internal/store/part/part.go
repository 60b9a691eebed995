// Package part joins the structures that index one stretch of a collection: its
// compressed text, its suffixient array, its filter and its copies.
package part

import (
	"fmt"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/filter"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/sarray"
)

// The names of a part's sections.
const (
	TextSection   = "text"
	ArraySection  = "array"
	TableSection  = "table"
	FilterSection = "filter"
	CopiesSection = "copies"
	// SyncmersSection makes a part sparse. A reader that passed it over would take the
	// array for a full one, and miss matches.
	SyncmersSection = "syncmers"
)

// Optional reports whether a reader that does not know a section may pass it over.
func Optional(section string) bool { return section == CopiesSection }

// MayLack reports whether a part is whole without a section.
func MayLack(section string) bool { return Optional(section) || section == SyncmersSection }

// A Part is read in place. If it is damaged its methods may panic, so they are
// called under [mem.Guard].
type Part struct {
	Text   *rlz.Text
	Array  *sarray.Array
	Filter *filter.Filter
	Copies *copies.Table // nil in an index of the first release
	// Syncmers is nil unless the part is sparse. Its Filter then has no tiles.
	Syncmers *filter.Syncmers
}

// Open reads the headers of a part's sections, and nothing else. A section that it
// may lack comes as nil if it is missing.
func Open(a seq.Alphabet, section func(name string) ([]byte, error)) (*Part, error) {
	p := &Part{}
	for _, s := range []struct {
		name string
		open func(data []byte) error
	}{
		{TextSection, func(data []byte) (err error) { p.Text, err = rlz.Open(a, data); return err }},
		{ArraySection, func(data []byte) (err error) { p.Array, err = sarray.OpenEntries(data); return err }},
		{TableSection, func(data []byte) error { return p.Array.OpenTable(data) }},
		{FilterSection, func(data []byte) (err error) { p.Filter, err = filter.Open(data, a.Shift()); return err }},
		{CopiesSection, func(data []byte) (err error) { p.Copies, err = copies.Open(data, p.Len()); return err }},
		{SyncmersSection, func(data []byte) (err error) { p.Syncmers, err = filter.OpenSyncmers(data); return err }},
	} {
		data, err := section(s.name)
		if err != nil {
			return nil, err
		}
		if data == nil && MayLack(s.name) {
			continue
		}
		if err := s.open(data); err != nil {
			return nil, fmt.Errorf("%s: %w", s.name, err)
		}
	}
	// Only a sparse part can be too short for any entry.
	if p.Syncmers == nil && p.Entries() == 0 || p.Syncmers != nil && (a != seq.DNA || p.Copies == nil || p.Filter.Tile() > 0) {
		return nil, fmt.Errorf("%s: %w", ArraySection, packed.ErrShape)
	}
	return p, nil
}

// Span returns the shortest length of match that the array is sure to find: 1 unless the part is sparse.
func (p *Part) Span() int {
	if p.Syncmers == nil {
		return 1
	}
	return p.Syncmers.Span()
}

// Len returns the number of symbols.
func (p *Part) Len() int { return p.Text.Len() }

// Entries returns the length of the suffixient array.
func (p *Part) Entries() int { return p.Array.Len() }

// KeySymbols returns how many symbols it takes to fill a key of the array.
func (p *Part) KeySymbols() int { return (p.Array.KeyBits()-1)>>p.Text.Shift() + 1 }

// Segments returns the number of segments.
func (p *Part) Segments() int { return p.Text.Segments() }

// Pack writes the symbols [from, to) into the padded array dst, from its symbol
// at on. It keeps the symbols before those.
func (p *Part) Pack(dst []byte, at, from, to int) { p.Text.Pack(dst, at, from, to) }

// AppendCodes appends the symbols [from, to), one code a byte.
func (p *Part) AppendCodes(dst []byte, from, to int) []byte {
	const chunk = 1024
	var buffer [2*seq.Pad + chunk]byte
	shift := p.Text.Shift() & 3
	mask := byte(packed.Low(1 << shift))
	for ; from < to; from += chunk {
		n := min(chunk, to-from)
		p.Text.Pack(buffer[:], 0, from, from+n)
		dst = append(dst, make([]byte, n)...)
		codes := dst[len(dst)-n:]
		for i := range codes {
			codes[i] = buffer[packed.Byte(i<<shift)] >> (i << shift & 7) & mask
		}
	}
	return dst
}
