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

func TestCountsAndPlacesMustBeIdentical(t *testing.T) {
	for _, c := range []struct {
		parseOurs, parseTheirs parser
		ours, theirs           string
		wrong                  []string
	}{
		{parseCounts(8), parseCounts(3), "r0 0 30 + c 5 35 g 7 2", "r0 0 30 7", []string{"r0 0 30 2", "r0 0 30 7\nr1 0 30 1", ""}},
		{parseSX, parseRopebwt3Places, "r0 0 30 + c:1 5 35 g\nr0 0 30 - d 5 35 g", "r0 0 30 2 2 d:-:5 c:1:+:5",
			[]string{"r0 0 30 2 1 d:-:5", "r0 0 30 2 2 d:+:5 c:1:+:5", "r0 0 30 2 2 d:-:6 c:1:+:5"}},
		{parseSXMismatches, parseBowtie, "r0 0 4 - c 5 9 g 1", "r0 - c 5 GATT IIII 0 2:C>A", []string{"r0 - c 5 GATT IIII 0", "r0 - d 5 GATT IIII 0 2:C>A"}},
		{parseCoverage, parseFASTQ, "r0 2 2\nr1 2 0", "@r0 x\nAC\n+\n@r", []string{"@r1\nAC\n+\nII"}},
	} {
		for _, theirs := range append(c.wrong, c.theirs) {
			if err := identical(mustParse(t, c.ours, c.parseOurs), mustParse(t, theirs, c.parseTheirs)); (err == nil) != (theirs == c.theirs) {
				t.Errorf("%q against %q: got %v", c.ours, theirs, err)
			}
		}
	}
}

func TestAlignmentsMustHoldAPeersGoodOnes(t *testing.T) {
	const good = "r0 c 98.0 100 2 0 1 100 602 503 0 180\n"
	ours := mustParse(t, "r0 0 100 - c 500 600 g", parseSX)
	for theirs, want := range map[string]bool{
		good: true,
		good + "r0 d 89.9 100 10 0 1 100 1 100 0 90": true,
		good + "r0 d 100.0 79 0 0 1 79 1 79 0 150":   true,
		good + "r0 d 90.0 100 10 0 1 100 1 100 0 90": false,
		"r0 c 98.0 100 2 0 1 100 503 602 0 180":      false,
		"r0 c 98.0 100 2 0 1 100 702 603 0 180":      false,
		"":                                           false,
	} {
		if _, err := recalled(ours, mustParse(t, theirs, parseBLAST), 100); (err == nil) != want {
			t.Errorf("%q: got %v", theirs, err)
		}
	}
}

func TestTheReadsGenomeMustBeNearest(t *testing.T) {
	for rows, want := range map[string]bool{
		"g1 88000 120000\ng2 80000 120000\n": true,
		"g2 88001 120000\ng1 88000 120000\n": true,
		"g2 89000 120000\ng1 88000 120000\n": false,
		"g1 70000 120000\n":                  false,
		"g1 88000 119000\n":                  false,
	} {
		if err := nearest(rows, "g1.fa.gz", 1000); (err == nil) != want {
			t.Errorf("%q: got %v", rows, err)
		}
	}
}
