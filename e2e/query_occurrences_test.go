package e2e

import (
	"encoding/xml"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
)

// threeAlleles indexes a gene of 60 bases: twice in a, once on b's other strand with
// its base 40 changed, and not in c.
func threeAlleles(t *testing.T) (index, gene string) {
	gene = string(sim.Random(60, 1))
	changed := []byte(gene)
	changed[40] = naive.ReverseComplement(changed[40:41])[0]
	dir := t.TempDir()
	return buildIndex(t,
		writeFile(t, dir, "a.fa", ">x\n"+gene+"N"+gene+"\n"),
		writeFile(t, dir, "b.fa", ">y\nNN"+string(naive.ReverseComplement(changed))+"\n"),
		writeFile(t, dir, "c.fa", ">z\n"+string(sim.Random(50, 2))+"GAATTC\n")), gene
}

func TestRowsOfAllOccurrences(t *testing.T) {
	index, gene := threeAlleles(t)
	queries := writeFile(t, t.TempDir(), "q.fa", ">g\n"+gene+"\n>none\n"+string(sim.Random(35, 3))+"\n")
	const eight = "#query qstart qend strand record tstart tend genome"
	for args, want := range map[string]string{
		"locate --header":                       eight + " mismatches;g 0 60 + x 0 60 a 0;g 0 60 + x 61 121 a 0",
		"locate -m1 --format bed":               "x 0 60 g 0 +;x 61 121 g 0 +;y 2 62 g 1 -",
		"locate -m1 --genome b":                 "g 0 60 - y 2 62 b 1",
		"count --header":                        "#query occurrences genomes;g 2 1;none 0 0",
		"count -m 1 --forward":                  "g 2 1;none 0 0",
		"count -m 1 --format jsonl":             `{"query":"g","occurrences":3,"genomes":2};{"query":"none","occurrences":0,"genomes":0}`,
		"mems --all --count":                    "g 0 60 + x 0 60 a 2 1;g 0 60 + x 61 121 a 2 1",
		"mems --maxmatch --header":              eight + ";g 0 60 + x 0 60 a;g 0 60 + x 61 121 a;g 0 40 - y 22 62 b",
		"genomes --header":                      "#query genome shared kmers;g a 30 30;g b 10 30",
		"genomes -k 20 --best":                  "g a 41 41",
		"genomes --min-share 0.34":              "g a 30 30",
		"genomes --total --header":              "#genome shared kmers;a 30 35;b 10 35",
		"genomes --matrix":                      "#genome g none;a 1 0;b 0.333333 0;c 0 0",
		"genomes --conservation":                "g 0 10 2;g 10 30 1;none 0 5 0",
		"genomes --best --format jsonl":         `{"query":"g","genome":"a","shared":30,"kmers":30}`,
		"genomes --total --best --format jsonl": `{"genome":"a","shared":30,"kmers":35}`,
		"genomes --matrix --best --format jsonl": `{"genome":"a","shares":{"g":1,"none":0}};{"genome":"b","shares":{"g":0,"none":0}};` +
			`{"genome":"c","shares":{"g":0,"none":0}}`,
		"locate -m1 --genome b --format paf":   "g 60 0 60 - y 62 2 62 59 60 255 cg:Z:60M gn:Z:b NM:i:1",
		"locate -m1 --genome b --format jsonl": `{"query":"g","qstart":0,"qend":60,"strand":"-","record":"y","tstart":2,"tend":62,"genome":"b","mismatches":1}`,
	} {
		want = strings.NewReplacer(" ", "\t", ";", "\n").Replace(want) + "\n"
		checkText(t, args, run(t, "sxquery", append(strings.Fields(args), index, queries)...).ok(t), want)
	}
	checkText(t, "a palindrome with a code", run(t, "sxquery", "locate", index, "--genome", "c", "-p", "GAANTC").ok(t),
		"GAANTC\t0\t6\t+\tz\t50\t56\tc\t0\nGAANTC\t0\t6\t-\tz\t50\t56\tc\t0\n")
}

