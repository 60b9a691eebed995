package seqio

import "github.com/sxindex/sx/internal/seq"

// A class says what a letter or gap character is to an alphabet.
type class uint8

const (
	foreign   class = iota // not sequence
	indexed                // a symbol of the alphabet
	ambiguous              // keeps its coordinate and matches nothing
	gap                    // the same, and a sign of an alignment
)

// Sets of letters: bit i stands for the i-th letter of the alphabet.
const (
	bases      = 1 | 1<<('C'-'A') | 1<<('G'-'A') | 1<<('T'-'A') | 1<<('U'-'A')
	aminoAcids = (1<<26 - 1) &^ (1 << ('X' - 'A'))
	// No nucleotide code uses these.
	proteinOnly = 1<<('E'-'A') | 1<<('F'-'A') | 1<<('I'-'A') | 1<<('J'-'A') | 1<<('L'-'A') |
		1<<('O'-'A') | 1<<('P'-'A') | 1<<('Q'-'A') | 1<<('Z'-'A')
)

func classify(a seq.Alphabet, c byte) class {
	if !isLetter(c) {
		if c == '-' || c == '.' || c == '*' {
			return gap
		}
		return foreign
	}
	letter := uint32(1) << (upper(c) - 'A')
	switch {
	case a == seq.DNA && letter&bases != 0, a == seq.Protein && letter&aminoAcids != 0:
		return indexed
	case a == seq.DNA && letter&proteinOnly != 0:
		return foreign
	}
	return ambiguous
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 }
func isLower(c byte) bool  { return c-'a' < 26 }
func isDigit(c byte) bool  { return c-'0' < 10 }
func isBlank(c byte) bool  { return c == ' ' || c == '\t' || c == '\v' || c == '\f' }

func upper(c byte) byte {
	if isLower(c) {
		return c - 0x20
	}
	return c
}

// invisible returns the length of the character that text starts with if it is
// one that editors and web pages add unseen, and 0 otherwise.
func invisible(text []byte) int {
	if len(text) > 0 && (isBlank(text[0]) || text[0] == 0x1a) { // Ctrl-Z ends DOS files
		return 1
	}
	// A no-break space, a zero-width space and a byte-order mark.
	for _, s := range [...]string{"\u00a0", "\u200b", "\ufeff"} {
		if hasPrefix(text, s) {
			return len(s)
		}
	}
	return 0
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

func trimEnd(text []byte) []byte {
	for len(text) > 0 && isBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// nameOf finds a record's name in its header, which is text[from:].
func nameOf(text []byte, from int) seq.Span {
	for from < len(text) && isBlank(text[from]) {
		from++
	}
	to := from
	for to < len(text) && (text[to] > ' ' || !isBlank(text[to])) {
		to++
	}
	return seq.Span{From: from, To: to}
}
