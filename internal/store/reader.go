package store

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sort"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/catalog"
)

// chunkSize is how many symbols WriteSequence spells at a time.
const chunkSize = 256 << 10

// A Reader gives records back as they went in. It belongs to one goroutine, and
// is fastest when it is kept and reads nearby places in turn. Its methods need no
// mem.Guard around them, and their errors name the file.
type Reader struct {
	store  *Store
	cursor catalog.Cursor
	chunk  []byte
}

// NewReader returns a reader of the store's records.
func (s *Store) NewReader() *Reader { return &Reader{store: s} }

// AppendHeader appends a record's header line, without its '>'.
func (r *Reader) AppendHeader(dst []byte, record int) ([]byte, error) {
	f := r.store.fileOf(record)
	err := f.guard(func() (err error) {
		dst, err = r.cursor.AppendHeader(dst, f.Catalog, record-f.firstRecord)
		return err
	})
	return dst, err
}

// WriteSequence writes [from, to) of a record, which must lie within it, in
// constant memory and without line ends. An error of w is returned as it is.
func (r *Reader) WriteSequence(w io.Writer, record, from, to int) error {
	f := r.store.fileOf(record)
	for {
		end := min(to, from+chunkSize)
		if err := f.guard(func() error { return r.spell(f, record-f.firstRecord, from, end) }); err != nil {
			return err
		}
		if _, err := w.Write(r.chunk); err != nil || end == to {
			return err
		}
		from = end
	}
}

// spell leaves [from, to) of one of f's records in r.chunk.
func (r *Reader) spell(f *file, record, from, to int) error {
	s, err := r.cursor.Spell(f.Catalog, record, from, to)
	if err != nil {
		return err
	}
	r.chunk = slices.Grow(r.chunk[:0], to-from)[:to-from]
	stretch := func(offset, n int) []byte { return r.chunk[offset-from:][:n] }
	for _, piece := range s.Pieces {
		i, start, err := r.store.partOf(f, piece)
		if err != nil {
			return err
		}
		letters := stretch(piece.Offset, piece.Len)
		copy(letters, r.store.parts[i].AppendCodes(letters[:0], start, start+piece.Len))
		if f.Alphabet == seq.DNA {
			toBases(letters, s.Flipped)
		}
	}
	for _, run := range s.Runs[seq.Other] {
		copy(stretch(run.Offset, run.Len), bytes.Repeat([]byte{run.Symbol}, run.Len))
	}
	for _, run := range s.Runs[seq.Uracil] {
		toUracil(stretch(run.Offset, run.Len))
	}
	for _, run := range s.Runs[seq.Lower] {
		toLower(stretch(run.Offset, run.Len))
	}
	return nil
}

// toBases spells codes of DNA, or their reverse complement.
func toBases(codes []byte, flipped bool) {
	var complement byte
	if flipped {
		slices.Reverse(codes)
		complement = 3
	}
	for i, code := range codes {
		codes[i] = seq.DNA.Letter(code ^ complement)
	}
}

func toUracil(letters []byte) {
	for i, c := range letters {
		if c == 'T' {
			letters[i] = 'U'
		}
	}
}

func toLower(letters []byte) {
	for i, c := range letters {
		if 'A' <= c && c <= 'Z' {
			letters[i] = c + 'a' - 'A'
		}
	}
}

// partOf returns the part that holds a piece of f, and the piece's start in it.
func (s *Store) partOf(f *file, piece catalog.Piece) (part, start int, err error) {
	pos := f.firstPos + piece.Pos
	part = sort.SearchInts(s.partStart, pos+1) - 1
	if part == len(s.parts) || pos+piece.Len > s.partStart[part+1] {
		return 0, 0, fmt.Errorf("%w: section segments: a segment lies outside its part", format.ErrCorrupt)
	}
	return part, pos - s.partStart[part], nil
}

// Replay appends a record to b, as the reader of its FASTA would have.
func (r *Reader) Replay(b *seq.Batch, record int) error {
	f := r.store.fileOf(record)
	return f.guard(func() error { return r.replay(b, f, record-f.firstRecord) })
}

func (r *Reader) replay(b *seq.Batch, f *file, record int) error {
	out := seq.Record{Length: f.RecordLength(record)}
	out.Name.From = len(b.Text)
	b.Text = append(b.Text, f.Name(record)...)
	text, err := r.cursor.AppendHeader(b.Text, f.Catalog, record)
	if err != nil {
		return err
	}
	out.Name.To, out.Header = len(b.Text), seq.Span{From: len(b.Text), To: len(text)}
	b.Text = text

	s, err := r.cursor.Spell(f.Catalog, record, 0, out.Length)
	if err != nil {
		return err
	}
	out.Runs.From = len(b.Runs)
	for _, runs := range s.Runs {
		b.Runs = append(b.Runs, runs...)
	}
	out.Runs.To = len(b.Runs)

	out.Segments = seq.Span{From: len(b.Segments), To: len(b.Segments) + len(s.Pieces)}
	if err := r.pack(b, f, s); err != nil {
		return err
	}
	b.Records = append(b.Records, out)
	return nil
}

// pack appends whole segments to b.
func (r *Reader) pack(b *seq.Batch, f *file, s *catalog.Spelling) error {
	symbols := b.Symbols
	for _, piece := range s.Pieces {
		if _, _, err := r.store.partOf(f, piece); err != nil {
			return err // before a false length is allocated
		}
		symbols += piece.Len
	}
	if missing := 2*seq.Pad + (symbols<<f.Alphabet.Shift()+7)/8 - len(b.Packed); missing > 0 {
		b.Packed = append(b.Packed, make([]byte, missing)...)
	}
	for _, piece := range s.Pieces {
		i, start, _ := r.store.partOf(f, piece) // it succeeded above
		if text := r.store.parts[i].Text; s.Flipped {
			text.PackMirrored(b.Packed, b.Symbols, start, start+piece.Len)
		} else {
			text.Pack(b.Packed, b.Symbols, start, start+piece.Len)
		}
		b.Segments = append(b.Segments, seq.Segment{Start: b.Symbols, Offset: piece.Offset, Len: piece.Len})
		b.Symbols += piece.Len
	}
	return nil
}
