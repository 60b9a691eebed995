package e2e

import (
	"bytes"
	"fmt"
	"index/suffixarray"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

func TestSearchesEqualBruteForce(t *testing.T) {
	for seed, c := range []struct {
		alphabet string
		flags    []string
	}{{"dna", nil}, {"dna", []string{"--forward"}}, {"protein", nil}, {"bytes", nil}} {
		t.Run(fmt.Sprint(c.alphabet, c.flags), func(t *testing.T) {
			m := newSearchModel(t, c.alphabet, uint64(seed))
			both := c.alphabet == "dna" && c.flags == nil
			search := func(command string, flags ...string) [][]string {
				rows := table(m.search(t, command, append(flags, c.flags...)...))
				if len(rows) > 0 && len(rows[0]) == 8 {
					m.checkPlaces(t, rows)
					if reverse := slices.ContainsFunc(rows, func(row []string) bool { return row[3] == "-" }); reverse != both {
						t.Errorf("%s %v: matches on the reverse strand: %v", command, flags, reverse)
					}
				}
				return rows
			}
			want := bruteForceRows(m, both)
			for _, args := range []string{"find", "find --prefix", "ms", "mems", "mems -l 1", "mems -l 12", "mems -l 12 --gap 3", "mems -l 12 --cov"} {
				t.Log(args)
				words := strings.Fields(args)
				checkColumns(t, search(words[0], words[1:]...), want[args])
			}
		})
	}
}

// bruteForceRows returns the first columns that each command must print.
func bruteForceRows(m *searchModel, both bool) map[string][][]string {
	want, segments := map[string][][]string{}, m.segments()
	for _, q := range m.queries {
		add := func(args string, numbers ...int) { want[args] = append(want[args], numberRow(q.name, numbers...)) }
		query := m.fold(q.letters)
		lengths := naive.MatchLengths(segments, query, both)
		want["ms"] = append(want["ms"], []string{q.name, strings.ReplaceAll(strings.Trim(fmt.Sprint(lengths), "[]"), " ", ",")})

		prefix := append(lengths, 0)[0]
		add("find --prefix", 0, prefix)
		if prefix < len(query) {
			prefix = 0
		}
		add("find", 0, prefix)

		covered := make([]bool, len(query))
		for args, minLength := range map[string]int{"mems": 19, "mems -l 1": 1, "mems -l 12": 12} {
			for _, mem := range naive.MEMs(segments, query, minLength, both) {
				add(args, mem[0], mem[1])
				for i := mem[0]; i < mem[1] && minLength == 12; i++ {
					covered[i] = true
				}
			}
		}
		count, from := 0, 0
		for i, isCovered := range append(covered, true) {
			if isCovered {
				if i-from >= 3 {
					add("mems -l 12 --gap 3", from, i, len(query))
				}
				count, from = count+1, i+1
			}
		}
		add("mems -l 12 --cov", len(query), count-1)
	}
	return want
}

func TestFolderIsOneCollection(t *testing.T) {
	m := newSearchModel(t, "dna", 7)
	whole := m.index
	m.index = t.TempDir()
	for i, file := range m.files {
		run(t, "sxbuild", "-q", "-o", filepath.Join(m.index, fmt.Sprint(i, ".sx")), file).ok(t)
	}
	want := bruteForceRows(m, true)
	for _, args := range []string{"find", "find --prefix", "mems -l 1", "mems"} {
		words := strings.Fields(args)
		rows := table(m.search(t, words[0], words[1:]...))
		checkColumns(t, rows, want[args])
		m.checkPlaces(t, rows)
	}
	checkText(t, "extract", run(t, "sxquery", "extract", m.index).ok(t), run(t, "sxquery", "extract", whole).ok(t))
	if info := run(t, "sxquery", "info", "--json", m.index).ok(t); !strings.Contains(info, `"chi": null`) || !strings.Contains(info, `"parts": 3`) {
		t.Errorf("info on a folder of three: %s", info)
	}
}

// A short -l sends a long query through windows, and a long -l does not.
func TestLongQueryGivesTheSameMatchesInWindows(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	genome := sim.Random(1_300_000, 1)
	query := slices.Concat(genome[:900_000], []byte("NN"), naive.ReverseComplement(genome), genome[:500_000])
	for at := 0; at < 800_000; at += 1001 {
		query[at] = 'A'
	}
	dir := t.TempDir()
	m := &searchModel{
		alphabet: "dna",
		records:  []namedSeq{{"g", "g", "g", string(genome)}},
		queries:  []namedSeq{{"", "a", "a", string(genome[:50])}, {"", "long", "long", string(query)}, {"", "z", "z", string(genome[9:99])}},
	}
	m.index = buildIndex(t, writeFile(t, dir, "g.fa", fastaOfSeqs(m.records, 80)))
	m.queryFile = writeFile(t, dir, "q.fa", fastaOfSeqs(m.queries, 80))

	rows := table(m.search(t, "mems", "-l", "5"))
	m.checkPlaces(t, rows)
	var want [][]string
	for _, row := range rows {
		if intColumn(t, row[2])-intColumn(t, row[1]) >= 30 {
			want = append(want, row[:3])
		}
	}
	checkColumns(t, table(m.search(t, "mems", "-l", "30")), want)

	lengths := strings.Split(table(m.search(t, "ms"))[1][1], ",")
	if len(lengths) != len(query) {
		t.Fatalf("%d statistics for %d bases", len(lengths), len(query))
	}
	for _, row := range want[1 : len(want)-1] {
		if start, end := intColumn(t, row[1]), intColumn(t, row[2]); intColumn(t, lengths[start]) != end-start {
			t.Errorf("the statistic at the start of %v is %s", row, lengths[start])
		}
	}
}

// debianModel indexes one of the named sets of genomes, and reads another as queries.
func debianModel(t *testing.T, genomes, queries string) *searchModel {
	t.Helper()
	m := &searchModel{alphabet: "dna", files: testenv.Set(t, genomes), queryFile: testenv.Set(t, queries)[0]}
	for _, file := range m.files {
		genome := strings.TrimSuffix(filepath.Base(file), ".gz")
		m.records = append(m.records, seqsOfText(strings.TrimSuffix(genome, filepath.Ext(genome)), testenv.Read(t, file))...)
	}
	m.queries = seqsOfText("", testenv.Read(t, m.queryFile))
	m.index = buildIndex(t, m.files...)
	return m
}

// The wanted figures are those of ropebwt3 mem.
func TestMEMsOfRealGenomes(t *testing.T) {
	for _, c := range []struct {
		genomes, queries     string
		minLength, rows, sum int
	}{
		{"lambda", "reads_1", 19, 16905, 955901},
		{"lambda", "longreads", 19, 25983, 1880650},
		{"ecoli", "DH1", 31, 294, 4640208},
		{"staph5", "usa300_contigs", 31, 406, 2888114},
	} {
		t.Run(c.queries, func(t *testing.T) {
			if testing.Short() && c.queries != "reads_1" {
				t.Skip("short run")
			}
			m := debianModel(t, c.genomes, c.queries)
			output := m.search(t, "mems", "-l", strconv.Itoa(c.minLength), "-t", "1")
			rows := table(output)
			if sum := m.checkPlaces(t, rows); len(rows) != c.rows || sum != c.sum {
				t.Errorf("%d rows of %d bases in all, want %d of %d", len(rows), sum, c.rows, c.sum)
			}
			for _, threads := range []string{"2", "7"} {
				checkText(t, "output of "+threads+" threads", m.search(t, "mems", "-l", strconv.Itoa(c.minLength), "-t", threads), output)
			}
		})
	}
}

func TestRealProteome(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	dolphin := testenv.File(t, "plast-example", "tursiops.fa.gz")
	m := &searchModel{alphabet: "protein", queryFile: testenv.File(t, "plast-example", "query.fa.gz")}
	m.records = seqsOfText("tursiops", testenv.Read(t, dolphin))
	m.queries = seqsOfText("", testenv.Read(t, m.queryFile))
	if os.Getenv("SX_REQUIRE_DATA") != "1" { // CI has the time for all of it
		m.records = m.records[:1500]
		dolphin = writeFile(t, t.TempDir(), "tursiops.fa", fastaOfSeqs(m.records, 60))
	}
	m.index = buildIndex(t, "--alphabet", "protein", dolphin)
	const minLength = 8
	rows := table(m.search(t, "mems", "-l", strconv.Itoa(minLength)))
	m.checkPlaces(t, rows)

	// The standard library's suffix array stands in for brute force at this size.
	oracle := suffixarray.New(bytes.Join(m.segments(), []byte{0}))
	var want [][]string
	for _, q := range m.queries {
		query, end := m.fold(q.letters), 0
		for start := range query {
			reach := max(start, end)
			for reach < len(query) && oracle.Lookup(query[start:reach+1], 1) != nil {
				reach++
			}
			if reach > end && reach-start >= minLength {
				want = append(want, numberRow(q.name, start, reach))
			}
			end = reach
		}
	}
	checkColumns(t, rows, want)
	checkText(t, "the proteome", run(t, "sxquery", "extract", m.index).ok(t), fastaOfSeqs(m.records, 60))
}
