package e2e

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
)

// A namedSeq is a record as a test knows it, without sx's help.
type namedSeq struct{ genome, name, header, letters string }

func fastaOfSeqs(records []namedSeq, width int) string {
	var text strings.Builder
	for _, r := range records {
		fmt.Fprintf(&text, ">%s\n", r.header)
		for at := 0; at < len(r.letters); at += width {
			text.WriteString(r.letters[at:min(at+width, len(r.letters))] + "\n")
		}
	}
	return text.String()
}

// seqsOfText parses clean FASTA, or FASTQ of four lines a record.
func seqsOfText(genome string, text []byte) []namedSeq {
	var records []namedSeq
	add := func(header, letters string) {
		records = append(records, namedSeq{genome, strings.Fields(header)[0], header, letters})
	}
	if text[0] == '@' {
		for lines := strings.Split(string(text), "\n"); len(lines) >= 4; lines = lines[4:] {
			add(lines[0][1:], lines[1])
		}
		return records
	}
	for record := range strings.SplitSeq(string(text[1:]), "\n>") {
		header, lines, _ := strings.Cut(record, "\n")
		add(header, strings.ReplaceAll(lines, "\n", ""))
	}
	return records
}

// A searchModel is an indexed collection, with queries for it.
type searchModel struct {
	alphabet         string
	records, queries []namedSeq
	files            []string // one for each genome
	index, queryFile string
}

// fold spells letters as they are compared.
func (m *searchModel) fold(letters string) []byte {
	switch m.alphabet {
	case "dna":
		return []byte(strings.ReplaceAll(strings.ToUpper(letters), "U", "T"))
	case "protein":
		return []byte(strings.ToUpper(letters))
	}
	return []byte(letters)
}

func (m *searchModel) segments() [][]byte {
	outside := map[string]func(rune) bool{
		"dna":     func(r rune) bool { return !strings.ContainsRune("ACGT", r) },
		"protein": func(r rune) bool { return r == 'X' || r == '*' },
		"bytes":   func(rune) bool { return false },
	}[m.alphabet]
	var segments [][]byte
	for _, r := range m.records {
		segments = append(segments, bytes.FieldsFunc(m.fold(r.letters), outside)...)
	}
	return segments
}

// newSearchModel indexes three genomes that are edited copies of one text, and
// draws queries from it. Every genome has a record chr1.
func newSearchModel(t *testing.T, alphabet string, seed uint64) *searchModel {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 6))
	plain, odd := "ACGT", "NNRacgtU"
	switch alphabet {
	case "protein":
		plain, odd = "ACDEFGHIKLMNPQRSTVWY", "XXUBdelw"
	case "bytes":
		plain, odd = "ab>@ \"\\\t\x00\xff", "AB#;\x1b\xc3\xa9"
	}
	founder := make([]byte, 900)
	for i := range founder {
		founder[i] = plain[random.IntN(len(plain))]
	}
	copy(founder[600:], founder[100:250])
	piece := func(length, edits int) string {
		text := bytes.Clone(founder[random.IntN(len(founder)-length):][:length])
		if alphabet == "dna" && random.IntN(3) == 0 {
			text = naive.ReverseComplement(text)
		}
		for range edits {
			text[random.IntN(length)] = (plain + odd)[random.IntN(len(plain+odd))]
		}
		return string(text)
	}

	m, dir := &searchModel{alphabet: alphabet}, t.TempDir()
	for _, genome := range []string{"ga", "gb", "gc"} {
		records := []namedSeq{
			{genome, "chr1", "chr1 of " + genome, piece(700, 8)},
			{genome, genome + "-empty", genome + "-empty", ""},
			{genome, genome + "-plasmid", genome + "-plasmid\tcircular", piece(120, 2)},
		}
		content := fastaOfSeqs(records, 70)
		if alphabet == "bytes" {
			content = piece(700, 8) + "\n" + piece(120, 2) + "\r\n"
			records = []namedSeq{{genome, genome, genome, content}}
		}
		m.records = append(m.records, records...)
		m.files = append(m.files, writeFile(t, dir, genome, content))
	}
	m.index = buildIndex(t, append([]string{"--alphabet", alphabet}, m.files...)...)

	var lines strings.Builder
	for i := range 80 {
		name, letters := fmt.Sprint("q", i), piece(1+random.IntN(150), i%4)
		if alphabet == "bytes" {
			name = letters
			lines.WriteString(letters + "\n")
		}
		m.queries = append(m.queries, namedSeq{name: name, header: name + " comment", letters: letters})
	}
	if alphabet != "bytes" {
		m.queries = append(m.queries, namedSeq{name: "none", header: "none"}, namedSeq{name: "N", header: "N", letters: odd[:2]})
		lines.WriteString(fastaOfSeqs(m.queries, 80))
	}
	m.queryFile = writeFile(t, dir, "queries", lines.String())
	return m
}

