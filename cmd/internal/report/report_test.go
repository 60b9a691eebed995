package report

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sxindex/sx/index"
)

// A shelf is a catalog of records of 2^22 symbols, each its own genome.
type shelf struct{ genome string }

func (s shelf) Record(record int) (index.Record, error) {
	return index.Record{Name: fmt.Sprint("contig", record), Genome: fmt.Sprint(s.genome, record), Length: 1 << 22}, nil
}
func (shelf) Unique(int) (bool, error) { return true, nil }

func newPrinter(records int, f Format) *Printer { return NewPrinter(NewNames(shelf{"g"}, records, f)) }

// answer invents a query of 60 symbols a match, with matches all over the records.
func answer(records, matches int) *index.Answer[index.Match] {
	a, random := &index.Answer[index.Match]{Name: []byte("read"), Length: 60 * matches}, rand.New(rand.NewPCG(1, 1))
	for j := range matches {
		m := index.Match{Start: 60*j + random.IntN(20), End: 60*j + 50, Reverse: random.IntN(2) == 0}
		at := random.IntN(1 << 22)
		m.Target = index.Region{Record: random.IntN(records), Start: at, End: at + m.End - m.Start}
		a.Rows = append(a.Rows, m)
	}
	return a
}

func TestMoreRecordsThanAreRemembered(t *testing.T) {
	const records = 3 * mostTargets
	a := answer(records, 50000)
	var want strings.Builder
	for _, m := range a.Rows {
		strand := map[bool]string{false: "+", true: "-"}[m.Reverse]
		fmt.Fprintf(&want, "read\t%d\t%d\t%s\tcontig%d\t%d\t%d\tg%[4]d\n", m.Start, m.End, strand, m.Target.Record, m.Target.Start, m.Target.End)
	}
	if got, err := newPrinter(records, TSV).Matches(nil, a); err != nil || string(got) != want.String() {
		t.Errorf("%d bytes of rows differ from the %d wanted: %v", len(got), want.Len(), err)
	}
}

func TestPAFTagsAreASCII(t *testing.T) {
	got, err := NewPrinter(NewNames(shelf{"Zürich\t\x7f"}, 1, PAF)).Matches(nil, answer(1, 1))
	if want := `gn:Z:Z\xc3\xbcrich\t\x7f0` + "\n"; err != nil || !strings.HasSuffix(string(got), "\t"+want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRowsAllocateNothing(t *testing.T) {
	matches := answer(200, 300)
	gaps := &index.Answer[index.Span]{Name: matches.Name, Length: 9, Rows: []index.Span{{Start: 2, End: 5}}}
	statistics := &index.Answer[int]{Name: matches.Name, Length: 2, Rows: []int{2, 1}}
	for _, format := range []Format{TSV, PAF, JSONL} {
		p, dst := newPrinter(200, format), []byte(nil)
		dst, _ = p.Found(dst, matches) // the first rows do not remember their records
		n := testing.AllocsPerRun(3, func() {
			dst, _ = p.Found(dst[:0], matches)
			dst, _ = p.Coverage(p.Gaps(dst, gaps, 1), gaps)
			dst, _ = p.Statistics(dst, statistics)
		})
		if n > 0 || strings.Count(string(dst), "\n") != 303 {
			t.Errorf("%s: %v allocations for %d bytes", format, n, len(dst))
		}
	}
}

func BenchmarkRows(b *testing.B) {
	a := answer(200, 500)
	for _, format := range []Format{TSV, PAF, JSONL} {
		b.Run(string(format), func(b *testing.B) {
			p, dst := newPrinter(200, format), []byte(nil)
			for b.Loop() {
				dst, _ = p.Matches(dst[:0], a)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(a.Rows)), "ns/row")
		})
	}
}
