package seqio

import (
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

func TestGenomeNames(t *testing.T) {
	for paths, want := range map[string]string{
		"d/GCF_000005845.2.fna.gz E.coli.FASTA - .fa main.go": "GCF_000005845.2 E.coli stdin .fa main.go",
		"/p/x/contigs.fa /p/y/contigs.fa.gz z/other.fa":       "x/contigs y/contigs other",
		"a/out/c.fa b/out/c.fa c.fa":                          "a/out/c b/out/c c",
		"x/c.fa /x/c.fa ../x/c.fa":                            "x/c /x/c ../x/c",
		"x/c.fa x/c.fq y/c.fa":                                "x/c.fa x/c.fq y/c",
		"x/c.fa ./x//c.fa":                                    "c c",
	} {
		if got := strings.Join(GenomeNames(strings.Fields(paths)), " "); got != want {
			t.Errorf("%s: got %s, want %s", paths, got, want)
		}
	}
}

func TestPanSN(t *testing.T) {
	for name, want := range map[string]string{
		"HG002#1#chr1": "HG002#1", "a#10#b#0": "a#10",
		"chr1": "", "read#0/1": "", "a#1": "", "a#1#": "", "#1#c": "", "a##c": "", "a#b#c": "",
	} {
		if got, ok := PanSN([]byte(name)); string(got) != want || ok != (want != "") {
			t.Errorf("%s: got %q, %v", name, got, ok)
		}
	}
}

func TestReadList(t *testing.T) {
	const list = "\ufeff# genomes\r\na b.fa \r\n\r\n\"c,d.fa\"\tsouche é\t\r\t\ne.fa\t"
	want := []ListEntry{{"a b.fa", ""}, {"c,d.fa", "souche é"}, {"e.fa", ""}}
	for _, data := range []string{list, toUTF16(list, false), testenv.Compress(t, "gzip", list)} {
		if got, err := ReadList(strings.NewReader(data), "list"); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
	for data, message := range map[string]string{
		"a\n\tb\n": "list: line 2: there is no path", "a\tb\tc": "more than two columns", clean: "looks like FASTA",
		"a\tsouche \xe9": "not UTF-8", "abcde\x00": "binary", strings.Repeat("a", 1<<17): "64 KiB", testenv.Compress(t, "gzip", list)[:30]: "incomplete",
	} {
		if _, err := ReadList(strings.NewReader(data), "list"); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%.20q: got %v, want %s", data, err, message)
		}
	}
}
