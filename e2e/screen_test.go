package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

const (
	screenGenome = ">c\nGATTACAGGCTTAACCGTAGCATGCCTAAGTCCA\n"
	screenHit    = "@a 1:N:0\nGATTACAGGCTTAACCGTAGCATGCCTAAGT\n+\nIIIIIIIIIIIIIIIIIIIIIIIIIIIII#F\n"
	screenMiss   = "@b\nGATTACAGGCTTAACCGTAGCATGCCTAAG\n+b\n@IIIIIIIIIIIIIIIIIIIIIIIIIIIII\n"
)

func TestScreenOfRealReads(t *testing.T) {
	index, dir := buildIndex(t, testenv.Set(t, "lambda")...), t.TempDir()
	first, second := testenv.File(t, "bowtie2-examples", "reads_1.fq.gz"), testenv.File(t, "bowtie2-examples", "reads_2.fq.gz")
	matched := map[string]bool{}
	for _, row := range table(run(t, "sxquery", "mems", "-l31", index, first).ok(t)) {
		matched["@"+row[0]+"\n"] = true
	}
	var kept, dropped strings.Builder
	for record := range slices.Chunk(slices.Collect(strings.Lines(string(testenv.Read(t, first)))), 4) {
		map[bool]*strings.Builder{true: &kept, false: &dropped}[matched[record[0]]].WriteString(strings.Join(record, ""))
	}
	inputExpect(t, "those that mems reports", run(t, "sxquery", "screen", index, first).ok(t), kept.String())
	inputExpect(t, "the others", run(t, "sxquery", "screen", index, first, "--drop", "-t3").ok(t), dropped.String())
	if testing.Short() {
		return
	}

	bam := testenv.File(t, "bowtie2-examples", "combined_reads.bam.gz")
	fastq := run(t, testenv.Tool(t, "samtools"), "fastq", writeFile(t, dir, "x.bam", run(t, "gzip", "-dc", bam).ok(t))).ok(t)
	inputExpect(t, "BAM", run(t, "sxquery", "screen", index, bam).ok(t), runIn(t, strings.NewReader(fastq), "sxquery", "screen", index).ok(t))

	in := func(name string) string { return filepath.Join(dir, name) }
	run(t, "sxquery", "screen", index, first, second, "-o", in("1.fq.gz"), "-O", in("2.fq.zst")).ok(t)
	run(t, testenv.Tool(t, "bbduk.sh"), "-Xmx200m", "k=31", "mm=f", "ordered=t", "threads=1", "qin=33", "ref="+testenv.Set(t, "lambda")[0],
		"in="+first, "in2="+second, "outm="+in("1.fq"), "outm2="+in("2.fq")).ok(t)
	// BBDuk changes some qualities.
	withoutQualities := func(fastq string) (records []string) {
		for record := range slices.Chunk(slices.Collect(strings.Lines(fastq)), 4) {
			records = append(records, record[0]+record[1])
		}
		return records
	}
	for theirs, ours := range map[string]result{"1.fq": run(t, "gzip", "-dc", in("1.fq.gz")), "2.fq": run(t, testenv.Tool(t, "zstd"), "-dc", in("2.fq.zst"))} {
		got, want := withoutQualities(ours.ok(t)), withoutQualities(string(readFile(t, in(theirs))))
		if len(want) < 5000 || len(want) == 10_000 || !slices.Equal(got, want) {
			t.Errorf("%s: %d reads, and BBDuk has %d", theirs, len(got), len(want))
		}
	}
}

func TestScreenWritesFilesAndTotals(t *testing.T) {
	dir := t.TempDir()
	index, reads := buildIndex(t, writeFile(t, dir, "g.fa", screenGenome)), writeFile(t, dir, "in.fq", screenMiss+strings.TrimSpace(screenHit))
	out, summary := writeFile(t, dir, "out.fq", "@an earlier run\n"), filepath.Join(dir, "totals.json")
	r := run(t, "sxquery", "screen", index, reads, "-o", out, "--summary", summary)
	inputExpect(t, "stdout and stderr", r.ok(t)+r.stderr, "sxquery: 2 reads and 61 bases in, 1 reads and 31 bases out (50.00% of the reads)\n")
	inputExpect(t, "reads", string(readFile(t, out)), screenHit)
	inputExpect(t, "summary", string(readFile(t, summary)), `{"reads_in":2,"bases_in":61,"reads_out":1,"bases_out":31}`+"\n")
	inputExpect(t, "-l", run(t, "sxquery", "screen", index, reads, "-l30").ok(t), screenMiss+screenHit)
	inputExpect(t, "pairs", run(t, "sxquery", "screen", index, reads, reads, "--drop").ok(t), screenMiss+screenMiss)
	run(t, "sxquery", "screen", index, reads, "-o", os.DevNull).ok(t)
	for _, name := range []string{"none.gz", "none.zst"} {
		none := filepath.Join(dir, name)
		run(t, "sxquery", "screen", index, reads, "-l99", "-o", none).ok(t)
		if again := run(t, "sxquery", "screen", index, none, "--drop", "-q"); again.ok(t)+again.stderr != "" || len(readFile(t, none)) == 0 {
			t.Errorf("%s is not compressed data that holds nothing", name)
		}
	}
}

func TestScreenRefusesAndLosesNothing(t *testing.T) {
	dir := t.TempDir()
	index := buildIndex(t, writeFile(t, t.TempDir(), "g.fa", screenGenome))
	files := map[string]string{"1.fq": screenHit + screenMiss, "2.fq": screenHit + screenHit, "cut.fq": screenHit + screenMiss[:50], "old.fq": "@old\n", "notes": "mine"}
	for name, text := range files {
		writeFile(t, dir, name, text)
	}
	for _, c := range []struct {
		args    string
		code    int
		message string
	}{
		{"1.fq 2.fq -o old.fq -O new.fq --summary s.json", 1, `record 2 is "b" in 1.fq, and "a" in 2.fq`},
		{"cut.fq -o old.fq", 1, "incomplete"},
		{"1.fq -o ./1.fq", 1, "one of the inputs"},
		{"1.fq 2.fq -o new.fq -O 2.fq", 1, "one of the inputs"},
		{"- -o 1.fq", 1, "one of the inputs"},
		{". -o old.fq", 1, "one of the inputs"},
		{"1.fq -o notes", 1, "not a file of reads"},
		{"1.fq -o " + index, 1, "not a file of reads"},
		{"1.fq --summary old.fq", 1, "not a summary"},
		{"1.fq 2.fq -o new.fq -O ./new.fq", 2, "two outputs"},
		{"1.fq -O new.fq", 2, "needs pairs"},
		{"1.fq 2.fq --interleaved", 2, "one file"},
		{"1.fq -o new.fq.xz", 2, ".zst"},
		{"1.fq --min-cover 50", 2, "0 to 1"},
		{"- -", 2, "once"},
	} {
		cmd := command(t, "sxquery", append([]string{"screen", index}, strings.Fields(c.args)...)...)
		stdin, err := os.Open(filepath.Join(dir, "1.fq"))
		inputCheck(t, err)
		cmd.Dir, cmd.Stdin = dir, stdin
		runCmd(t, cmd).fails(t, c.code, c.message)
		inputCheck(t, stdin.Close())
		left, err := os.ReadDir(dir)
		inputCheck(t, err)
		now := map[string]string{}
		for _, file := range left {
			now[file.Name()] = string(readFile(t, filepath.Join(dir, file.Name())))
		}
		inputExpect(t, "the folder after "+c.args, fmt.Sprint(now), fmt.Sprint(files))
	}
}