func TestWarningsOfSearchesComeOnce(t *testing.T) {
	index, gene := threeAlleles(t)
	for args, words := range map[string]string{
		"locate --max 1 -p A -p C -p " + gene + "A": "2 queries were cut",
		"mems --count --max 1 -p " + gene:           "1 query was cut",
		"find -p ACGTM -p ACGTY -p ACGTN":           "locate",
	} {
		if r := run(t, "sxquery", append(strings.Fields(args), index)...); r.code != 0 || strings.Count(r.stderr, "\n") != 1 || !strings.Contains(r.stderr, words) {
			t.Errorf("%s: exit %d, %q", args, r.code, r.stderr)
		}
	}
	if r := run(t, "sxquery", "find", index, "-p", "ACGTN"); r.stderr != "" {
		t.Errorf("an N gave %q", r.stderr)
	}
}

func TestRequestsThatAreRefused(t *testing.T) {
	index, gene := threeAlleles(t)
	for args, words := range map[string]string{
		"genomes -k 19": "at least 20", "genomes -k 0": "at least 20", "mems --maxmatch -l 19": "at least 20",
		"mems --max 3": "--count or --all", "mems --all --cov": "--cov", "locate -m 256": "255", "locate --max 0": "--max",
		"find --format bed": "locate", "count --format paf": "paf", "genomes --min-share 90": "0 to 1",
		"genomes --total --matrix": "--total", "genomes --plot x.png": ".svg",
	} {
		run(t, "sxquery", append(strings.Fields(args), index, "-p", gene)...).fails(t, 2, words)
	}
	run(t, "sxquery", "locate", index, "-p", strings.Repeat("N", 20)).fails(t, 1, "limit is 50%")
	run(t, "sxquery", "count", index, "-p", gene[:20], "-m", "18").fails(t, 1, "limit is 50%")
	run(t, "sxquery", "count", index, "-p", gene, "--genome", "d").fails(t, 1, `no such genome: "d"`)
}

func TestAnOldIndexSaysHowToUpgradeIt(t *testing.T) {
	old := writeFile(t, t.TempDir(), "my old.sx", readFile(t, "testdata/v1/dna.sx"))
	for _, args := range []string{"locate", "count", "genomes", "genomes --total", "mems --count", "mems --all", "mems --maxmatch"} {
		r := run(t, "sxquery", append(strings.Fields(args), old, "-p", "ACGT", "--header")...)
		if r.fails(t, 1, "sxbuild -o '"+old+"' '"+old+"'"); r.stdout != "" {
			t.Errorf("%s printed %q", args, r.stdout)
		}
	}
	run(t, "sxbuild", "-o", old, old).ok(t)
	checkText(t, "count", run(t, "sxquery", "count", old, "-p", "ACGT").ok(t), run(t, "sxquery", "count", buildIndex(t, "testdata/v1/dna.fa"), "-p", "ACGT").ok(t))
}

func TestPlotsAreDrawnBesideTheSameRows(t *testing.T) {
	index, gene := threeAlleles(t)
	dir := t.TempDir()
	queries, plot := writeFile(t, dir, "q.fa", ">g<1>\n"+gene+"\n"), filepath.Join(dir, "plot.svg")
	for mode, label := range map[string]string{"--matrix": "0.33", "--header": "g<1>", "--total": "all queries", "--conservation": "Genomes that have the k-mer, of 3"} {
		checkText(t, mode, run(t, "sxquery", "genomes", index, queries, mode, "--plot", plot).ok(t), run(t, "sxquery", "genomes", index, queries, mode).ok(t))
		var svg struct {
			Texts []string `xml:"text"`
		}
		if err := xml.Unmarshal(readFile(t, plot), &svg); err != nil || !strings.Contains(strings.Join(svg.Texts, "\n"), label) {
			t.Errorf("%s: the plot has %q: %v", mode, svg.Texts, err)
		}
	}
	run(t, "sxquery", "genomes", index, queries, "--plot", writeFile(t, dir, "reads.svg", ">r\nACGT\n")).fails(t, 1, "not a plot")
}
