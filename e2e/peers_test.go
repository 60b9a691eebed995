package e2e

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

// A peerSet is real genomes, each as two contigs, the second reversed: indexed, and in one file for the peers.
type peerSet struct {
	dir, index, fasta string
	genomes           []string // a file each
	text              []byte
}

// newPeerSet takes parts of five S. aureus, which is as much as the peers search in a second or two.
func newPeerSet(t *testing.T) peerSet {
	t.Helper()
	if testing.Short() {
		t.Skip("short run")
	}
	s := peerSet{dir: t.TempDir()}
	for i, file := range testenv.Set(t, "staph5") {
		bases := sim.Bases(testenv.Read(t, file))
		other := naive.ReverseComplement(bases[500_000:560_000]) // has genes of rRNA
		fasta := fmt.Sprintf(">a%d\n%s\n>b%[1]d\n%[3]s\n", i, bases[:10_000], other)
		s.genomes, s.text = append(s.genomes, writeFile(t, s.dir, fmt.Sprintf("g%d.fa", i), fasta)), append(s.text, fasta...)
	}
	s.index, s.fasta = buildIndex(t, s.genomes...), writeFile(t, s.dir, "all.fa", s.text)
	return s
}

func (s peerSet) draw(t *testing.T, count, length int, errorRate float64) string {
	t.Helper()
	var fasta bytes.Buffer
	inputCheck(t, sim.Reads{Count: count, Length: length, ErrorRate: errorRate, BothStrands: true, Seed: 1}.WriteFASTA(&fasta, s.text))
	return writeFile(t, t.TempDir(), "queries.fa", fasta.Bytes())
}

// sortedColumns keeps some columns of each row, and sorts the rows.
func sortedColumns(rows [][]string, columns ...int) (lines []string) {
	for _, row := range rows {
		var kept []string
		for _, c := range columns {
			kept = append(kept, row[c])
		}
		lines = append(lines, strings.Join(kept, " "))
	}
	slices.Sort(lines)
	return lines
}

// checkRows also fails if there is too little to compare.
func checkRows(t *testing.T, what string, ours, theirs []string, least int) {
	t.Helper()
	if len(theirs) < least {
		t.Errorf("%s: the peer has only %d rows", what, len(theirs))
	}
	checkText(t, what, strings.Join(ours, "\n"), strings.Join(theirs, "\n"))
}

func TestMaxmatchEqualsMUMmer(t *testing.T) {
	s := newPeerSet(t)
	other := sim.Bases(testenv.Read(t, testenv.File(t, "sibelia-examples", "NCTC8325.fasta.gz")))
	queries := writeFile(t, s.dir, "other.fa", fmt.Sprintf(">q1\n%s\n>q2\n%s\n", other[:20_000], other[430_000:560_000]))
	var theirs [][]string
	var header []string
	for line := range strings.Lines(run(t, testenv.Tool(t, "mummer"), "-maxmatch", "-n", "-b", "-c", "-F", "-l", "20", s.fasta, queries).ok(t)) {
		f := strings.Fields(line)
		if f[0] == ">" {
			header = f[1:]
			continue
		}
		at, start, length, strand := intColumn(t, f[1])-1, intColumn(t, f[2])-1, intColumn(t, f[3]), "+"
		if len(header) > 1 { // "Reverse", and the position is that of the match's last base
			start, strand = start+1-length, "-"
		}
		theirs = append(theirs, numberRow(header[0]+" "+strand+" "+f[0], start, start+length, at, at+length))
	}
	ours := table(run(t, "sxquery", "mems", "--maxmatch", s.index, queries).ok(t))
	checkRows(t, "matches", sortedColumns(ours, 0, 3, 4, 1, 2, 5, 6), sortedColumns(theirs, 0, 1, 2, 3, 4), 500)
}

func TestLocateEqualsSeqkit(t *testing.T) {
	s := newPeerSet(t)
	primers := writeFile(t, s.dir, "primers.fa", ">27F\nAGAGTTTGATCMTGGCTCAG\n>515F\nGTGYCAGCMGCCGCGGTAA\n>806R\nGGACTACNVGGGTWTCTAAT\n>BglI\nGCCNNNNNGGC\n")
	for _, c := range []struct{ patterns, ours, theirs string }{
		{s.draw(t, 50, 25, 0), "", ""},
		{writeFile(t, s.dir, "short.fa", ">EcoRI\nGAATTC\n>run\nAAAAAAAA\n"), "", ""},
		{primers, "", "-d"},
		{s.draw(t, 20, 14, 0.05), "-m 2", "-m 2"},
	} {
		ours := run(t, "sxquery", append([]string{"locate", "--format=bed", s.index, c.patterns}, strings.Fields(c.ours)...)...).ok(t)
		theirs := run(t, testenv.Tool(t, "seqkit"), append([]string{"locate", "--bed", "-f", c.patterns, s.fasta}, strings.Fields(c.theirs)...)...).ok(t)
		checkRows(t, "locate "+c.theirs, sortedColumns(table(ours), 0, 1, 2, 3, 5), sortedColumns(table(theirs), 0, 1, 2, 3, 5), 30)
	}
}

