package naive

import (
	"bytes"
	"strings"
)

// A Place is where a stretch of a query lies in a record.
type Place struct {
	Start, End int // in the query
	Record, At int
	Reverse    bool
	Mismatches int
}

var iupac = map[byte]string{
	'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
	'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT",
}

// A Collection is records in which N matches nothing.
type Collection struct {
	Records [][]byte
	Codes   bool // a query's IUPAC codes stand for their bases
	Strands int  // 1, or 2 for the reverse complement too
}

// Locate returns the places of a pattern with at most so many mismatches, by
// record, start and strand.
func (c Collection) Locate(pattern []byte, mismatches int) (places []Place) {
	for record, text := range c.Records {
		for at := 0; at+len(pattern) <= len(text) && len(pattern) > 0; at++ {
			window := text[at : at+len(pattern)]
			for strand := 0; strand < c.Strands && !bytes.Contains(window, []byte("N")); strand++ {
				n := 0
				for i := 0; i < len(pattern) && n <= mismatches; i++ {
					have := window[i]
					if strand == 1 {
						have = complement(window[len(window)-1-i])
					}
					if have != pattern[i] && (!c.Codes || strings.IndexByte(iupac[pattern[i]], have) < 0) {
						n++
					}
				}
				if n <= mismatches {
					places = append(places, Place{0, len(pattern), record, at, strand == 1, n})
				}
			}
		}
	}
	return places
}

func complement(base byte) byte { return "TGCA?"[strings.IndexByte("ACGT"+string(base), base)] }

// Maximal returns, in no order, the matches of at least minLen symbols that cannot
// be extended at their place.
func (c Collection) Maximal(query []byte, minLen int) (places []Place) {
	for record, text := range c.Records {
		for strand := range c.Strands {
			if strand == 1 {
				text = ReverseComplement(text)
			}
			equal := func(i, j int) bool {
				return i >= 0 && j >= 0 && i < len(query) && j < len(text) && query[i] == text[j] && text[j] != 'N'
			}
			for i := range query {
				for j := range text {
					n := 0
					for !equal(i-1, j-1) && equal(i+n, j+n) {
						n++
					}
					if n >= minLen {
						places = append(places, Place{i, i + n, record, []int{j, len(text) - j - n}[strand], strand == 1, 0})
					}
				}
			}
		}
	}
	return places
}
