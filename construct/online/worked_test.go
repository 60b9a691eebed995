package online

// These tests work out the example of docs/algorithm.md and look for it in the page.

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/testkit/naive"
)

const workedText, workedQuery = "CATACATG", "ATGCATG"

// pageHas ignores how the page is spaced and wrapped.
func pageHas(t *testing.T, want string) {
	t.Helper()
	page, err := os.ReadFile("../../docs/algorithm.md")
	must(t, err)
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	if !strings.Contains(squeeze(string(page)), squeeze(want)) {
		t.Errorf("the page lacks:\n%s", want)
	}
}

func TestWorkedArray(t *testing.T) {
	text := []byte(workedText)
	p, rows := scanned(t, seq.DNA, text, nil), ""
	for i, extension := range naive.Supermaximal([][]byte{text}) {
		entry := p.Array.Position(i)
		rows += fmt.Sprintf("| %d | %s | %s |\n", entry, extension, naive.Reverse(text[:entry+1]))
	}
	pageHas(t, rows+"Each terminator")
	w := prepended(t, text)
	pageHas(t, fmt.Sprintf("segments, here %d.", w.Count()))
	pageHas(t, "paste -s - "+strings.Trim(fmt.Sprint(w.Positions()), "[]"))
}

// workedHead returns the length and source of the head of a suffix.
func workedHead(p int) (length, source int) {
	for ; ; length++ {
		at := strings.Index(workedText[p+1:], workedText[p:p+length+1])
		if at < 0 {
			return length, source
		}
		source = p + 1 + at
	}
}

func TestWorkedScan(t *testing.T) {
	var rows string
	var all [][]byte
	for p := len(workedText) - 1; p >= 0; p-- {
		length, source := workedHead(p)
		starts, sourceCell := []int{p}, ""
		if length > 0 {
			starts, sourceCell = append(starts, source), fmt.Sprint(source)
		}
		if next, _ := workedHead(max(p-1, 0)); next > length {
			starts = nil
		}
		var marks []string
		for _, start := range starts {
			extension := workedText[start : start+length+1]
			marks, all = append(marks, fmt.Sprint(extension, " ", start+length)), append(all, []byte(extension))
		}
		rows += fmt.Sprintf("| %d | %s | %s | %s | %s |\n", p, workedText[p:], workedText[p:p+length], sourceCell, strings.Join(marks, ", "))
	}
	pageHas(t, rows)
	slices.SortFunc(all, func(a, b []byte) int { return bytes.Compare(naive.Reverse(a), naive.Reverse(b)) })
	pageHas(t, "backwards: `"+string(bytes.Join(all, []byte("`, `")))+"`.")
}

func TestWorkedSearch(t *testing.T) {
	p := scanned(t, seq.DNA, []byte(workedText), nil)
	var rows string
	var mems []search.Match
	for match := (search.Match{}); match.End < len(workedQuery); {
		wanted, entry, shared := workedQuery[match.Start:match.End+1], 0, ""
		for i := range p.Entries() {
			for from := range wanted {
				if e := p.Array.Position(i); strings.HasSuffix(workedText[:e+1], wanted[from:]) && len(wanted)-from > len(shared) {
					entry, shared = e, wanted[from:]
				}
			}
		}
		report := ""
		if shared != wanted {
			mems, report = append(mems, match), fmt.Sprintf("%s at %d", workedQuery[match.Start:match.End], match.Pos)
		}
		match = search.Match{Start: match.End + 1 - len(shared), End: match.End + 1, Pos: entry + 1 - len(shared)}
		for match.End < len(workedQuery) && strings.HasPrefix(workedText[match.Pos:], workedQuery[match.Start:match.End+1]) {
			match.End++
		}
		rows += fmt.Sprintf("| %s | %d | %s | %s | %s |\n", wanted, entry, shared, workedQuery[match.Start:match.End], report)
		if match.End == len(workedQuery) {
			mems = append(mems, match)
			rows += fmt.Sprintf("The query ends there, and `%s` at %d", workedQuery[match.Start:], match.Pos)
		}
	}
	pageHas(t, rows)

	var found search.Results
	searcher := search.New([]*part.Part{p}, search.Options{Forward: true})
	must(t, searcher.MEMs(t.Context(), batchOf(t, seq.DNA, []byte(workedQuery)), 1, &found))
	if !slices.Equal(found.Matches, mems) {
		t.Errorf("the search finds %v, and the page %v", found.Matches, mems)
	}
}
