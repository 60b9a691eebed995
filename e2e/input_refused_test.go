package e2e

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

// inputRefused checks that sxbuild fails on args with a message that holds
// words, and leaves the output's folder as it was.
func inputRefused(t *testing.T, args []string, words ...string) {
	t.Helper()
	dir := t.TempDir()
	const older = "an older index"
	out := writeFile(t, dir, "out.sx", older)
	run(t, "sxbuild", append([]string{"-q", "-o", out}, args...)...).fails(t, 1, words...)
	left, err := os.ReadDir(dir)
	inputCheck(t, err)
	if len(left) != 1 || string(readFile(t, out)) != older {
		t.Errorf("the older output was changed, or other files are left: %v", left)
	}
}

func TestInputRefused(t *testing.T) {
	good := writeFile(t, t.TempDir(), "g.fa", inputClean)
	index := buildIndex(t, good)
	cut := func(data string) string { return data[:len(data)-5] }
	corrupt := []byte(testenv.Compress(t, "gzip", inputClean))
	corrupt[len(corrupt)-6] ^= 1
	zipped, tarred := testenv.Zip(t, "a.fa", inputClean), testenv.Tar(t, "a.fa", inputClean)
	const gene = "a\tsrc\tgene\t1\t4\t.\t+\t.\tID=x\n"
	for name, c := range map[string]struct{ text, message string }{
		"cut gzip":         {cut(testenv.Compress(t, "gzip", inputClean)), "incomplete"},
		"cut zstd":         {cut(testenv.Compress(t, "zstd", inputClean)), "incomplete"},
		"cut xz":           {cut(testenv.Compress(t, "xz", inputClean)), "incomplete"},
		"cut bzip2":        {cut(inputBzipped), "incomplete"},
		"corrupt gzip":     {string(corrupt), "corrupt or incomplete"},
		"BGZF with no end": {inputMembers(t, "bgzf", inputClean, 10), "incomplete"},
		"protein":          {">p\nMKVLAAGIE\n", "--alphabet protein"},
		"GFF alone":        {gene, "has no sequence"},
		"GenBank alone":    {"LOCUS       a   6 bp    DNA\nCONTIG      join(b:1..6)\n//\n", `record "a" has no sequence`},
		"damaged member":   {testenv.Compress(t, "gzip", inputClean) + "x" + testenv.Compress(t, "gzip", inputClean)[1:], "may be a damaged one"},
		"cut 2bit":         {"\x43\x27\x41\x1a\x00\x00\x00\x00\x01\x00\x00\x00", "2bit data is incomplete"},
		"cut zip":          {cut(zipped), "zip archive is corrupt or incomplete"},
		"cut tar":          {tarred[:520], "a.fa: the tar archive is incomplete"},
		"cut tar.gz":       {cut(testenv.Compress(t, "gzip", tarred)), "gzip data is incomplete"},
		"CRAM":             {"CRAM\x03\x00", "samtools"},
		"HTML":             {"\n<!DOCTYPE html>\n<title>404</title>\n", "looks like an HTML"},
		"short quality":    {"@q\nAC\n+\nII\n@r\nACGT\n+\nIII\n@s\nA\n+\nI\n", `line 8: record "r": the quality has length 3`},
		"long quality":     {"@r\nACGT\n+\nIIIII\n", `line 4: record "r": the quality has length 5`},
		"cut FASTQ":        {"@q\nAC\n+\nII\n@r\nAC", `line 5: record "r": the FASTQ record is incomplete`},
		"long header":      {">" + strings.Repeat("x", 1<<20+1) + "\nACGT\n", "1 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bad := writeFile(t, t.TempDir(), "bad.fa", c.text)
			inputRefused(t, []string{good, bad}, bad, c.message)
			run(t, "sxquery", "mems", index, bad).fails(t, 1, bad, c.message)
		})
	}

	dir := t.TempDir()
	missing := filepath.Join(dir, "missing.fa")
	inputRefused(t, []string{good, dir}, dir, "folder has no sequence file")
	run(t, "sxquery", "find", index, dir).fails(t, 1, dir, "folder has no sequence file")
	inputRefused(t, []string{good, missing}, missing)
	inputRefused(t, []string{"--list", writeFile(t, dir, "list", good+"\n"+missing+"\n")}, missing)
	inputRefused(t, []string{"--list", good}, good, "not a list")
	inputRefused(t, []string{writeFile(t, dir, "empty.fa", ""), writeFile(t, dir, "names.fa", ">a\n>b\n")}, "no sequence")
	run(t, "sxquery", "find", index, good, missing).fails(t, 1, missing)
}

// An inputEndless repeats a byte, and counts how many were asked for.
type inputEndless struct{ given int }

func (e *inputEndless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'x'
	}
	e.given += len(p)
	return len(p), nil
}

func TestInputEndlessHeaderIsRefusedAtOnce(t *testing.T) {
	var endless inputEndless
	out := filepath.Join(t.TempDir(), "out.sx")
	runIn(t, io.MultiReader(strings.NewReader(">"), &endless), "sxbuild", "-q", "-o", out).fails(t, 1, "line 1", "1 MiB")
	if endless.given > 4<<20 {
		t.Errorf("%d bytes were read first", endless.given)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("an output was left")
	}
}
