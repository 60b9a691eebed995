package catalog

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

type record struct{ header, letters, genome string }

type sections map[string][]byte

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func build(t testing.TB, records []record) (*seq.Batch, sections, Twins) {
	t.Helper()
	dir := t.TempDir()
	b, err := NewBuilder(seq.DNA, func() (*os.File, error) { return scratch.New(dir) })
	must(t, err)
	defer b.Discard()
	batch := &seq.Batch{}
	for i, r := range records {
		must(t, seqio.AppendRecord(batch, []byte(r.header), []byte(r.letters)))
		must(t, b.Add(batch, i, b.Genome([]byte(r.genome))))
	}
	file, twins := write(t, b)
	return batch, file, twins
}

func write(t testing.TB, b *Builder) (sections, Twins) {
	t.Helper()
	file := sections{}
	twins, err := b.Write(1, func(name string, write func(io.Writer) error) error {
		var out bytes.Buffer
		err := write(&out)
		file[name] = slices.Clip(out.Bytes())
		return err
	})
	must(t, err)
	return file, twins
}

func (s sections) open() (*Catalog, error) {
	summary, err := ParseSummary(s[SummarySection])
	if err != nil {
		return nil, err
	}
	return Open(summary, func(name string) ([]byte, error) { return s[name], nil })
}

func randomRecords(rng *rand.Rand, n int) []record {
	records := []record{{"first", "ACGT", "g0"}}
	for range n {
		var letters strings.Builder
		for range rng.IntN(12) {
			letters.WriteString(strings.Repeat(string("ACGTacgtUuNnR-"[rng.IntN(14)]), 1+rng.IntN(1<<rng.IntN(7))))
		}
		header := fmt.Sprintf([]string{"r%d", "r%d some text", " r%d\tblank first"}[rng.IntN(3)], rng.IntN(n))
		records = append(records, record{header, letters.String(), fmt.Sprint("g", rng.IntN(3))})
	}
	return records
}

func TestColumnsOfEveryWidth(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for width := 1; width <= 56; width++ {
		var data bytes.Buffer
		out, c := bufio.NewWriter(&data), newColumn(60+rng.IntN(9), 1<<width-1)
		p, want := c.packer(out), make([]int, c.len)
		for i := range want {
			want[i] = rng.IntN(1 << width)
			p.put(want[i])
		}
		p.finish()
		must(t, out.Flush())
		c.data = slices.Clip(data.Bytes())
		for i := range want {
			if c.at(i) != want[i] || len(c.data) != c.size() {
				t.Fatalf("width %d: number %d is %d, want %d; %d bytes, want %d", width, i, c.at(i), want[i], len(c.data), c.size())
			}
		}
	}
}

func TestCatalogAgreesWithItsRecords(t *testing.T) {
	sizes := []int{0, 1, 7, 8, 300, 20000} // the last fills spools and several blocks of each list
	if testing.Short() {
		sizes = sizes[:5]
	}
	for _, n := range sizes {
		rng := rand.New(rand.NewPCG(2, uint64(n)))
		records := randomRecords(rng, n)
		batch, file, twins := build(t, records)
		c, err := file.open()
		must(t, err)
		must(t, c.Check(t.Context()))
		checkNames(t, c, batch, records, twins)
		var cursor Cursor
		for _, i := range rng.Perm(len(records))[:min(n, 1000)] {
			header, err := cursor.AppendHeader(nil, c, i)
			if err != nil || string(header) != string(batch.Header(i)) {
				t.Fatalf("header %d is %q (%v), want %q", i, header, err, batch.Header(i))
			}
			to := rng.IntN(len(records[i].letters) + 1)
			checkSpelling(t, &cursor, c, batch, i, rng.IntN(to+1), to)
		}
		pos := 0
		for i, r := range records {
			for offset, letter := range r.letters {
				if strings.ContainsRune("ACGTUacgtu", letter) {
					if record, at := c.Locate(pos); record != i || at != offset {
						t.Fatalf("Locate(%d) = %d, %d; want %d, %d", pos, record, at, i, offset)
					}
					pos++
				}
			}
		}
	}
}

func TestFlippedRecordsAreLocatedAsStoredAndSpelledAsGiven(t *testing.T) {
	b, err := NewBuilder(seq.DNA, nil)
	must(t, err)
	batch := &seq.Batch{}
	for i := range 2 {
		must(t, seqio.AppendRecord(batch, []byte("r"), []byte("NAcNNGGT")))
		must(t, b.AddOriented(batch, i, b.Genome([]byte("g")), i == 1))
	}
	file, _ := write(t, b)
	c, err := file.open()
	must(t, err)
	must(t, c.Check(t.Context()))
	var offsets []int
	for pos := range c.Bases {
		_, offset := c.Locate(pos)
		offsets = append(offsets, offset)
	}
	if want := []int{1, 2, 5, 6, 7, 0, 1, 2, 5, 6}; !slices.Equal(offsets, want) || !c.Oriented() || c.Flipped(0) || !c.Flipped(1) {
		t.Errorf("the offsets are %v, want %v; flipped: %v, %v", offsets, want, c.Flipped(0), c.Flipped(1))
	}
	s, err := new(Cursor).Spell(c, 1, 2, 7)
	must(t, err)
	if want := []Piece{{Pos: 8, Offset: 2, Len: 1}, {Pos: 6, Offset: 5, Len: 2}}; !slices.Equal(s.Pieces, want) || !s.Flipped {
		t.Errorf("got %+v, want the pieces %v", s, want)
	}
}

