package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

const buildClean = ">a\nACGTAC\n>b\nGGATCC\n"

type buildCounts struct{ Records, Bases, Segments, Entries, Parts int }

func buildCountsOf(t *testing.T, index string) (counts buildCounts) {
	t.Helper()
	if err := json.Unmarshal([]byte(run(t, "sxquery", "info", "--json", index).ok(t)), &counts); err != nil {
		t.Fatal(err)
	}
	return counts
}

func buildSameBytes(t *testing.T, what, got, want string) {
	t.Helper()
	if !bytes.Equal(readFile(t, got), readFile(t, want)) {
		t.Errorf("%s: the indexes differ", what)
	}
}

// buildGenome returns random records, different for each seed.
func buildGenome(t *testing.T, length, recordLength int, seed int64) []byte {
	t.Helper()
	var fasta bytes.Buffer
	if err := sim.WriteGenome(&fasta, length, recordLength, seed); err != nil {
		t.Fatal(err)
	}
	return fasta.Bytes()
}

// The entries were counted by a separate implementation of the scan.
func TestBuildOfRealGenomes(t *testing.T) {
	for set, want := range map[string]buildCounts{
		"lambda": {1, 48_502, 1, 31_637, 1},
		"ecoli":  {1, 4_639_675, 1, 2_931_336, 1},
		"staph5": {5, 14_163_882, 5, 2_501_221, 1},
		"staph":  {189, 31_220_388, 190, 3_446_534, 1},
		"kleb":   {16, 22_236_592, 17, 7_965_619, 1},
		"chrX":   {1, 66_239_930, 14, 34_735_637, 1},
	} {
		t.Run(set, func(t *testing.T) {
			if testing.Short() && set != "lambda" {
				t.Skip("too long for -short")
			}
			if set == "chrX" && os.Getenv("SX_REQUIRE_DATA") != "1" {
				t.Skip("takes 700 MB; SX_REQUIRE_DATA=1 runs it")
			}
			index := buildIndex(t, testenv.Set(t, set)...)
			if got := buildCountsOf(t, index); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
			if want.Entries < 3_000_000 {
				run(t, "sxquery", "check", index).ok(t)
			}
		})
	}
}

func TestBuildEndsWithASummary(t *testing.T) {
	out := filepath.Join(t.TempDir(), "x.sx")
	r := runIn(t, strings.NewReader(buildClean), "sxbuild", "-o", out)
	chi := naive.Chi([][]byte{[]byte("ACGTAC"), []byte("GGATCC")})
	want := fmt.Sprintf(`^sxbuild: 12 bases, 2 records, 1 genome, χ = %d, index %.1f kB, [\d.]+ s(, peak memory [\d.]+ MB)?\n$`,
		chi, float64(len(readFile(t, out)))/1000)
	if r.ok(t) != "" || !regexp.MustCompile(want).MatchString(r.stderr) {
		t.Errorf("stdout %q, stderr %q", r.stdout, r.stderr)
	}
	if r := runIn(t, strings.NewReader(buildClean), "sxbuild", "-", "-qo", out); r.ok(t)+r.stderr != "" {
		t.Errorf("with -q: stdout %q, stderr %q", r.stdout, r.stderr)
	}
}

func TestBuildNamesGenomes(t *testing.T) {
	dir := t.TempDir()
	file := func(name, content string) string { return writeFile(t, dir, name, content) }
	list := file("list", file("named.fa", ">S#1#c\nACG\n")+"\tmy name\n"+file("plain.fa", ">p\nAC\n")+"\n")
	out := filepath.Join(dir, "x.sx")
	r := runIn(t, strings.NewReader(">s\nA\n"), "sxbuild", "-qo", out, "--list", list,
		file("GCF_000005845.2.fna", ">chr1\nACGT\n>chr1 again\nAC\n>chr1\nA\n"),
		file("x/contigs.fa", ">chr1\nAC\n"), file("y/contigs.fa", ">chr1\nGT\n"),
		file("pan.fa", ">HG002#1#chr1\nAC\n>HG002#2#chr1\nAG\n"), "-")
	r.ok(t)
	want := "chr1\t4\tGCF_000005845.2\nchr1\t2\tGCF_000005845.2\nchr1\t1\tGCF_000005845.2\n" +
		"chr1\t2\tx/contigs\nchr1\t2\ty/contigs\nHG002#1#chr1\t2\tHG002#1\nHG002#2#chr1\t2\tHG002#2\n" +
		"s\t1\tstdin\nS#1#c\t3\tmy name\np\t2\tplain\n"
	if got := run(t, "sxquery", "info", "--records", out).ok(t); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if strings.Count(r.stderr, "\n") != 1 || !strings.Contains(r.stderr, `warning: the name "chr1" occurs twice`) {
		t.Errorf("want one warning, of the repeated name; got %q", r.stderr)
	}
}