func TestLocateEqualsBowtie(t *testing.T) {
	s := newPeerSet(t)
	index, patterns := filepath.Join(s.dir, "bowtie"), s.draw(t, 200, 18, 0.03)
	run(t, testenv.Tool(t, "bowtie-build"), "-q", s.fasta, index).ok(t)
	for _, m := range []string{"0", "1", "2", "3"} {
		theirs := table(run(t, "bowtie", "-v", m, "-a", "-f", "-x", index, patterns).ok(t))
		for _, row := range theirs {
			row[7] = strconv.Itoa(strings.Count(row[7], ">"))
		}
		ours := table(run(t, "sxquery", "locate", "-m", m, s.index, patterns).ok(t))
		checkRows(t, "-m "+m, sortedColumns(ours, 0, 3, 4, 5, 8), sortedColumns(theirs, 0, 1, 2, 3, 7), 300)
	}
}

func TestCountsEqualRopebwt3(t *testing.T) {
	ropebwt3, err := exec.LookPath("ropebwt3")
	if err != nil {
		t.Skip("ropebwt3 is not on PATH, and Debian does not have it")
	}
	s := newPeerSet(t)
	fmd, reads := filepath.Join(s.dir, "all.fmd"), s.draw(t, 1000, 150, 0.02)
	run(t, ropebwt3, "build", "-t1", "-d", "-o", fmd, s.fasta).ok(t)
	for _, length := range []string{"10", "19"} {
		checkRows(t, "-l "+length,
			sortedColumns(table(run(t, "sxquery", "mems", "--count", "-l", length, s.index, reads).ok(t)), 0, 1, 2, 8),
			sortedColumns(table(run(t, ropebwt3, "mem", "-t1", "-l", length, fmd, reads).ok(t)), 0, 1, 2, 3), 2000)
	}
}

func TestBedtoolsFetchesWhatWasLocated(t *testing.T) {
	s := newPeerSet(t)
	patterns := s.draw(t, 200, 20, 0.03)
	letters := map[string]string{}
	for _, q := range seqsOfText("", readFile(t, patterns)) {
		letters[q.name] = q.letters
	}
	bed := run(t, "sxquery", "locate", "-m", "2", "--format=bed", s.index, patterns).ok(t)
	fetched := table(run(t, testenv.Tool(t, "bedtools"), "getfasta", "-s", "-bedOut", "-fi", s.fasta, "-bed", writeFile(t, s.dir, "hits.bed", bed)).ok(t))
	for _, row := range fetched {
		differing := 0
		for i, c := range []byte(letters[row[3]]) {
			if c != row[6][i] {
				differing++
			}
		}
		row[4] = strconv.Itoa(differing)
	}
	checkRows(t, "mismatches", sortedColumns(table(bed), 0, 1, 2, 3, 4, 5), sortedColumns(fetched, 0, 1, 2, 3, 4, 5), 500)
}

// For each genome, bedtools merges the starts of the windows that its MEMs hold; their depth is the conservation.
func TestConservationIsBedtoolsCoverage(t *testing.T) {
	const k = 31
	s := newPeerSet(t)
	bedtools, query := testenv.Tool(t, "bedtools"), s.genomes[0]
	var starts, sizes strings.Builder
	for _, genome := range s.genomes {
		var bed strings.Builder
		for _, row := range table(run(t, "sxquery", "mems", "-l", strconv.Itoa(k), buildIndex(t, genome), query).ok(t)) {
			fmt.Fprintf(&bed, "%s\t%s\t%d\n", row[0], row[1], intColumn(t, row[2])-k+1)
		}
		starts.WriteString(runIn(t, strings.NewReader(bed.String()), bedtools, "merge").ok(t))
	}
	for _, q := range seqsOfText("", readFile(t, query)) {
		fmt.Fprintf(&sizes, "%s\t%d\n", q.name, len(q.letters)-k+1)
	}
	sorted := runIn(t, strings.NewReader(starts.String()), bedtools, "sort").ok(t)
	depth := runIn(t, strings.NewReader(sorted), bedtools, "genomecov", "-bga", "-i", "-", "-g", writeFile(t, s.dir, "sizes", sizes.String())).ok(t)
	graph := run(t, "sxquery", "genomes", "--conservation", s.index, query).ok(t)
	both := table(run(t, bedtools, "unionbedg", "-i", writeFile(t, s.dir, "ours.bg", graph), writeFile(t, s.dir, "theirs.bg", depth)).ok(t))
	checkRows(t, "genomes", sortedColumns(both, 0, 1, 2, 3), sortedColumns(both, 0, 1, 2, 4), 200)
}
