package e2e

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestEachProgramPointsToTheOthersCommands(t *testing.T) {
	listed := regexp.MustCompile(`(?m)^  (?:sxbuild )?([a-z]+)  +[A-Z]`)
	for program, other := range map[string]string{"sxquery": "sxbuild", "sxbuild": "sxquery"} {
		commands := listed.FindAllStringSubmatch(run(t, program, "--help").ok(t), -1)
		if len(commands) < 2 {
			t.Fatalf("%s --help lists %v", program, commands)
		}
		for _, c := range commands {
			if c[1] != "completion" {
				run(t, other, c[1], "x.sx", "-p", "ACGT").fails(t, 2, other+": "+c[1], program+" "+c[1]+" --help")
			}
		}
	}
}

func TestAFileMayBeNamedLikeACommand(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "genes", ">a\n"+randomBases(100, 1))
	t.Chdir(dir)
	run(t, "sxbuild", "genes", "-o", "x.sx").ok(t)
	inputExpect(t, "records", run(t, "sxquery", "info", "x.sx", "--records").ok(t), "a\t100\tgenes\n")
}

func TestTheWrongCommandPointsToTheRightOne(t *testing.T) {
	dir, gene := t.TempDir(), randomBases(900, 1)
	genes, protein := writeFile(t, dir, "asm/strain.fa", ">blaZ\n"+gene), writeFile(t, dir, "p.faa", ">p\nMKLVEEIQ\n")
	index := filepath.Join(dir, "shards", "a.sx")
	writeFile(t, dir, "shards/README", "")
	run(t, "sxbuild", "-o", index, genes).ok(t)
	var reads strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&reads, ">r%d\n%s\n", i, randomBases(100, int64(i+10)))
	}
	for _, c := range []struct {
		code int
		line []string
		want string
	}{
		{2, []string{"sxquery", "build", "-o", "x.sx", genes}, "sxbuild -o"},
		{2, []string{"sxbuild", "index", genes}, "sxbuild -o"},
		{2, []string{"sxquery", "blast", index, genes}, "sxquery align"},
		{2, []string{"sxquery", index, genes}, "before the index"},
		{2, []string{"sxquery", "find", index, "-p", "-l", "-m2"}, "-m; it is for locate, count, pcr"},
		{2, []string{"sxquery", "align", index, "--matrix"}, "--matrix; it is for genomes, genes"},
		{2, []string{"sxquery", "align", index, "--bset"}, `did you mean "--best"`},
		{1, []string{"sxbuild", "-o", filepath.Join(dir, "all.sx"), filepath.Dir(index)}, filepath.Join(dir, "shards", "*.sx")},
		{1, []string{"sxquery", "locate", filepath.Dir(genes), "-p", "ACGT"}, "sxbuild makes one"},
		{1, []string{"sxquery", "locate", genes, index}, "name " + index + " first"},
		{1, []string{"sxquery", "mems", index, index}, "sxquery extract"},
		{1, []string{"sxquery", "locate", index, gene[:20]}, "put -p before it"},
		{1, []string{"sxquery", "pcr", index, gene[:20], gene[100:120]}, "-f and -r"},
		{1, []string{"sxquery", "pcr", index, genes}, "align and genes"},
		{1, []string{"sxquery", "pcr", index, protein}, "must be DNA"},
		{1, []string{"sxquery", "align", index, protein}, "must be DNA"},
		{1, []string{"sxquery", "mlst", index, genes}, "genes searches"},
		{1, []string{"sxquery", "variants", index, "strain"}, "--genome"},
		{1, []string{"sxquery", "variants", index, writeFile(t, dir, "reads.fa", reads.String())}, "genomes --total"},
		{1, []string{"sxquery", "extract", index, "strain"}, "--genome"},
		{1, []string{"sxquery", "extract", index, genes}, "--regions"},
	} {
		run(t, c.line[0], c.line[1:]...).fails(t, c.code, c.want)
	}

	writeFile(t, dir, "scheme/adk.tfa", ">adk_1\n"+gene[:400])
	scheme := filepath.Dir(writeFile(t, dir, "scheme/profiles.txt", "ST\tadk\n1\t1\n"))
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"align", index, "-p", gene[:19], "-p", gene}, "(1 of 2); locate"},
		{[]string{"genes", index, writeFile(t, dir, "primer.fa", ">p\n"+gene[:19])}, "locate takes"},
		{[]string{"genes", index, scheme}, "sxquery mlst"},
		{[]string{"genes", index, filepath.Dir(genes)}, ""},
		{[]string{"align", index, "-p", gene[:20]}, ""},
	} {
		if r := run(t, "sxquery", c.args...); r.code != 0 || !strings.Contains(r.stderr, c.want) || c.want == "" && r.stderr != "" {
			t.Errorf("%s: exit %d, and want %q in: %s", r.line, r.code, c.want, r.stderr)
		}
	}
}