func TestBuildEachRecord(t *testing.T) {
	dir := t.TempDir()
	old := buildIndex(t, writeFile(t, dir, "draft.fa", buildClean))
	viruses := writeFile(t, dir, "viruses.fa", ">v1 phage\nACGT\n>S#1#c\nAAC\n")
	list := writeFile(t, dir, "list", writeFile(t, dir, "flu.fa", ">HA\nAC\n>NA\nG\n")+"\tH1N1\n")
	inputExpect(t, "records", inputRecords(t, buildIndex(t, "--each-record", old, viruses, "--list", list)),
		"a\t6\tdraft\nb\t6\tdraft\nv1\t4\tv1\nS#1#c\t3\tS#1#c\nHA\t2\tH1N1\nNA\t1\tH1N1\n")
}

func TestBuildExcludesGenomes(t *testing.T) {
	dir := t.TempDir()
	x, y := writeFile(t, dir, "x.fa", buildClean), writeFile(t, dir, "y z.fa", ">c\nTTGACA\n")
	pan := writeFile(t, dir, "pan.fa", ">S#1#c\nAACC\n>S#2#c\nAAGG\n")
	names := writeFile(t, dir, "names", "\ufeff# bad ones\r\ny z \r\n\r\nS#1\r\ntypo\r\ntypo\r\n")
	want := buildIndex(t, x, writeFile(t, dir, "rest.fa", ">S#2#c\nAAGG\n"))
	out := filepath.Join(dir, "out.sx")
	for _, inputs := range [][]string{{y, x, pan}, {buildIndex(t, x, y, pan)}} {
		inputWarned(t, run(t, "sxbuild", append(inputs, "-o", out, "--exclude", names)...), "to exclude: \"typo\"\n")
		buildSameBytes(t, "without them", out, want)
	}
	run(t, "sxbuild", "-o", out, y, "--exclude", names).fails(t, 1, "no sequence")
	run(t, "sxbuild", "-o", out, x, "--exclude", y).fails(t, 1, y, "not a list of genomes")
	run(t, "sxbuild", "-o", names, x, "--exclude", names).fails(t, 1, "one of the inputs")
}

func TestBuildGivesTheSameBytesEveryWay(t *testing.T) {
	length := 400_000
	if testing.Short() {
		length = 20_000
	}
	dir, population := t.TempDir(), sim.NewPopulation(sim.Random(length, 1), 0.01, 1)
	var files []string
	for i := range 3 {
		fasta := fmt.Sprintf(">chr1 of %d\n%s\n>chr2\n%sNNNacgu\n", i, population.AppendNext(nil), population.AppendNext(nil))
		files = append(files, writeFile(t, dir, fmt.Sprint("g", i, ".fa"), fasta))
	}
	direct := buildIndex(t, append(files, "-t1")...)
	for _, option := range []string{"-t2", "-t7", "--tmp=" + t.TempDir(), "--growth=" + filepath.Join(dir, "g.tsv")} {
		buildSameBytes(t, option, buildIndex(t, append(files, option)...), direct)
	}
	a, b := buildIndex(t, files[:2]...), buildIndex(t, files[2])
	buildSameBytes(t, "merged", buildIndex(t, a, b), direct)

	piped := filepath.Join(dir, "piped.sx")
	runIn(t, bytes.NewReader(readFile(t, a)), "sxbuild", "-o", piped, "-", files[2]).ok(t)
	buildSameBytes(t, "from a pipe", piped, direct)

	run(t, "sxbuild", "-o", a, a, files[2]).ok(t)
	buildSameBytes(t, "added in place", a, direct)
}

func TestBuildTakesTheAlphabetOfAnIndex(t *testing.T) {
	dir := t.TempDir()
	p, q := writeFile(t, dir, "p.faa", ">p\nMKVLEEF\n"), writeFile(t, dir, "q.faa", ">q\nMKVLWEEF\n")
	first := buildIndex(t, "--alphabet=protein", p)
	buildSameBytes(t, "added", buildIndex(t, first, q), buildIndex(t, "--alphabet=protein", p, q))
	dna := buildIndex(t, writeFile(t, dir, "d.fa", buildClean))
	run(t, "sxbuild", "-o", filepath.Join(dir, "x.sx"), dna, first).fails(t, 1, first, "--alphabet protein")
}

// buildLeastMemory asks sxbuild how much memory it needs at least.
func buildLeastMemory(t *testing.T, fasta string) string {
	t.Helper()
	r := run(t, "sxbuild", "-o", filepath.Join(t.TempDir(), "x.sx"), "-m", "1M", fasta)
	r.fails(t, 1, "--memory ")
	return regexp.MustCompile(`--memory (\w+)`).FindStringSubmatch(r.stderr)[1]
}

