package index_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/index"
	"github.com/sxindex/sx/internal/seq/unwrap"
	"github.com/sxindex/sx/internal/testkit/sim"
)

func screenIndex(t *testing.T, genome string) *index.Index {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.sx")
	if _, err := construct.Build(t.Context(), path, []construct.Input{{Reader: strings.NewReader(genome)}}, construct.Options{}); err != nil {
		t.Fatal(err)
	}
	x, err := index.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = x.Close() })
	return x
}

func screenFiles(name, text string) []index.File {
	return []index.File{{Path: name, Reader: iotest.HalfReader(strings.NewReader(text))}}
}

func otherStrand(bases string) string {
	other := []byte(strings.NewReplacer("A", "T", "C", "G", "G", "C", "T", "A").Replace(bases))
	slices.Reverse(other)
	return string(other)
}

// A screenRead is a record with the number of its bases that lie in a window of the genome.
type screenRead struct {
	text            string
	length, covered int
}

// screenReads are pieces of the genome and of chance, in all the forms that a record may have.
func screenReads(rng *rand.Rand, genome string, o index.ScreenOptions, n int) (reads []screenRead) {
	windows := map[string]bool{}
	for i := range len(genome) - o.MinLength + 1 {
		if windows[genome[i:i+o.MinLength]] = true; !o.Forward {
			windows[otherStrand(genome[i:i+o.MinLength])] = true
		}
	}
	for i := range n {
		var bases string
		for range rng.IntN(5) {
			piece := genome[rng.IntN(len(genome)-100):][:rng.IntN(o.MinLength*3/2)]
			bases += []string{piece, otherStrand(piece), "N", strings.ReplaceAll(piece, "A", "C")}[rng.IntN(4)]
		}
		r, end := screenRead{length: len(bases)}, 0
		for at := range len(bases) - o.MinLength + 1 {
			if windows[bases[at:at+o.MinLength]] {
				r.covered, end = r.covered+at+o.MinLength-max(at, end), at+o.MinLength
			}
		}
		name, quality := fmt.Sprintf("r%d/%d  note\t", i/2, 1+i%2), strings.Repeat("@", len(bases))
		r.text = []string{
			"@" + name + "\n" + bases + "\n+\n" + quality + "\n", "@" + name + "\n" + strings.ToLower(bases) + " \n+" + name + "\n" + quality + "\n",
			">" + name + "\n" + bases[:len(bases)/2] + "\n" + bases[len(bases)/2:] + "\n\n",
		}[rng.IntN(3)]
		r.text = strings.ReplaceAll(r.text, "\n", []string{"\n", "\r\n", "\r"}[rng.IntN(3)])
		reads = append(reads, r)
	}
	return reads
}

func TestScreenKeepsWhatTheDefinitionDoes(t *testing.T) {
	genome := string(sim.Random(20_000, 1))
	x, rng := screenIndex(t, genome), rand.New(rand.NewPCG(1, 1))
	most := 4000
	if testing.Short() {
		most = 700
	}
	for round := range 24 {
		o := index.ScreenOptions{
			MinLength: []int{9, 14, 31, 50}[rng.IntN(4)], MinCover: []float64{0, 0, 0.5, 1}[rng.IntN(4)],
			Forward: rng.IntN(4) == 0, Drop: rng.IntN(2) == 0, Interleaved: round%3 == 1,
		}
		size, twoInputs, twoOutputs := 1+min(round%3, 1), round%3 == 2, round%3 > 0 && round%2 == 0
		var in, want, got [2]strings.Builder
		var totals index.ScreenTotals
		for unit := range slices.Chunk(screenReads(rng, genome, o, 2*rng.IntN(most)), size) {
			length, covered := 0, 0
			for _, r := range unit {
				length, covered = length+r.length, covered+r.covered
			}
			totals.ReadsIn, totals.BasesIn = totals.ReadsIn+size, totals.BasesIn+length
			kept := (covered > 0 && float64(covered) >= o.MinCover*float64(length)) != o.Drop
			if kept {
				totals.ReadsOut, totals.BasesOut = totals.ReadsOut+size, totals.BasesOut+length
			}
			for mate, r := range unit {
				if in[either(twoInputs, mate)].WriteString(r.text); kept {
					want[either(twoOutputs, mate)].WriteString(r.text)
				}
			}
		}
		compression := []string{"", "gzip", "zstd"}[rng.IntN(3)]
		to, mates := index.ScreenOutput{Writer: &got[0], Compression: compression}, index.ScreenOutput{}
		if twoOutputs {
			mates.Writer = &got[1]
		}
		if twoInputs {
			o.Mates = screenFiles("2", in[1].String())
		}
		gotTotals, err := x.Screen(t.Context(), index.Queries{Files: screenFiles("1", in[0].String()), Threads: 1 + round%4}, o, to, mates)
		if err != nil || gotTotals != totals {
			t.Fatalf("round %d: %+v, %v; want %+v", round, gotTotals, err, totals)
		}
		source, err := unwrap.Open(strings.NewReader(got[0].String()), unwrap.Options{})
		if err != nil {
			t.Fatal(err)
		}
		first, err := io.ReadAll(source)
		if err != nil || source.Compressed() != (compression != "") || string(first) != want[0].String() || got[1].String() != want[1].String() {
			t.Fatalf("round %d: other bytes were written, or %v", round, err)
		}
	}
}

// either returns the file for a mate, of two or of one.
func either(two bool, mate int) int {
	if two {
		return mate
	}
	return 0
}

func TestScreenNamesTheMateThatIsOutOfStep(t *testing.T) {
	x := screenIndex(t, "ACGTAC")
	reads := func(from, to int, suffixes ...string) string {
		var text strings.Builder
		for i := from; i <= to; i++ {
			for _, suffix := range suffixes {
				fmt.Fprintf(&text, ">r%d%s\n%s\n", i, suffix, strings.Repeat("A", 100))
			}
		}
		return text.String()
	}
	for _, c := range []struct{ first, second, message string }{
		{reads(1, 2000, "/1"), reads(1, 1499, "/2") + reads(1501, 2001, "/2"), `record 1500 is "r1500/1" in a.fq, and "r1501/2" in b.fq`},
		{reads(1, 2000, ""), reads(1, 1499, ""), `a.fq: record 1500, "r1500", has no mate: b.fq has no more`},
		{reads(1, 1499, ""), reads(1, 2000, ""), `b.fq: record 1500, "r1500", has no mate: a.fq has no more`},
		{reads(1, 1499, "/1", "/2") + reads(1500, 1500, "/1"), "", `a.fq: record 2999, "r1500/1", has no mate`},
		{reads(1, 1499, "/1", "/2") + reads(1500, 1501, "/1"), "", `record 2999 of a.fq is "r1500/1", and the next "r1501/1"`},
	} {
		o := index.ScreenOptions{Drop: true, Interleaved: c.second == ""}
		if !o.Interleaved {
			o.Mates = screenFiles("b.fq", c.second)
		}
		var out strings.Builder
		_, err := x.Screen(t.Context(), index.Queries{Files: screenFiles("a.fq", c.first), Threads: 3}, o, index.ScreenOutput{Writer: &out}, index.ScreenOutput{})
		if written := strings.Count(out.String(), ">"); !errors.Is(err, index.ErrQuery) || !strings.Contains(err.Error(), c.message) || written != 2*1499 {
			t.Errorf("got %v after %d reads, want %s", err, written, c.message)
		}
	}
}
