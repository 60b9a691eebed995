package e2e

import (
	"math"
	"strings"
	"testing"
)

func TestExtractGivesWholeInputsBack(t *testing.T) {
	for seed, alphabet := range []string{"dna", "protein"} {
		m := newSearchModel(t, alphabet, uint64(seed))
		extract := func(flags ...string) string {
			return run(t, "sxquery", append([]string{"extract", m.index}, flags...)...).ok(t)
		}
		checkText(t, "all", extract(), fastaOfSeqs(m.records, 60))
		checkText(t, "width 1", extract("--width", "1"), fastaOfSeqs(m.records, 1))
		checkText(t, "width 0", extract("--width", "0"), fastaOfSeqs(m.records, math.MaxInt32))
		checkText(t, "one genome", extract("--genome", "gb", "--width", "70"), string(readFile(t, m.files[1])))
	}

	const rna = ">r1 souche é\tmRNA  \"x\"\nACGUacguNNnnRYKMswbdhvTtUu-.*A\n>r2\n>r3\nNNNN\n"
	index := buildIndex(t, writeFile(t, t.TempDir(), "rna.fa", rna))
	checkText(t, "RNA", run(t, "sxquery", "extract", index).ok(t), rna)
}

func TestExtractGivesBytesRaw(t *testing.T) {
	m := newSearchModel(t, "bytes", 3)
	a, b, c := m.records[0].letters, m.records[1].letters, m.records[2].letters
	for args, want := range map[string]string{"": a + b + c, "--genome gb": b, "gc ga:3-200": c + a[2:200]} {
		checkText(t, "extract "+args, run(t, "sxquery", append([]string{"extract", m.index}, strings.Fields(args)...)...).ok(t), want)
	}
}

func TestExtractRegionsByName(t *testing.T) {
	dir := t.TempDir()
	index := buildIndex(t,
		writeFile(t, dir, "x.fa", ">chr1 first\nAACCGGTT\n>a@b\nACA\n>twice\nAA\n>twice\nCC\n"),
		writeFile(t, dir, "y@z.fa", ">chr1\nTTTTgggg\n>HLA:1-2\nGATTACA\n>HLA\nCAT\n"))
	extract := func(args string) result {
		return run(t, "sxquery", append([]string{"extract", index}, strings.Fields(args)...)...)
	}
	for args, want := range map[string]string{
		"chr1@x":                    ">chr1@x\nAACCGGTT\n",
		"chr1@y@z:4-5 a@b a@b@x:2":  ">chr1@y@z:4-5\nTg\n>a@b\nACA\n>a@b@x:2\nCA\n",
		"chr1:2-3 --genome x":       ">chr1:2-3\nAC\n",
		"{HLA:1-2} {HLA}:1-2":       ">{HLA:1-2}\nGATTACA\n>{HLA}:1-2\nCA\n",
		"HLA:1-2:3-4 {chr1@x}:7-99": ">HLA:1-2:3-4\nTT\n>{chr1@x}:7-99\nTT\n",
		"twice":                     ">twice\nAA\n>twice\nCC\n",
	} {
		checkText(t, args, extract(args).ok(t), want)
	}
	for args, word := range map[string]string{
		"a@b chr1":                      "chr1@x",
		"a@b chr9:1-5":                  "chr9",
		"HLA:1-2":                       "{HLA:1-2}",
		"chr1@x:5-3":                    "5-3",
		"chr1@x:0-3":                    "from 1",
		"chr1@x:one":                    "one",
		"--genome w":                    `"w"`,
		"HLA --genome x":                "HLA",
		"chr1@x:1-99999999999999999999": "9999",
	} {
		r := extract(args)
		r.fails(t, 1, word)
		checkText(t, "output of "+args, r.stdout, "")
	}
	if r := extract("chr1@x:7-99"); !strings.Contains(r.stderr, "warning") {
		t.Errorf("a region past the record's end gives no warning: %q", r.stderr)
	}
}
