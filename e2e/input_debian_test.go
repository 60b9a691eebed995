package e2e

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

// inputReasons says, by a file's name, why it must be refused.
var inputReasons = []struct{ name, reason string }{
	{`noseq\.gff`, "has no sequence"},
	{`\.gfa`, "looks like a GFA"},
	{`\.clw`, "looks like a Clustal"},
	{`\.sth`, "looks like a Stockholm"},
	{`\.fai`, ".fai index"},
	{`\.(bai|bt2)`, "looks like binary data"},
	{`^[ab]\.fa$`, "'1' cannot be part of a sequence"}, // their "sequences" are digits
	{`^blank1?\.fx$`, "no sequence"},
}

// Each sequence file in three packages of examples is read as seqkit,
// any2fasta or samtools reads it, or refused for a true reason.
func TestInputDebianExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("reads some sixty real files")
	}
	seqkit := testenv.Tool(t, "seqkit")
	sequenceFile := regexp.MustCompile(`\.(fa|fas|fasta|fna|fq|fx|sam|bam|gbk|embl|gff|gfa|clw|sth|bt2)(\.|$)`)
	for _, pkg := range []string{"seqkit-examples", "bowtie2-examples", "any2fasta-examples"} {
		for _, path := range testenv.Files(t, pkg, "*.*") {
			if name := filepath.Base(path); sequenceFile.MatchString(name) {
				t.Run(pkg+"/"+name, func(t *testing.T) {
					t.Parallel()
					inputCompareWithSeqkit(t, seqkit, path)
				})
			}
		}
	}
}

func inputCompareWithSeqkit(t *testing.T, seqkit, path string) {
	for _, r := range inputReasons {
		if regexp.MustCompile(r.name).MatchString(filepath.Base(path)) {
			inputRefused(t, []string{path}, r.reason)
			return
		}
	}
	// Debian's seqkit reads neither xz nor zstd. The same file is there in gzip.
	forPeer := regexp.MustCompile(`\.(xz|zst\.gz)$`).ReplaceAllString(path, ".gz")
	switch name := filepath.Base(path); {
	case regexp.MustCompile(`\.(gbk|embl|gff)`).MatchString(name):
		inputSameRecords(t, path, run(t, testenv.Tool(t, "any2fasta"), "-q", "-u", path).ok(t), ".1")
		return
	case regexp.MustCompile(`\.[sb]am(\.gz)?$`).MatchString(name):
		// Debian has put BAM in gzip.
		plain := path
		if strings.HasSuffix(name, ".bam.gz") {
			plain = writeFile(t, t.TempDir(), "x.bam", run(t, "gzip", "-dc", path).ok(t))
		}
		inputSameRecords(t, path, run(t, testenv.Tool(t, "samtools"), "fastq", plain).ok(t), "")
		return
	}
	stats := table(run(t, seqkit, "stats", "-T", forPeer).ok(t))[1]
	args := []string{path}
	if stats[2] == "Protein" {
		inputRefused(t, args, "--alphabet protein")
		args = append(args, "--alphabet", "protein")
	}
	rows, length := table(inputRecords(t, buildIndex(t, args...))), 0
	for _, row := range rows {
		n, err := strconv.Atoi(row[1])
		inputCheck(t, err)
		length += n
	}
	inputExpect(t, "records and length", fmt.Sprint(len(rows), length), strings.Join(stats[3:5], " "))
}

// inputSameRecords compares the names and sequences in a file with those that a peer
// has made of it, which may lack a version.
func inputSameRecords(t *testing.T, path, converted, version string) {
	records := func(path string) string {
		fasta := run(t, "sxquery", "extract", buildIndex(t, path)).ok(t)
		return regexp.MustCompile(`(?m)^(>\S+?)(?:`+regexp.QuoteMeta(version)+`)?(?: .*)?$`).ReplaceAllString(fasta, "$1")
	}
	inputExpect(t, "records", records(path), records(writeFile(t, t.TempDir(), "peer", converted)))
}
