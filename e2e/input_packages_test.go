package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

func TestInputFoldersAndArchivesEqualTheirFiles(t *testing.T) {
	population := sim.NewPopulation(sim.Random(30_000, 1), 0.01, 1)
	dir, scratch := t.TempDir(), t.TempDir()
	files := []string{"README.md", "> A quote\n", "g0.fa.fai", "c\t1\t2\t3\t4\n"}
	var paths []string
	for i, name := range []string{"g0.fa", "g1.fna.gz", "g2.fa.xz", "g3.fa.gz", "x/contigs.fa", "y/contigs.fa"} {
		text := fmt.Sprintf(">c%d\n%s\n", i, population.AppendNext(nil))
		if format := map[string]string{".gz": "gzip", ".xz": "xz"}[filepath.Ext(name)]; format != "" {
			text = testenv.Compress(t, format, text)
		}
		files, paths = append(files, name, text), append(paths, filepath.Join(dir, name))
	}
	for file := range slices.Chunk(files, 2) {
		writeFile(t, dir, file[0], file[1])
	}
	want := buildIndex(t, paths...)
	found := run(t, "sxquery", append([]string{"find", want}, paths...)...).ok(t)
	out := filepath.Join(scratch, "out.sx")
	for i, input := range []string{
		dir, writeFile(t, scratch, "all.zip", testenv.Zip(t, files...)), writeFile(t, scratch, "all.tar", testenv.Tar(t, files...)),
		writeFile(t, scratch, "all.tar.xz", testenv.Compress(t, "xz", testenv.Tar(t, files...))),
	} {
		inputWarned(t, run(t, "sxbuild", "-o", out, "-t", fmt.Sprint(1+i), input), "passed over 2 files")
		buildSameBytes(t, input, out, want)
		queried := run(t, "sxquery", "find", want, input)
		inputWarned(t, queried, "passed over 2 files")
		inputExpect(t, input+" as queries", queried.stdout, found)
		if input != dir {
			runIn(t, bytes.NewReader(readFile(t, input)), "sxbuild", "-o", out).ok(t)
			buildSameBytes(t, input+" from a pipe", out, want)
		}
	}
	if left, _ := os.ReadDir(scratch); len(left) != 4 {
		t.Errorf("files were left: %v", left)
	}
}

func TestInputArchivesThatShareNames(t *testing.T) {
	dir := t.TempDir()
	archive := func(name string) string {
		return writeFile(t, dir, name, testenv.Tar(t, "g.fa", ">a\nAC\n", "GCF_000005845.2/genomic.fna", ">"+name+"\nG\n"))
	}
	index := buildIndex(t, archive("p.tar"), archive("q.tar"))
	inputExpect(t, "records", inputRecords(t, index), "a\t2\tg\np.tar\t1\tGCF_000005845.2\na\t2\tq/g\nq.tar\t1\tGCF_000005845.2/genomic\n")
}

// The warnings and the error are those of the files in turn, whichever is read first.
func TestInputReadAheadKeepsTheOrder(t *testing.T) {
	dir := t.TempDir()
	args := []string{"-qo", filepath.Join(dir, "x.sx"), writeFile(t, dir, "slow.fa", testenv.Compress(t, "gzip", ">a\n"+string(sim.Random(300_000, 1))+"-"))}
	for i, text := range []string{">\nA\n", "", ">a\nAC>b\nA", ">a\nL\n", "<html>", ">\nC\n"} {
		args = append(args, writeFile(t, dir, fmt.Sprint(i, ".fa"), text))
	}
	want := run(t, "sxbuild", append(args, "-t1")...)
	if want.fails(t, 1, "3.fa", "protein"); strings.Count(want.stderr, "warning") != 4 {
		t.Errorf("want four warnings:\n%s", want.stderr)
	}
	inputExpect(t, "on many threads", run(t, "sxbuild", append(args, "-t8")...).stderr, want.stderr)
}

func TestInputWindowsStayWithinMemory(t *testing.T) {
	zstd, dir := testenv.Tool(t, "zstd"), t.TempDir()
	long := func(name, text string) string {
		return writeFile(t, dir, name, runIn(t, strings.NewReader(text), zstd, "--long=31", "-1c").ok(t))
	}
	small := long("small.fa.zst", inputClean)
	buildIndex(t, "-m", "200M", small, small, small)
	large := long("large.fa.zst", inputClean+strings.Repeat(">n\n"+strings.Repeat("N", 1<<20)+"\n", 80))
	inputRefused(t, []string{"-m", "200M", large}, large, "window", "memory")
	if !testing.Short() {
		buildIndex(t, "-m", "400M", large)
	}
}
