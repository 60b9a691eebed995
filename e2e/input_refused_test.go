package e2e

import (
	"archive/tar"
	"archive/zip"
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

func inputArchives(t *testing.T) (zipped, tarred string) {
	var z, a strings.Builder
	zw, tw := zip.NewWriter(&z), tar.NewWriter(&a)
	member, err := zw.Create("a.fa")
	inputCheck(t, err)
	inputCheck(t, tw.WriteHeader(&tar.Header{Name: "a.fa", Size: int64(len(inputClean))}))
	_, err = io.WriteString(io.MultiWriter(member, tw), inputClean)
	inputCheck(t, err)
	inputCheck(t, zw.Close())
	inputCheck(t, tw.Close())
	return z.String(), a.String()
}

func TestInputRefused(t *testing.T) {
	good := writeFile(t, t.TempDir(), "g.fa", inputClean)
	index := buildIndex(t, good)
	cut := func(data string) string { return data[:len(data)-5] }
	corrupt := []byte(testenv.Compress(t, "gzip", inputClean))
	corrupt[len(corrupt)-6] ^= 1
	zipped, tarred := inputArchives(t)
	const read = "r\t0\ta\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n"
	const gene = "a\tsrc\tgene\t1\t4\t.\t+\t.\tID=x\n"
	for name, c := range map[string]struct{ text, message string }{
		"cut gzip":           {cut(testenv.Compress(t, "gzip", inputClean)), "incomplete"},
		"cut zstd":           {cut(testenv.Compress(t, "zstd", inputClean)), "incomplete"},
		"cut xz":             {cut(testenv.Compress(t, "xz", inputClean)), "incomplete"},
		"cut bzip2":          {cut(inputBzipped), "incomplete"},
		"corrupt gzip":       {string(corrupt), "corrupt or incomplete"},
		"BGZF with no end":   {inputMembers(t, "bgzf", inputClean, 10), "incomplete"},
		"protein":            {">p\nMKVLAAGIE\n", "--alphabet protein"},
		"GenBank":            {"LOCUS       a   6 bp    DNA\nORIGIN\n        1 acgtac\n//\n", "looks like GenBank"},
		"GFF":                {"##gff-version 3\n" + gene + "##FASTA\n" + inputClean, "looks like GFF"},
		"GFF with no header": {gene, "looks like GFF"},
		"SAM":                {"@HD\tVN:1.6\n" + read, "looks like SAM"},
		"SAM with no header": {read, "looks like SAM"},
		"BAM":                {testenv.Compress(t, "bgzf", "BAM\x01\x00\x00\x00\x00\x00\x00\x00\x00") + testenv.Compress(t, "bgzf", ""), "looks like BAM"},
		"2bit":               {"\x43\x27\x41\x1a\x00\x00\x00\x00\x01\x00\x00\x00", "looks like 2bit"},
		"zip":                {zipped, "looks like a zip"},
		"tar":                {tarred, "looks like a tar"},
		"tar.gz":             {testenv.Compress(t, "gzip", tarred), "looks like a tar"},
		"HTML":               {"\n<!DOCTYPE html>\n<title>404</title>\n", "looks like an HTML"},
		"short quality":      {"@q\nAC\n+\nII\n@r\nACGT\n+\nIII\n@s\nA\n+\nI\n", `line 8: record "r": the quality has length 3`},
		"long quality":       {"@r\nACGT\n+\nIIIII\n", `line 4: record "r": the quality has length 5`},
		"cut FASTQ":          {"@q\nAC\n+\nII\n@r\nAC", `line 5: record "r": the FASTQ record is incomplete`},
		"long header":        {">" + strings.Repeat("x", 1<<20+1) + "\nACGT\n", "1 MiB"},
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
	inputRefused(t, []string{good, dir}, dir, "folder")
	inputRefused(t, []string{good, missing}, missing)
	inputRefused(t, []string{"--list", writeFile(t, dir, "list", good+"\n"+missing+"\n")}, missing)
	inputRefused(t, []string{"--list", good}, good, "not a list")
	inputRefused(t, []string{writeFile(t, dir, "empty.fa", ""), writeFile(t, dir, "names.fa", ">a\n>b\n")}, "no sequence")
	run(t, "sxquery", "find", index, dir).fails(t, 1, dir, "folder")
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
