package main

import (
	"fmt"
	"testing"
)

func mustParse(t *testing.T, text string, parse parser) answers {
	t.Helper()
	got, err := parseAnswers(text, parse)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestEachToolsOutputGivesTheSameIntervals(t *testing.T) {
	for name, c := range map[string]struct {
		parse parser
		text  string
	}{
		"sx":       {parseSX, "r0\t0\t30\t+\tc\t5\t35\tg\nr0\t25\t60\t-\tc\t90\t125\tg\nr1\t0\t0\t*\t*\t0\t0\t*\n"},
		"ropebwt3": {parseRopebwt3, "r0\t0\t30\t2\nr0\t25\t60\t1\n"},
		"bwa":      {parseBWA, "SQ\tr0\t60\nEM\t0\t30\t2\t*\n\nEM\t25\t60\t1\tc:-91\n//\nSQ\tr1\t60\n//\n"},
		"mummer":   {parseMUMmer, "> r0\n  c 300 3 20\n  c 6 1 30\n  c 200 1 30\n> r0 Reverse\n  c 91 60 35\n  c 400 55 20\n> r1\n> r1 Reverse\n"},
	} {
		if got, want := fmt.Sprint(mustParse(t, c.text, c.parse)), "map[r0:[0-30 25-60]]"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		if _, err := parseAnswers("EM\tout of memory\n", c.parse); err == nil {
			t.Errorf("%s: took a message for an answer", name)
		}
	}
}

func TestAgreement(t *testing.T) {
	ours := mustParse(t, "r0 0 30\nr1 5 40\n", parseRopebwt3)
	for _, c := range []struct {
		theirs        string
		exact, joined bool
	}{
		{"r1 5 40\nr0 0 30\n", true, true},
		{"r0 0 31\nr1 5 40\n", false, true},
		{"r0 0 30\nr1 5 40\nr2 0 19\n", false, true},
		{"r0 0 31\nr1 4 40\n", false, false}, // more than 1% differ
		{"r0 0 29\nr1 5 40\n", false, false},
		{"r0 0 30\n", false, false},
	} {
		for joins, want := range map[bool]bool{false: c.exact, true: c.joined} {
			if _, err := agree(ours, mustParse(t, c.theirs, parseRopebwt3), 100, joins); (err == nil) != want {
				t.Errorf("%q, joining records %v: got %v", c.theirs, joins, err)
			}
		}
	}
}

func TestPlacesMustSpellTheirPatterns(t *testing.T) {
	patterns, q := parseFASTA([]byte(">r0\nGATT\n")), queries{count: 1, bases: 4}
	records := parseFASTA([]byte(">c one\nAAAA\n>c two\nCCga\r\nttC\n"))
	for text, want := range map[string]bool{
		"r0 0 4 + c 2 6 g": true,
		"r0 0 4 + c 1 5 g": false,
		"r0 0 4 + c 6 9 g": false,
		"r0 0 4 + d 2 6 g": false,
		"r0 0 3 + c 2 5 g": false,
		"r0 0 0 * * 0 0 *": false,
	} {
		got := mustParse(t, text, parseSX)
		if ok := foundWhole(got, q) == nil && spelled(got, patterns, records) == nil; ok != want {
			t.Errorf("%q: accepted is %v", text, ok)
		}
	}
	if err := spelled(mustParse(t, ">r0\n2 4\n", parseLocate), patterns, sequences{"": {[]byte("CCGATTC")}}); err != nil {
		t.Error(err)
	}
}
