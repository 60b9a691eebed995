package e2e

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

func TestVariantsInEveryForm(t *testing.T) {
	dir, gene, flank := t.TempDir(), randomBases(100, 7)+"ACTTTTGA"+randomBases(200, 8)+"C"+randomBases(100, 9), randomBases(100, 10)
	index := indexOfContigs(t, "same", flank+gene, "a b(1)", otherStrand(otherBase(gene, 308)+flank), "short", gene[:104]+gene[105:], "part", gene[:280], "phage", flank)
	reference := writeFile(t, dir, "gene.fa", ">#tet(M),x\n"+gene+"\n")
	vcf := run(t, "sxquery", "variants", index, reference)
	if strings.Count(vcf.stderr, "warning") != 2 || !strings.Contains(vcf.stderr, `"phage" (none of it)`) || !strings.Contains(vcf.stderr, `"_#tet(M)_x"`) {
		t.Errorf("stderr: %s", vcf.stderr)
	}
	inputExpect(t, "vcf", vcf.stdout[strings.Index(vcf.stdout, "#CHROM"):], "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tsame\ta b(1)\tshort\tpart\tphage\n"+
		"_#tet(M)_x\t102\t.\tCT\tC\t.\tPASS\tAC=1;AN=4\tGT\t0\t0\t1\t0\t.\n_#tet(M)_x\t309\t.\tC\tG\t.\tPASS\tAC=1;AN=3\tGT\t0\t1\t0\t.\t.\n")
	for args, want := range map[string]string{
		"--format=fasta --core=0.75": ">same\nC\n>a_b_1_\nG\n>short\nC\n>part\nN\n>phage\nN\n",
		"--distances": "#genome\tsame\ta b(1)\tshort\tpart\tphage\nsame\t0\t1\t0\t0\tNA\na b(1)\t1\t0\t1\t0\tNA\nshort\t0\t1\t0\t0\tNA\n" +
			"part\t0\t0\t0\t0\tNA\nphage\tNA\tNA\tNA\tNA\t0\n",
		"--within=0 --min-cover=0.9 --header":       "#genome1\tgenome2\tdistance\nsame\tshort\t0\n",
		"--within=0 --min-cover=0.9 --format=jsonl": `{"genome1":"same","genome2":"short","distance":0}` + "\n",
	} {
		inputExpect(t, args, run(t, "sxquery", append([]string{"variants", index, reference}, strings.Fields(args)...)...).ok(t), want)
	}
	inputExpect(t, "--genome", table(run(t, "sxquery", "variants", index, "--genome=same", "--format=fasta").ok(t))[1][0], flank+gene)

	run(t, "sxquery", "variants", index, writeFile(t, dir, "other.fa", ">x\n"+randomBases(500, 11))).fails(t, 1, "other.fa", "no genome matches")
	run(t, "sxquery", "variants", index, writeFile(t, dir, "two.fa", ">x\n"+gene+"\n>y\n"+otherBase(gene, 9))).fails(t, 1, "repeats")
	run(t, "sxquery", "variants", index, "--genome=nobody").fails(t, 1, `"nobody"`, "info --records")
	run(t, "sxquery", "variants", index, writeFile(t, dir, "p.fa", ">p\nMKLVEEIQ\n")).fails(t, 1, "protein")
	run(t, "sxquery", "variants", buildIndex(t, "--alphabet=protein", filepath.Join(dir, "p.fa")), reference).fails(t, 1, "DNA")
	run(t, "sxquery", "variants", index).fails(t, 2, "--genome")
	run(t, "sxquery", "variants", index, reference, "--distances", "--format=fasta").fails(t, 2, "--distances")
}

