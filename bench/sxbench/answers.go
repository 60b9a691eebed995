package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A match is a stretch of a query, half-open, and its place if the tool gives one.
type match struct {
	start, end int
	record     string // empty for a place in the joined text
	at         int
	reverse    bool
	count      int  // occurrences, or mismatches
	weak       bool // a peer's alignment of under 90% identity
}

// answers holds the matches of each query that has any.
type answers map[string][]match

func (m match) within(outer match) bool { return outer.start <= m.start && m.end <= outer.end }

func (m match) compare(o match) int {
	if m.start != o.start || m.at != o.at {
		return cmp.Or(cmp.Compare(m.start, o.start), cmp.Compare(m.at, o.at))
	}
	return cmp.Or(strings.Compare(m.record, o.record), strings.Compare(strconv.FormatBool(m.reverse), strconv.FormatBool(o.reverse)), cmp.Compare(m.count, o.count))
}

func (m match) String() string { return fmt.Sprintf("%d-%d", m.start, m.end) }

// answersOf reads what a search has just written.
func (h *harness) answersOf(s search) (answers, error) {
	text, err := os.ReadFile(cmp.Or(s.output, h.stdout()))
	if err != nil {
		return nil, err
	}
	return parseAnswers(string(text), s.parse)
}

func (a answers) rows() (n int) {
	for _, matches := range a {
		n += len(matches)
	}
	return n
}

// agree checks that a peer has the same intervals as we do. One that joins
// records sees a few matches that are not in the collection: in up to 1% of the
// queries it may differ, so long as its matches contain ours.
func agree(ours, theirs answers, queries int, joinsRecords bool) (verdict string, err error) {
	differing := 0
	for i := range queries {
		name := "r" + strconv.Itoa(i)
		a, b := ours[name], theirs[name]
		if slices.EqualFunc(a, b, func(x, y match) bool { return x.start == y.start && x.end == y.end }) {
			continue
		}
		differing++
		lost := slices.ContainsFunc(a, func(m match) bool { return !slices.ContainsFunc(b, m.within) })
		if !joinsRecords || lost || differing > (queries+99)/100 {
			return "", fmt.Errorf("the answers differ: query %s has %v, but %v in sx", name, b, a)
		}
	}
	if differing > 0 {
		return fmt.Sprintf("same intervals, but longer or more in %d queries", differing), nil
	}
	return "same intervals", nil
}

// identical checks that a peer has our matches, with their counts and places, and no others.
func identical(ours, theirs answers) error {
	for _, either := range []answers{ours, theirs} {
		for name := range either {
			if a, b := ours[name], theirs[name]; !slices.Equal(a, b) {
				return fmt.Errorf("the answers differ: query %s has other matches, counts or places: %d rows, and %d in sx", name, len(b), len(a))
			}
		}
	}
	return nil
}

// recalled checks that we have 99.5% of a peer's alignments of 90% identity over 80% of the query.
// Aligners end them differently, so ours need only lie at about the same place.
func recalled(ours, theirs answers, length int) (verdict string, err error) {
	good, found := 0, 0
	for name, hits := range theirs {
		for _, hit := range hits {
			if hit.weak || 5*(hit.end-hit.start) < 4*length {
				continue
			}
			good++
			if slices.ContainsFunc(ours[name], func(m match) bool {
				return m.record == hit.record && m.reverse == hit.reverse && 2*max(m.at-hit.at, hit.at-m.at) < length
			}) {
				found++
			}
		}
	}
	verdict = fmt.Sprintf("sx's %d alignments hold %d of its %d good ones", ours.rows(), found, good)
	if good == 0 || 1000*found < 995*good {
		return "", fmt.Errorf("the answers differ: %s", verdict)
	}
	return verdict, nil
}

// foundEach checks the answers to queries that were drawn from the set.
func foundEach(got answers, q queries) error {
	if len(got) != q.count {
		return fmt.Errorf("found %d of %d queries", len(got), q.count)
	}
	return nil
}

// foundWhole checks the answers to patterns that were drawn from the set without errors.
func foundWhole(got answers, q queries) error {
	for i := range q.count {
		name := "r" + strconv.Itoa(i)
		if m := got[name]; len(m) != 1 || m[0].start != 0 || m[0].end != q.bases/q.count {
			return fmt.Errorf("pattern %s is in the collection, but its matches are %v", name, m)
		}
	}
	return nil
}

// sequences holds records by name. Names may repeat.
type sequences map[string][][]byte

func parseFASTA(text []byte) sequences {
	all := sequences{}
	for record := range bytes.SplitSeq(bytes.TrimPrefix(text, []byte(">")), []byte("\n>")) {
		header, lines, _ := bytes.Cut(record, []byte("\n"))
		if words := bytes.Fields(header); len(words) > 0 {
			letters := bytes.ReplaceAll(bytes.ReplaceAll(lines, []byte("\n"), nil), []byte("\r"), nil)
			all[string(words[0])] = append(all[string(words[0])], letters)
		}
	}
	return all
}

// spelled checks that each place, on the forward strand, holds its match.
func spelled(got answers, patterns, targets sequences) error {
	for name, matches := range got {
		if patterns[name] == nil {
			return fmt.Errorf("there is no pattern %s", name)
		}
		for _, m := range matches {
			want := patterns[name][0][m.start:m.end]
			holds := func(target []byte) bool {
				return m.at >= 0 && m.at+len(want) <= len(target) && bytes.EqualFold(target[m.at:m.at+len(want)], want)
			}
			if !slices.ContainsFunc(targets[m.record], holds) {
				return fmt.Errorf("pattern %s is not at %s:%d", name, m.record, m.at)
			}
		}
	}
	return nil
}
