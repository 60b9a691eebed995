package e2e

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
)

// The files in testdata were made from simulated sequence: v1 by the first release,
// v2 when that version was settled. They are never made again: every release must
// read them as they are.
func TestFrozenIndexesStillOpen(t *testing.T) {
	for _, c := range []struct{ index, alphabet, input string }{
		{"v1/dna", "dna", "v1/dna.fa"},
		{"v1/parts", "dna", "v1/dna.fa"},
		{"v1/protein", "protein", "v1/protein.fa"},
		{"v1/bytes", "bytes", "v1/bytes.txt"},
		{"v2/drafts", "dna", "v2/drafts.fa"},
		{"v2/oriented", "dna", "v2/drafts.fa"},
		{"v2/parts", "dna", "v2/drafts.fa"},
		{"v2/protein", "protein", "v1/protein.fa"},
		{"v2/bytes", "bytes", "v1/bytes.txt"},
	} {
		t.Run(c.index, func(t *testing.T) {
			stem := strings.TrimSuffix(c.input, filepath.Ext(c.input))
			m := &searchModel{alphabet: c.alphabet, index: frozen(c.index + ".sx"), queryFile: frozen(stem + ".queries")}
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

			m.readFrozen(t, filepath.Base(stem), input)
			for command, flags := range map[string][]string{"mems": {"-l", "12"}, "find": nil} {
				rows, answers := table(m.search(t, command, flags...)), table(string(readFile(t, frozen(stem+"."+command))))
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

func frozen(name string) string { return filepath.Join("testdata", name) }

func TestFrozenCopiesGiveEveryOccurrence(t *testing.T) {
	for _, index := range []string{"v2/drafts.sx", "v2/oriented.sx", "v2/parts.sx"} {
		got := run(t, "sxquery", "count", frozen(index), frozen("v2/drafts.queries")).ok(t)
		checkText(t, index, got, string(readFile(t, frozen("v2/drafts.count"))))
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
