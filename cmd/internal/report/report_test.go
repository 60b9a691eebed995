package report

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

// A shelf is a catalog of records of 2^22 symbols, each its own genome.
type shelf [][]byte

func newShelf(records int) (s shelf) {
	for i := range records {
		s = append(s, fmt.Append(nil, "contig", i))
	}
	return s
}

func (shelf) Locate(pos int) (record, offset int) { return pos >> 22, pos & (1<<22 - 1) }
func (s shelf) Name(record int) []byte            { return s[record] }
func (shelf) Length(int) int                      { return 1 << 22 }
func (shelf) Unique(int) bool                     { return true }
func (shelf) GenomeOf(record int) int             { return record }
func (s shelf) GenomeName(genome int) []byte      { return s[genome][3:] }

// answers invents queries of 60 symbols a match, with matches all over s.
func answers(s shelf, queries, matchesEach int) (*seq.Batch, *search.Results) {
	b, r, random := &seq.Batch{}, &search.Results{}, rand.New(rand.NewPCG(1, 1))
	for i := range queries {
		from := len(b.Text)
		b.Text = fmt.Append(b.Text, "read", i)
		b.Records = append(b.Records, seq.Record{Name: seq.Span{From: from, To: len(b.Text)}, Length: 60 * matchesEach})
		for j := range matchesEach {
			r.Matches = append(r.Matches, search.Match{Start: 60*j + random.IntN(20), End: 60*j + 50, Pos: random.IntN(len(s) << 22), Reverse: random.IntN(2) == 0})
		}
		r.Ends = append(r.Ends, len(r.Matches))
	}
	return b, r
}

// One query's rows outgrow the buffer here, and the records outnumber the cache.
func TestLongQueryOnManyRecords(t *testing.T) {
	s := newShelf(5000)
	b, r := answers(s, 1, 50000)
	var want strings.Builder
	for _, m := range r.Matches {
		record, at := s.Locate(m.Pos)
		strand := map[bool]string{false: "+", true: "-"}[m.Reverse]
		fmt.Fprintf(&want, "read0\t%d\t%d\t%s\tcontig%d\t%d\t%d\ttig%[4]d\n", m.Start, m.End, strand, record, at, at+m.End-m.Start)
	}
	var got bytes.Buffer
	ends := []error{nil, io.EOF}
	err := pipeline.Run(t.Context(), &got, pipeline.Config{
		Workers: 1, Large: 1,
		Read: func(*seq.Batch) (err error) { err, ends = ends[0], ends[1:]; return err },
		NewWork: func() pipeline.Work {
			return func(_ context.Context, _ *seq.Batch, out *pipeline.Output) error {
				err := NewPrinter(s, Options{Kind: Matches, Format: TSV}).Print(out, b, r)
				if len(out.Buf) > want.Len()/2 {
					t.Errorf("%d of %d bytes were held back", len(out.Buf), want.Len())
				}
				return err
			}
		},
	})
	if err != nil || got.String() != want.String() {
		t.Errorf("%d bytes of rows differ from the %d wanted: %v", got.Len(), want.Len(), err)
	}
}

func TestRowsAllocateNothing(t *testing.T) {
	s := newShelf(200)
	b, r := answers(s, 100, 3)
	for _, o := range []Options{{Matches, TSV, 0}, {Found, PAF, 0}, {Matches, JSONL, 0}, {Gaps, TSV, 1}, {Coverage, JSONL, 0}, {Statistics, TSV, 0}} {
		p, out := NewPrinter(s, o), &pipeline.Output{}
		n := testing.AllocsPerRun(3, func() {
			out.Buf = out.Buf[:0]
			if err := p.Print(out, b, r); err != nil {
				t.Error(err)
			}
		})
		if n > 0 {
			t.Errorf("%+v: %v allocations a batch", o, n)
		}
	}
}

func BenchmarkRows(b *testing.B) {
	s := newShelf(200)
	batch, r := answers(s, 1000, 2)
	for _, format := range []Format{TSV, PAF, JSONL} {
		b.Run(string(format), func(b *testing.B) {
			p, out := NewPrinter(s, Options{Kind: Matches, Format: format}), &pipeline.Output{}
			for b.Loop() {
				out.Buf = out.Buf[:0]
				if err := p.Print(out, batch, r); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(r.Matches)), "ns/row")
		})
	}
}