func checkNames(t *testing.T, c *Catalog, batch *seq.Batch, records []record, twins Twins) {
	t.Helper()
	named, inGenome, want := map[string][]int{"absent": nil}, map[[2]string]bool{}, Twins{}
	for i, r := range records {
		name := string(batch.Name(i))
		named[name] = append(named[name], i)
		if inGenome[[2]string{name, r.genome}] {
			if want.Count++; want.Count == 1 {
				want = Twins{1, name, r.genome, i}
			}
		}
		inGenome[[2]string{name, r.genome}] = true
		if string(c.Name(i)) != name || c.RecordLength(i) != len(r.letters) || string(c.GenomeName(c.GenomeOf(i))) != r.genome {
			t.Fatalf("record %d has the wrong name, length or genome", i)
		}
	}
	if twins != want {
		t.Errorf("twins are %+v, want %+v", twins, want)
	}
	for name, want := range named {
		var got []int
		c.Lookup([]byte(name), func(record int) bool {
			got = append(got, record)
			return c.Unique(record) == (len(want) == 1)
		})
		if !slices.Equal(got, want) || len(want) == 1 && !c.Unique(want[0]) {
			t.Fatalf("%s: found %v, want %v, or Unique is wrong", name, got, want)
		}
	}
}

func checkSpelling(t *testing.T, cursor *Cursor, c *Catalog, batch *seq.Batch, record, from, to int) {
	t.Helper()
	var want Spelling
	for _, s := range batch.SegmentsOf(record) {
		if start, end := max(from, s.Offset), min(to, s.Offset+s.Len); start < end {
			want.Pieces = append(want.Pieces, Piece{s.Start + start - s.Offset, start, end - start})
		}
	}
	for _, r := range batch.RunsOf(record) {
		if start, end := max(from, r.Offset), min(to, r.Offset+r.Len); start < end {
			r.Offset, r.Len = start, end-start
			want.Runs[r.Kind] = append(want.Runs[r.Kind], r)
		}
	}
	got, err := cursor.Spell(c, record, from, to)
	if err != nil || fmt.Sprint(*got) != fmt.Sprint(want) {
		t.Fatalf("record %d, %d to %d: got %v (%v), want %v", record, from, to, got, err, want)
	}
}

func TestRunsOfOneRecordInManyBlocks(t *testing.T) {
	letters := strings.Repeat("aCNnUTuG", 20000)
	batch, file, _ := build(t, []record{{"before", "acgNN", "g"}, {"long", letters, "g"}, {"after", "NNacg", "g"}})
	c, err := file.open()
	must(t, err)
	var cursor Cursor
	for _, list := range c.runs {
		if list.count() < 2 {
			t.Fatalf("section %s has only one block", list.section)
		}
		for border, i := list.key(1)-5, 0; i < 12; i++ {
			checkSpelling(t, &cursor, c, batch, 1, border-i, border+i/2)
		}
	}
	checkSpelling(t, &cursor, c, batch, 2, 0, 5)
}

// Checksums aside, a changed bit must be found by Check or leave a catalog that
// can be read.
func TestWhatPassesCheckCanBeRead(t *testing.T) {
	_, file, _ := build(t, randomRecords(rand.New(rand.NewPCG(3, 3)), 5))
	for name, data := range file {
		found := 0
		for bit := 0; bit < 8*len(data); bit += 3 {
			data[bit/8] ^= 1 << (bit % 8)
			c, err := file.open()
			if err == nil {
				err = mem.Guard(func() error { return c.Check(context.Background()) })
			}
			if err == nil {
				for pos := range c.Bases {
					record, offset := c.Locate(pos)
					if c.GenomeName(c.GenomeOf(record)); offset >= c.RecordLength(record) {
						t.Fatalf("section %s, bit %d: position %d is outside its record", name, bit, pos)
					}
				}
			} else if errors.Is(err, format.ErrCorrupt) {
				found++
			}
			data[bit/8] ^= 1 << (bit % 8)
		}
		if found == 0 {
			t.Errorf("Check found no damage in section %s", name)
		}
	}
}

func BenchmarkLocate(b *testing.B) {
	_, file, _ := build(b, randomRecords(rand.New(rand.NewPCG(4, 4)), 1000))
	c, err := file.open()
	must(b, err)
	for pos := 0; b.Loop(); {
		if pos += 7919; pos >= c.Bases {
			pos -= c.Bases
		}
		c.Locate(pos)
	}
}
