package e2e

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/testenv"
	"github.com/sxindex/sx/internal/testkit/words"
)

// growthOf builds an index and returns the growth file, of the kind that ext names.
func growthOf(t *testing.T, ext string, args ...string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "growth"+ext)
	buildIndex(t, append([]string{"--growth", path}, args...)...)
	return readFile(t, path)
}

type growthCounts struct{ Bases, Entries, Chi int }

// growthCountsOf builds an index and returns what sxquery info says of it.
func growthCountsOf(t *testing.T, args ...string) growthCounts {
	t.Helper()
	var counts growthCounts
	if err := json.Unmarshal([]byte(run(t, "sxquery", "info", "--json", buildIndex(t, args...)).ok(t)), &counts); err != nil {
		t.Fatal(err)
	}
	return counts
}

func TestGrowthOfStaph5(t *testing.T) {
	if testing.Short() {
		t.Skip("indexes five genomes")
	}
	var got []string
	for _, row := range table(string(growthOf(t, ".tsv", testenv.Set(t, "staph5")...))) {
		got = append(got, row[0]+" "+row[3])
	}
	want := []string{"#genome chi", "COL 1719675", "JKD6008 1945847", "N315 2134637", "RF122 2436959", "USA300_FPR3757 2501226"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// growthRecord returns a record that is new or made of earlier ones.
func growthRecord(rng *rand.Rand, earlier [][]byte) []byte {
	old := earlier[rng.IntN(len(earlier))]
	cut := rng.IntN(len(old) + 1)
	return [][]byte{
		old, old[:cut], old[cut:], naive.ReverseComplement(old), nil, []byte("NN"),
		slices.Concat(old[:cut], words.Random(rng, "ACGTN", 2), old[cut:]),
		slices.Concat(old[cut:], earlier[0]),
		words.Repetitive(rng, words.DNA, 1+rng.IntN(150)),
	}[rng.IntN(9)]
}

func TestGrowthEqualsABuildOfEachPrefix(t *testing.T) {
	seeds := uint64(4)
	if testing.Short() {
		seeds = 1
	}
	for seed := range seeds {
		rng, dir := rand.New(rand.NewPCG(seed, 3)), t.TempDir()
		records := [][]byte{words.Repetitive(rng, words.DNA[:2+seed%3], 200)}
		want, panSN := "#genome\tbases\tentries\tchi\n", ""
		var files []string
		for done := 0; len(files) < 6; {
			name, fasta := fmt.Sprintf("g%d#1", len(files)), ""
			for range 1 + rng.IntN(3) {
				records = append(records, growthRecord(rng, records))
			}
			for ; done < len(records); done++ {
				fasta += fmt.Sprintf(">r%d\n%s\n", done, records[done])
			}
			files = append(files, writeFile(t, dir, name+".fa", fasta))
			panSN += strings.ReplaceAll(fasta, ">", ">"+name+"#")

			c := growthCountsOf(t, files...)
			segments := bytes.FieldsFunc(bytes.Join(records, []byte("N")), func(r rune) bool { return r == 'N' })
			if chi := naive.Chi(segments); c.Chi != chi {
				t.Fatalf("seed %d, through %s: χ = %d, by brute force %d", seed, name, c.Chi, chi)
			}
			want += fmt.Sprintf("%s\t%d\t%d\t%d\n", name, c.Bases, c.Entries, c.Chi)
		}
		for _, inputs := range [][]string{files, {writeFile(t, dir, "all.fa", panSN)}} {
			if got := string(growthOf(t, ".tsv", inputs...)); got != want {
				t.Errorf("seed %d, %d files:\n%swant\n%s", seed, len(inputs), got, want)
			}
		}
	}
}

func TestGrowthPlotKeepsNamesAsText(t *testing.T) {
	const genome = `</text>&"'#1`
	input := writeFile(t, t.TempDir(), "in.fa", ">"+genome+"#a\nACGT\n>plain#1#a\nGGAT\n")
	var plot struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(growthOf(t, ".svg", input), &plot); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(plot.Texts, genome) || !slices.Contains(plot.Texts, "plain#1") {
		t.Errorf("labels %q lack a genome", plot.Texts)
	}
}

func TestGrowthPlotInTheDocsIsCurrent(t *testing.T) {
	if testing.Short() {
		t.Skip("indexes five genomes")
	}
	if !bytes.Equal(growthOf(t, ".svg", testenv.Set(t, "staph5")...), readFile(t, filepath.Join(root, "docs", "growth.svg"))) {
		t.Error("docs/growth.svg is not what sxbuild --growth draws for staph5")
	}
}
