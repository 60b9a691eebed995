package main

import (
	"bytes"
	"cmp"
	"errors"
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
}

// answers holds the matches of each query that has any.
type answers map[string][]match

// A parser takes the fields of one line of a tool's output.
type parser func(p *parsing, fields []string)

type parsing struct {
	answers answers
	query   string // for the formats that name it on a line of its own
	reverse bool
	err     error
}

func (p *parsing) number(fields []string, i int) int {
	if i >= len(fields) {
		p.err = errors.New("too few fields")
		return 0
	}
	n, err := strconv.Atoi(fields[i])
	p.err = cmp.Or(p.err, err)
	return n
}

func (p *parsing) add(query string, m match) { p.answers[query] = append(p.answers[query], m) }

func parseSX(p *parsing, f []string) {
	m := match{start: p.number(f, 1), end: p.number(f, 2), at: p.number(f, 5)}
	if p.err == nil && f[3] != "*" {
		m.record = f[4]
		p.add(f[0], m)
	}
}

func parseRopebwt3(p *parsing, f []string) {
	p.add(f[0], match{start: p.number(f, 1), end: p.number(f, 2)})
}

func parseBWA(p *parsing, f []string) {
	if f[0] == "SQ" && len(f) > 1 {
		p.query = f[1]
	} else if f[0] == "EM" {
		p.add(p.query, match{start: p.number(f, 1), end: p.number(f, 2)})
	}
}

// parseMUMmer keeps, of all maximal matches, those that no other contains in the query.
func parseMUMmer(p *parsing, f []string) {
	if f[0] == ">" && len(f) > 1 {
		p.query, p.reverse = f[1], len(f) > 2
		return
	}
	first, length := p.number(f, 2), p.number(f, 3)
	m := match{start: first - 1, end: first - 1 + length}
	if p.reverse {
		m = match{start: first - length, end: first}
	}
	if kept := p.answers[p.query]; !slices.ContainsFunc(kept, m.within) {
		p.answers[p.query] = append(slices.DeleteFunc(kept, func(k match) bool { return k.within(m) }), m)
	}
}

func parseLocate(p *parsing, f []string) {
	if name, ok := strings.CutPrefix(f[0], ">"); ok {
		p.query = name
	} else if at := p.number(f, 0); at >= 0 {
		p.add(p.query, match{end: p.number(f, 1), at: at})
	}
}

func (m match) within(outer match) bool { return outer.start <= m.start && m.end <= outer.end }

func (m match) String() string { return fmt.Sprintf("%d-%d", m.start, m.end) }

func parseAnswers(text string, parse parser) (answers, error) {
	p := parsing{answers: answers{}}
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 0 {
			if parse(&p, fields); p.err != nil {
				return nil, fmt.Errorf("output line %.80q: %w", line, p.err)
			}
		}
	}
	for _, matches := range p.answers {
		slices.SortFunc(matches, func(a, b match) int { return cmp.Compare(a.start, b.start) })
	}
	return p.answers, nil
}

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
