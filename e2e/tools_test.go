package e2e

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

func TestExtractEqualsSamtools(t *testing.T) {
	samtools, random := testenv.Tool(t, "samtools"), rand.New(rand.NewPCG(1, 1))
	records := seqsOfText("", testenv.Read(t, testenv.Set(t, "lambda")...))
	for _, r := range newSearchModel(t, "dna", 1).records {
		if r.letters != "" { // samtools does not know empty records
			r.name = r.genome + "#1#" + r.name
			r.header = r.name + " comment"
			records = append(records, r)
		}
	}
	fasta := writeFile(t, t.TempDir(), "all.fa", fastaOfSeqs(records, 70))
	regions := []string{records[0].name + ":1,001-2,000"}
	for _, r := range records {
		n := len(r.letters)
		for _, span := range []string{"", ":", ":1-1", ":7", ":7-", ":-60", fmt.Sprintf(":%d-%d", n, n+9), fmt.Sprint(":", n+5)} {
			regions = append(regions, r.name+span, "{"+r.name+"}"+span)
		}
		for range 50 {
			from := 1 + random.IntN(n)
			regions = append(regions, fmt.Sprintf("%s:%d-%d", r.name, from, from+random.IntN(min(300, n-from+1))))
		}
	}
	checkText(t, "regions",
		run(t, "sxquery", append([]string{"extract", buildIndex(t, fasta)}, regions...)...).ok(t),
		run(t, samtools, append([]string{"faidx", fasta}, regions...)...).ok(t))
}

func TestGapsAreBedtoolsComplement(t *testing.T) {
	bedtools, m, dir := testenv.Tool(t, "bedtools"), newSearchModel(t, "dna", 2), t.TempDir()
	var sizes, want strings.Builder
	for _, q := range m.queries {
		if q.letters != "" {
			fmt.Fprintf(&sizes, "%s\t%d\n", q.name, len(q.letters))
		}
	}
	// Merging reads the gaps, header and all, and drops their fourth column.
	gaps := writeFile(t, dir, "gaps.bed", m.search(t, "mems", "--gap", "1", "--header"))
	for _, row := range table(m.search(t, "mems")) {
		fmt.Fprintln(&want, strings.Join(row[:3], "\t"))
	}
	checkText(t, "gaps",
		run(t, bedtools, "merge", "-i", gaps).ok(t),
		run(t, bedtools, "complement", "-i", writeFile(t, dir, "mems.bed", want.String()), "-g", writeFile(t, dir, "sizes", sizes.String())).ok(t))
}

func TestJqTurnsJSONLIntoOurTSV(t *testing.T) {
	jq, m := testenv.Tool(t, "jq"), newSearchModel(t, "dna", 3)
	for _, args := range [][]string{{"find"}, {"mems"}, {"mems", "--gap", "1"}, {"mems", "--cov"}, {"ms"}} {
		jsonl := m.search(t, args[0], append(args[1:], "--format", "jsonl")...)
		got := runIn(t, strings.NewReader(jsonl), jq, "-r", `[.[] | if type == "array" then join(",") else . // "*" end] | @tsv`)
		checkText(t, strings.Join(args, " "), got.ok(t), m.search(t, args[0], args[1:]...))
	}
}

func TestMiniasmReadsPAF(t *testing.T) {
	m := newSearchModel(t, "dna", 4)
	text := m.search(t, "mems", "--format", "paf")
	paf, rows := writeFile(t, t.TempDir(), "mems.paf", text), strings.Count(text, "\n")

	r := run(t, testenv.Tool(t, "miniasm"), "-m", "1", "-s", "1", "-p", "bed", paf)
	r.ok(t)
	if want := fmt.Sprintf("read %d hits; stored %d hits", rows, 2*rows); !strings.Contains(r.stderr, want) {
		t.Errorf("miniasm does not say %q:\n%s", want, r.stderr)
	}

	t.Run("minidot", func(t *testing.T) {
		minidot, err := exec.LookPath("minidot")
		if err != nil {
			t.Skip("minidot is part of miniasm's source, but not of Debian's package")
		}
		plot := run(t, minidot, "-m", "1", "-s", "1", paf).ok(t)
		if lines := strings.Count(plot, " L\n"); lines != rows {
			t.Errorf("the plot has %d lines for %d matches", lines, rows)
		}
	})
}

// bwa indexes a text and its other strand as one string, so its matches can run
// past a record's end. Lambda has no N, which bwa would replace at random.
func TestMEMsEqualBwaFastmap(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	bwa, m := testenv.Tool(t, "bwa"), debianModel(t, "lambda", "reads_1")
	fasta := writeFile(t, t.TempDir(), "lambda.fa", fastaOfSeqs(m.records, 60))
	run(t, bwa, "index", fasta).ok(t)

	ours := map[string][][2]int{}
	for _, row := range table(m.search(t, "mems")) {
		ours[row[0]] = append(ours[row[0]], [2]int{intColumn(t, row[1]), intColumn(t, row[2])})
	}
	theirs, read := map[string][][2]int{}, ""
	for _, row := range table(run(t, bwa, "fastmap", "-l", "19", fasta, m.queryFile).ok(t)) {
		switch row[0] {
		case "SQ":
			read = row[1]
		case "EM":
			theirs[read] = append(theirs[read], [2]int{intColumn(t, row[1]), intColumn(t, row[2])})
		}
	}

	genome := m.fold(m.records[0].letters)
	other := naive.ReverseComplement(genome)
	pastTheEnd := 0
	for _, q := range m.queries {
		if slices.Equal(ours[q.name], theirs[q.name]) {
			continue
		}
		// Each difference must be just what joining the strands makes.
		query := m.fold(q.letters)
		if joined := naive.MEMs([][]byte{slices.Concat(genome, other)}, query, 19, false); !slices.Equal(theirs[q.name], joined) ||
			!slices.Equal(ours[q.name], naive.MEMs([][]byte{genome}, query, 19, true)) {
			t.Fatalf("%s: we give %v, bwa %v", q.name, ours[q.name], theirs[q.name])
		}
		pastTheEnd++
	}
	if pastTheEnd != 14 {
		t.Errorf("%d reads run past the genome's end in bwa, want 14", pastTheEnd)
	}
}
