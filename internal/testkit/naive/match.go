package naive

import (
	"bytes"
	"strings"
)

// ReverseComplement returns the other strand of text. Bytes other than
// upper-case A, C, G and T are their own complement.
func ReverseComplement(text []byte) []byte {
	other := Reverse(text)
	for i, c := range other {
		if k := strings.IndexByte("ACGT", c); k >= 0 {
			other[i] = "TGCA"[k]
		}
	}
	return other
}

// Occurs reports whether pattern lies within one segment.
func Occurs(segments [][]byte, pattern []byte) bool {
	for _, segment := range segments {
		if bytes.Contains(segment, pattern) {
			return true
		}
	}
	return false
}

// MatchLengths returns, for each position of query, the length of the longest
// stretch that starts there and occurs.
func MatchLengths(segments [][]byte, query []byte, bothStrands bool) []int {
	if bothStrands {
		var both [][]byte
		for _, segment := range segments {
			both = append(both, segment, ReverseComplement(segment))
		}
		segments = both
	}
	lengths := make([]int, len(query))
	end := 0 // never moves back: part of a match is a match
	for start := range query {
		end = max(end, start)
		for end < len(query) && Occurs(segments, query[start:end+1]) {
			end++
		}
		lengths[start] = end - start
	}
	return lengths
}

// MEMs returns, by ascending start, the half-open stretches of query of at least
// minLen symbols that occur and are not inside a longer one that does.
func MEMs(segments [][]byte, query []byte, minLen int, bothStrands bool) [][2]int {
	var mems [][2]int
	lengths := MatchLengths(segments, query, bothStrands)
	for start, length := range lengths {
		if length >= max(minLen, 1) && (start == 0 || lengths[start-1] <= length) {
			mems = append(mems, [2]int{start, start + length})
		}
	}
	return mems
}
