package packer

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
	if !IsLetter(c) {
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

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return c|0x20-'a' < 26 }

func isLower(c byte) bool { return c-'a' < 26 }

func upper(c byte) byte {
	if isLower(c) {
		return c - 0x20
	}
	return c
}

// Takes reports whether c may stand in a sequence of DNA or protein.
func Takes(a seq.Alphabet, c byte) bool { return classify(a, c) != foreign }