func TestVariantsGiveEachGeneBackThroughBcftools(t *testing.T) {
	bcftools, dir, rng := testenv.Tool(t, "bcftools"), t.TempDir(), rand.New(rand.NewPCG(23, 23))
	// Short runs and repeats let gaps move, and the length spans several tiles.
	var gene []byte
	for len(gene) < 7000 {
		gene = append(append(gene, sim.Random(20+rng.IntN(20), rng.Int64())...), strings.Repeat(randomBases(1+rng.IntN(2), rng.Int64()), 3)...)
	}
	var genomes, want []string
	for i := range 12 {
		want = append(want, string(gene[:40])+string(naive.Mutate(rng, gene[40:len(gene)-40], 0.003*float64(i)))+string(gene[len(gene)-40:]))
		genomes = append(genomes, fmt.Sprint("g ", i), otherStrand(randomBases(50, 1)+want[i]+randomBases(50, 2)))
	}
	index, reference := indexOfContigs(t, genomes...), writeFile(t, dir, "gene.fa", fmt.Sprintf(">gi|1|aac(6')-Ib\n%s\n", gene))
	vcf, packed := writeFile(t, dir, "all.vcf", run(t, "sxquery", "variants", index, reference).ok(t)), filepath.Join(dir, "all.vcf.gz")
	if norm := run(t, bcftools, "norm", "--check-ref", "e", "-f", reference, "-Oz", "-o", packed, vcf); norm.code != 0 || !strings.HasSuffix(norm.stderr, "/0/0/0\n") {
		t.Fatalf("bcftools norm: %s", norm.stderr)
	}
	run(t, bcftools, "index", packed).ok(t)
	for i := range want {
		got := run(t, bcftools, "consensus", "-f", reference, "-s", genomes[2*i], packed).ok(t)
		if _, bases, _ := strings.Cut(got, "\n"); strings.ReplaceAll(bases, "\n", "") != want[i] {
			t.Errorf("%s does not come back", genomes[2*i])
		}
	}
}

func TestVariantsAgreeWithDnadiff(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	dir := t.TempDir()
	var paths []string
	for _, name := range []string{"N315", "COL"} {
		paths = append(paths, writeFile(t, dir, name+".fa", testenv.Read(t, testenv.File(t, "ragout-examples", name+".fasta.gz"))))
	}
	run(t, testenv.Tool(t, "dnadiff"), "-p", filepath.Join(dir, "out"), paths[0], paths[1]).ok(t)
	vcf := run(t, "sxquery", "variants", buildIndex(t, paths[1]), paths[0]).ok(t)
	ours := map[string]bool{}
	for _, row := range table(vcf[strings.Index(vcf, "#CHROM"):])[1:] {
		if len(row[3]) == len(row[4]) {
			ours[row[1]+row[3]+row[4]] = true
		}
	}
	found, all := 0, 0
	for _, row := range table(string(readFile(t, filepath.Join(dir, "out.snps")))) {
		if row[1] != "." && row[2] != "." {
			if all++; ours[row[0]+row[1]+row[2]] {
				found++
			}
		}
	}
	if all < 20_000 || 100*found < 95*all || 100*len(ours) > 120*all {
		t.Errorf("%d of dnadiff's %d are among our %d", found, all, len(ours))
	}
	norm := run(t, testenv.Tool(t, "bcftools"), "norm", "--check-ref", "e", "-f", paths[0], writeFile(t, dir, "all.vcf", vcf))
	if norm.code != 0 || !strings.HasSuffix(norm.stderr, "/0/0/0\n") {
		t.Errorf("bcftools norm: %s", norm.stderr)
	}
}

func TestClosePairsAdviseOnRepeats(t *testing.T) {
	a, b, c, repeat := randomBases(900, 1), randomBases(900, 2), randomBases(900, 3), randomBases(300, 4)
	index := indexOfContigs(t, "one", a+repeat+b+repeat+c, "two", otherBase(a, 400)+otherBase(repeat, 100)+b+repeat+c)
	all := run(t, "sxquery", "variants", index, "--genome=one", "--within=1")
	if all.stdout != "" || !strings.Contains(all.stderr, "50% of the substitutions") || !strings.Contains(all.stderr, "--skip-repeats") {
		t.Errorf("got %+v", all)
	}
	if skipped := run(t, "sxquery", "variants", index, "--genome=one", "--within=1", "--skip-repeats"); skipped.stdout != "one\ttwo\t1\n" || skipped.stderr != "" {
		t.Errorf("got %+v", skipped)
	}
}