// search runs a search for the model's queries and returns its output.
func (m *searchModel) search(t *testing.T, command string, flags ...string) string {
	t.Helper()
	return run(t, "sxquery", append([]string{command, m.index, m.queryFile}, flags...)...).ok(t)
}

func intColumn(t *testing.T, column string) int {
	t.Helper()
	n, err := strconv.Atoi(column)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// unescapeColumn reads a name back from tab-separated output.
func unescapeColumn(t *testing.T, column string) string {
	t.Helper()
	name, err := strconv.Unquote(`"` + strings.ReplaceAll(column, `"`, `\"`) + `"`)
	if err != nil {
		t.Fatalf("column %q: %v", column, err)
	}
	return name
}

// checkPlaces checks that each row's place in a record spells its stretch of
// the query, and returns the sum of their lengths.
func (m *searchModel) checkPlaces(t *testing.T, rows [][]string) (sum int) {
	t.Helper()
	queries, records := map[string][]byte{}, map[[2]string][]byte{}
	for _, q := range m.queries {
		queries[q.name] = m.fold(q.letters)
	}
	for _, r := range m.records {
		records[[2]string{r.name, r.genome}] = m.fold(r.letters)
	}
	for _, row := range rows {
		if len(row) != 8 {
			t.Fatalf("row %q has %d columns", row, len(row))
		}
		if strings.Join(row[1:], " ") == "0 0 * * 0 0 *" {
			continue
		}
		want := queries[unescapeColumn(t, row[0])][intColumn(t, row[1]):intColumn(t, row[2])]
		got := records[[2]string{row[4], row[7]}][intColumn(t, row[5]):intColumn(t, row[6])]
		if row[3] == "-" {
			got = naive.ReverseComplement(got)
		}
		if len(want) == 0 || !bytes.Equal(got, want) {
			t.Fatalf("row %q: the place spells %.80q, the query %.80q", row, got, want)
		}
		sum += len(want)
	}
	return sum
}

// checkColumns compares the first columns of rows, the name unescaped, with
// the wanted ones.
func checkColumns(t *testing.T, got, want [][]string) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		row := append([]string{unescapeColumn(t, got[i][0])}, got[i][1:len(want[i])]...)
		if fmt.Sprintf("%q", row) != fmt.Sprintf("%q", want[i]) {
			t.Fatalf("row %d is %q, want %q", i, row, want[i])
		}
	}
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%d rows, want %d and more than none", len(got), len(want))
	}
}

func numberRow(name string, numbers ...int) []string {
	row := []string{name}
	for _, n := range numbers {
		row = append(row, strconv.Itoa(n))
	}
	return row
}

func checkText(t *testing.T, what, got, want string) {
	t.Helper()
	if got == want {
		return
	}
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(at-60, 0)
	t.Errorf("%s differs at byte %d:\n got %.200q\nwant %.200q", what, at, got[from:], want[from:])
}
