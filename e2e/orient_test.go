package e2e

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/words"
)

// orientDrafts returns a genome and three drafts of it, whose contigs lie on either
// strand and have Ns, other codes, lower case and U.
func orientDrafts(t *testing.T) *searchModel {
	rng, dir := rand.New(rand.NewPCG(1, 13)), t.TempDir()
	genome := words.Random(rng, words.DNA, 20_000)
	m := &searchModel{alphabet: "dna"}
	for g, size := range []int{len(genome), 900, 3000, 9000} {
		var records []namedSeq
		for contig := range slices.Chunk(slices.Clone(genome), size) {
			if g > 0 && rng.IntN(2) == 0 {
				contig = naive.ReverseComplement(contig)
			}
			for range g * len(contig) / 1000 {
				copy(contig[rng.IntN(len(contig)):], []string{"A", "C", "NNN", "R", "acgt", "uU"}[rng.IntN(6)])
			}
			name := fmt.Sprint("g", g, "c", len(records))
			records = append(records, namedSeq{fmt.Sprint("g", g), name, name, string(contig)})
			at := rng.IntN(len(contig) - 100)
			m.queries = append(m.queries, namedSeq{name: "q" + name, header: "q" + name, letters: string(contig[at:][:10+rng.IntN(90)])})
		}
		records = append(records, namedSeq{records[0].genome, fmt.Sprint("gap", g), fmt.Sprint("gap", g), "NN"})
		m.records = append(m.records, records...)
		m.files = append(m.files, writeFile(t, dir, records[0].genome+".fa", fastaOfSeqs(records, 60)))
	}
	m.queryFile = writeFile(t, dir, "queries.fa", fastaOfSeqs(m.queries, 60))
	m.index = buildIndex(t, append([]string{"--orient"}, m.files...)...)
	return m
}

func TestOrientedIndexGivesTheSameAnswers(t *testing.T) {
	m := orientDrafts(t)
	plain := *m
	plain.index = buildIndex(t, m.files...)
	if got, without := buildCountsOf(t, m.index).Entries, buildCountsOf(t, plain.index).Entries; 3*got > 2*without {
		t.Errorf("%d entries, and %d without --orient", got, without)
	}
	run(t, "sxquery", "check", m.index).ok(t)
	for _, command := range [][]string{{"locate"}, {"locate", "-m1"}, {"count"}, {"genomes"}, {"ms"}, {"mems", "--all"}, {"mems", "--maxmatch"}} {
		checkText(t, fmt.Sprint(command), m.search(t, command[0], command[1:]...), plain.search(t, command[0], command[1:]...))
	}
	for _, command := range []string{"find", "mems"} {
		rows, want := table(m.search(t, command)), table(plain.search(t, command))
		for i := range want {
			want[i] = want[i][:3]
		}
		checkColumns(t, rows, want)
		m.checkPlaces(t, rows)
	}
	run(t, "sxquery", "find", m.index, "-pACGT", "--forward").fails(t, 2, "--forward")
}

func TestOrientedIndexGivesItsInputBack(t *testing.T) {
	m := orientDrafts(t)
	checkText(t, "extract", run(t, "sxquery", "extract", m.index).ok(t), fastaOfSeqs(m.records, 60))
	args, want := []string{"extract", "--width=0", m.index}, []string{}
	for i, r := range m.records {
		from, to := i%len(r.letters), min(40*i+41, len(r.letters))
		args, want = append(args, fmt.Sprintf("%s:%d-%d", r.name, from+1, to)), append(want, r.letters[from:to])
	}
	got := slices.DeleteFunc(strings.Fields(run(t, "sxquery", args...).ok(t)), func(line string) bool { return line[0] == '>' })
	if !slices.Equal(got, want) {
		t.Error("the regions differ from the input's")
	}
}

func TestAddingKeepsAnIndexOriented(t *testing.T) {
	m := orientDrafts(t)
	grown := filepath.Join(t.TempDir(), "x.sx")
	run(t, "sxbuild", "-t1", "--orient", "-o", grown, m.files[0], m.files[1]).ok(t)
	run(t, "sxbuild", "-t3", "-o", grown, grown, m.files[2], m.files[3]).ok(t)
	buildSameBytes(t, "added to", grown, m.index)
	buildSameBytes(t, "oriented later", buildIndex(t, "--orient", buildIndex(t, m.files...)), m.index)
}
