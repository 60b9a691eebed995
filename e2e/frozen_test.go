package e2e

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
)

// The files in testdata/v1 were written by the first release, from simulated
// sequence. They are never made again: every release must read them as they are.
func TestVersion1IndexesStillOpen(t *testing.T) {
	for _, c := range []struct{ index, alphabet, input string }{
		{"dna", "dna", "dna.fa"},
		{"parts", "dna", "dna.fa"},
		{"protein", "protein", "protein.fa"},
		{"bytes", "bytes", "bytes.txt"},
	} {
		t.Run(c.index, func(t *testing.T) {
			frozen := func(name string) string { return filepath.Join("testdata", "v1", name) }
			m := &searchModel{alphabet: c.alphabet, index: frozen(c.index + ".sx"), queryFile: frozen(c.alphabet + ".queries")}
			input := readFile(t, frozen(c.input))
			run(t, "sxquery", "check", m.index).ok(t)
			if got := run(t, "sxquery", "extract", m.index).ok(t); got != string(input) {
				t.Errorf("extract gave %.200q", got)
			}

			var got, want map[string]any
			if err := json.Unmarshal([]byte(run(t, "sxquery", "info", "--json", m.index).ok(t)), &got); err != nil {
				t.Fatal(err)
			}
			if err := json.Unmarshal(readFile(t, frozen(c.index+".json")), &want); err != nil {
				t.Fatal(err)
			}
			for field := range want {
				if got[field] != want[field] {
					t.Errorf("%s is %v, want %v", field, got[field], want[field])
				}
			}

			m.readFrozen(t, strings.TrimSuffix(c.input, filepath.Ext(c.input)), input)
			for command, flags := range map[string][]string{"mems": {"-l", "12"}, "find": nil} {
				rows, answers := table(m.search(t, command, flags...)), table(string(readFile(t, frozen(c.alphabet+"."+command))))
				for _, row := range answers {
					row[0] = unescapeColumn(t, row[0])
				}
				checkColumns(t, rows, answers)
				m.checkPlaces(t, rows)
			}
			var mems [][]string
			for _, q := range m.queries {
				for _, match := range naive.MEMs(m.segments(), m.fold(q.letters), 12, c.alphabet == "dna") {
					mems = append(mems, []string{q.name, fmt.Sprint(match[0]), fmt.Sprint(match[1])})
				}
			}
			checkColumns(t, table(m.search(t, "mems", "-l", "12")), mems)

			// It also serves as an input.
			if got := run(t, "sxquery", "extract", buildIndex(t, "--alphabet", c.alphabet, m.index)).ok(t); got != string(input) {
				t.Errorf("an index built from it gave %.200q", got)
			}
		})
	}
}

// readFrozen gives the model the records of a fixture's one input, and its queries.
func (m *searchModel) readFrozen(t *testing.T, genome string, input []byte) {
	queries := readFile(t, m.queryFile)
	if m.alphabet == "bytes" {
		m.records = []namedSeq{{genome, genome, genome, string(input)}}
		for line := range strings.SplitSeq(strings.TrimSuffix(string(queries), "\n"), "\n") {
			m.queries = append(m.queries, namedSeq{name: line, letters: line})
		}
		return
	}
	m.records, m.queries = seqsOfText(genome, input), seqsOfText("", queries)
	for i, r := range m.records {
		if at := strings.LastIndexByte(r.name, '#'); at >= 0 {
			m.records[i].genome = r.name[:at]
		}
	}
}
