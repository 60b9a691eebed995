// Package naive computes by brute force, from the definitions, what the rest of
// sx computes fast. It is the tests' oracle and shares no code with what it checks.
//
// A text is a list of segments. Each ends in a terminator that differs from
// every symbol and from every other terminator. Empty segments are ignored.
package naive

import (
	"bytes"
	"slices"
)

// A place is the point in a segment just before symbol at.
type place struct{ segment, at int }

// rightExtensions returns each xa such that x is followed somewhere by the symbol
// a and somewhere by something else, which may be a terminator if terminated is set.
func rightExtensions(segments [][]byte, terminated bool) map[string]bool {
	texts := make([]string, len(segments))
	var everywhere []place
	for s, segment := range segments {
		texts[s] = string(segment)
		for at := 0; len(segment) > 0 && at <= len(segment); at++ {
			everywhere = append(everywhere, place{s, at})
		}
	}
	found := map[string]bool{}
	// A group holds the ends of all occurrences of one string x of this length.
	groups := [][]place{everywhere}
	for length := 0; len(groups) > 0; length++ {
		var longer [][]place
		for _, group := range groups {
			next, terminators := map[byte][]place{}, 0
			for _, p := range group {
				if text := texts[p.segment]; p.at < len(text) {
					next[text[p.at]] = append(next[text[p.at]], place{p.segment, p.at + 1})
				} else if terminated {
					terminators++
				}
			}
			for _, ends := range next {
				if p := ends[0]; len(next)+terminators > 1 {
					found[texts[p.segment][p.at-length-1:p.at]] = true
				}
				if len(ends) > 1 {
					longer = append(longer, ends)
				}
			}
		}
		groups = longer
	}
	return found
}

// supermaximal keeps the extensions that are a suffix of no other. Every suffix
// of an extension is one too, so it is enough to look one symbol further.
func supermaximal(extensions map[string]bool) [][]byte {
	covered := map[string]bool{}
	for x := range extensions {
		covered[x[1:]] = true
	}
	var reversed [][]byte
	for x := range extensions {
		if !covered[x] {
			reversed = append(reversed, Reverse([]byte(x)))
		}
	}
	slices.SortFunc(reversed, bytes.Compare)
	for _, x := range reversed {
		slices.Reverse(x)
	}
	return reversed
}

// Supermaximal returns the supermaximal extensions, sorted by their reversals,
// without those that end in a terminator.
func Supermaximal(segments [][]byte) [][]byte {
	return supermaximal(rightExtensions(segments, true))
}

// OpenSupermaximal is [Supermaximal] for one text with no terminator.
// The number of them is the measure sre.
func OpenSupermaximal(text []byte) [][]byte {
	return supermaximal(rightExtensions([][]byte{text}, false))
}

// Chi returns χ, the number of supermaximal extensions. Each terminator ends one.
func Chi(segments [][]byte) int {
	chi := len(Supermaximal(segments))
	for _, segment := range segments {
		if len(segment) > 0 {
			chi++
		}
	}
	return chi
}

// IsSuffixient reports whether each right-extension that ends in a symbol has its
// last symbol at one of the positions. They count from 0 over the segments back
// to back, without terminators.
func IsSuffixient(segments [][]byte, positions []int) bool {
	var prefixes [][]byte
	for _, position := range positions {
		prefix, ok := prefixThrough(segments, position)
		if !ok {
			return false
		}
		prefixes = append(prefixes, prefix)
	}
	return EachEndsOne(Supermaximal(segments), prefixes)
}

func prefixThrough(segments [][]byte, position int) ([]byte, bool) {
	for _, segment := range segments {
		if 0 <= position && position < len(segment) {
			return segment[:position+1], true
		}
		position -= len(segment)
	}
	return nil, false
}

// EachEndsOne reports whether each extension is a suffix of one of the prefixes.
func EachEndsOne(extensions, prefixes [][]byte) bool {
	missing, lengths := map[string]bool{}, map[int]bool{}
	for _, x := range extensions {
		missing[string(x)], lengths[len(x)] = true, true
	}
	for length := range lengths {
		for _, prefix := range prefixes {
			if length <= len(prefix) {
				delete(missing, string(prefix[len(prefix)-length:]))
			}
		}
	}
	return len(missing) == 0
}

// Reverse returns a copy of text, backwards.
func Reverse(text []byte) []byte {
	reversed := slices.Clone(text)
	slices.Reverse(reversed)
	return reversed
}