func TestBuildInPartsOrShardsGivesTheSameIntervals(t *testing.T) {
	if testing.Short() {
		t.Skip("too long for -short")
	}
	dir, shards := t.TempDir(), t.TempDir()
	var files []string
	var all []byte
	for i := range 3 {
		fasta := buildGenome(t, 2_000_000, 100_000, int64(i))
		all = append(all, fasta...)
		files = append(files, writeFile(t, dir, fmt.Sprint("g", i, ".fa"), fasta))
		run(t, "sxbuild", "-o", filepath.Join(shards, fmt.Sprint(i, ".sx")), files[i]).ok(t)
	}
	var reads bytes.Buffer
	if err := (sim.Reads{Count: 300, Length: 200, ErrorRate: 0.03, BothStrands: true, Seed: 1}).WriteFASTA(&reads, all); err != nil {
		t.Fatal(err)
	}
	queries := writeFile(t, dir, "reads.fa", reads.Bytes())

	whole, parts := buildIndex(t, files...), filepath.Join(dir, "parts.sx")
	r := run(t, "sxbuild", append(files, "-o", parts, "--growth", filepath.Join(dir, "g.tsv"), "-m", buildLeastMemory(t, files[0]))...)
	r.ok(t)
	if n := buildCountsOf(t, parts).Parts; n < 2 || !strings.Contains(r.stderr, "several parts") || !strings.Contains(r.stderr, "growth has only") {
		t.Fatalf("%d parts; stderr:\n%s", n, r.stderr)
	}
	run(t, "sxquery", "check", parts).ok(t)
	buildSameBytes(t, "parts joined", buildIndex(t, parts), whole)

	// Matches of 12 bases occur by chance in every part; those of 30 in one place.
	for columns, command := range map[int][]string{3: {"mems", "-l12"}, 8: {"mems", "-l30"}, 2: {"ms"}} {
		rows := func(index string) (rows []string) {
			for _, row := range table(run(t, "sxquery", append(command, index, queries)...).ok(t)) {
				rows = append(rows, strings.Join(row[:columns], " "))
			}
			return rows
		}
		want := rows(whole)
		if len(want) < 300 || !slices.Equal(rows(parts), want) || !slices.Equal(rows(shards), want) {
			t.Errorf("%v: the parts or the shards differ from the %d rows of one index", command, len(want))
		}
	}
}

func TestBuildUsage(t *testing.T) {
	dir := t.TempDir()
	in, out := writeFile(t, dir, "in.fa", buildClean), filepath.Join(dir, "x.sx")
	for word, args := range map[string][]string{
		"--output":  {in},
		"stdout":    {"-o", "-", in},
		"--threads": {"-o", out, "-t0", in},
		"16G":       {"-o", out, "-m", "lots", in},
		"protein":   {"-o", out, "--alphabet", "rna", in},
		".svg":      {"-o", out, "--growth", "g.png", in},
		"once":      {"-o", out, "-", "-"},
	} {
		run(t, "sxbuild", args...).fails(t, 2, word)
	}
}

// Stdin never ends here, so a refusal that came after work would not come.
func TestBuildRefusesBeforeAnyWork(t *testing.T) {
	dir := t.TempDir()
	in, old := writeFile(t, dir, "in.fa", buildClean), writeFile(t, dir, "old.sx", "the older index")
	list, stump := writeFile(t, dir, "list.tsv", in+"\n"), writeFile(t, dir, "stump.sx", "")
	missing := filepath.Join(dir, "missing")
	for _, c := range []struct{ args, words []string }{
		{[]string{"-o", old, missing}, []string{missing}},
		{[]string{"-o", old, "--list", missing}, []string{missing}},
		{[]string{"-o", old, t.TempDir()}, []string{"folder has no sequence"}},
		{[]string{"-o", old, stump}, []string{stump, "empty"}},
		{[]string{"-o", old, "--tmp", missing}, []string{missing, "scratch"}},
		{[]string{"-o", old, "-m", "1K"}, []string{"least", "--memory"}},
		{[]string{"-o", old, "--growth", filepath.Join(missing, "g.tsv")}, []string{"cannot write", "g.tsv"}},
		{[]string{"-o", old, "--list", list, "--growth", list}, []string{list, "one of the inputs"}},
		{[]string{"-o", filepath.Join(missing, "x.sx")}, []string{"cannot write", missing}},
		{[]string{"-o", dir}, []string{"cannot write", "folder"}},
		{[]string{"-o", dir + "/./in.fa", in}, []string{"in.fa", "one of the inputs"}},
		{[]string{"-o", list, "--list", list}, []string{list, "one of the inputs"}},
	} {
		cmd := command(t, "sxbuild", append(c.args, "-")...)
		if _, err := cmd.StdinPipe(); err != nil {
			t.Fatal(err)
		}
		runCmd(t, cmd).fails(t, 1, c.words...)
		if left, _ := os.ReadDir(dir); len(left) != 4 || string(readFile(t, old)) != "the older index" || string(readFile(t, in)) != buildClean {
			t.Fatalf("%v changed the folder: %v", c.args, left)
		}
	}
}
