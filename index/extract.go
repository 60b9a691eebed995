package index

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/sxindex/sx/internal/query/region"
	"github.com/sxindex/sx/internal/store"
)

// A Region is the stretch [Start, End) of a record.
type Region struct {
	Record     int // from 0, in input order
	Start, End int
}

// A Record describes one indexed sequence.
type Record struct {
	Name   string // the header up to its first blank
	Genome string
	Length int
}

// Record describes the record of that number.
func (x *Index) Record(record int) (r Record, err error) {
	err = x.useRecord(context.Background(), record, func(s *store.Store) error {
		r = Record{Name: string(s.Name(record)), Genome: string(s.GenomeName(s.GenomeOf(record))), Length: s.Length(record)}
		return nil
	})
	return r, err
}

// Unique reports whether no other record has this one's name.
func (x *Index) Unique(record int) (unique bool, err error) {
	err = x.useRecord(context.Background(), record, func(s *store.Store) error {
		unique = s.Unique(record)
		return nil
	})
	return unique, err
}

// Header returns a record's whole header line, without its '>'.
func (x *Index) Header(record int) (string, error) {
	var header []byte
	err := x.useRecord(context.Background(), record, func(*store.Store) (err error) {
		reader := x.reader()
		if header, err = reader.AppendHeader(nil, record); err == nil {
			x.readers.Put(reader)
		}
		return err
	})
	return string(header), err
}

// Lookup resolves a region as samtools faidx spells it: "chr1", or 1-based and
// closed, "chr1:101-200". A name that several genomes have is written
// "chr1@genome". A range is cut at the record's end.
func (x *Index) Lookup(text string) (Region, error) {
	found, err := x.LookupAll(text, "")
	if err != nil {
		return Region{}, err
	}
	if len(found) > 1 {
		return Region{}, fmt.Errorf("region %q: %w: its genome has %d such records", text, ErrAmbiguous, len(found))
	}
	return found[0].Region, nil
}

// A NamedRegion is the region that a text such as "chr1:101-200" names in one record.
type NamedRegion struct {
	Region
	Clipped bool // the text asked for more than the record has
}

// LookupAll is [Index.Lookup] within one genome, or within any if genome is "".
// It gives several regions if a genome has several records of the name.
func (x *Index) LookupAll(text, genome string) (regions []NamedRegion, err error) {
	err = x.use(context.Background(), func(context.Context) error {
		found, err := region.Resolve(x.store, text, genome)
		for _, r := range found {
			regions = append(regions, NamedRegion{Region{r.Record, r.From, r.To}, r.Clipped})
		}
		return err
	})
	return regions, err
}

// Extract writes a region as it went in, with its case, N and other codes, and
// with no line ends added. Its memory does not grow with the region.
func (x *Index) Extract(ctx context.Context, w io.Writer, r Region) error {
	// w is called between the pieces, so a slow one does not hold up Close.
	const pieceLength = 256 << 10
	var piece bytes.Buffer
	for from := r.Start; ; from += pieceLength {
		piece.Reset()
		err := x.useRecord(ctx, r.Record, func(s *store.Store) error {
			if length := s.Length(r.Record); r.Start < 0 || r.End < r.Start || r.End > length {
				return fmt.Errorf("%w: [%d, %d) in a record of length %d", ErrRange, r.Start, r.End, length)
			}
			reader := x.reader()
			err := reader.WriteSequence(&piece, r.Record, from, min(from+pieceLength, r.End))
			if err != nil {
				return err
			}
			x.readers.Put(reader)
			return s.Diagnose(nil)
		})
		if err != nil {
			return err
		}
		if _, err := piece.WriteTo(w); err != nil || from+pieceLength >= r.End {
			return err
		}
	}
}

func (x *Index) useRecord(ctx context.Context, record int, f func(*store.Store) error) error {
	return x.use(ctx, func(context.Context) error {
		if record < 0 || record >= x.info.Records {
			return fmt.Errorf("%w: number %d of %d", ErrNotFound, record, x.info.Records)
		}
		return f(x.store)
	})
}

func (x *Index) reader() *store.Reader {
	if reader, ok := x.readers.Get().(*store.Reader); ok {
		return reader
	}
	return x.store.NewReader()
}
