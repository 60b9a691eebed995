// Package seq holds the form in which sequence travels through sx: batches of
// records whose symbols are packed, with all that is not a symbol kept aside.
package seq

import "fmt"

// An Alphabet says which symbols are indexed and how they are coded.
// The values are stored in index files.
type Alphabet uint8

const (
	// DNA codes A, C, G and T (or U) as 0 to 3, so that x^3 is x's complement.
	DNA Alphabet = iota
	// Protein codes each letter but X as its upper-case ASCII value.
	Protein
	// Bytes codes every byte as itself.
	Bytes
)

var alphabetNames = [...]string{DNA: "dna", Protein: "protein", Bytes: "bytes"}

// ParseAlphabet is the inverse of [Alphabet.String].
func ParseAlphabet(name string) (Alphabet, error) {
	for a, known := range alphabetNames {
		if name == known {
			return Alphabet(a), nil
		}
	}
	return 0, fmt.Errorf("unknown alphabet %q: use dna, protein or bytes", name)
}

// Valid reports whether a is one of the three alphabets.
func (a Alphabet) Valid() bool { return int(a) < len(alphabetNames) }

func (a Alphabet) String() string {
	if !a.Valid() {
		return fmt.Sprintf("alphabet(%d)", uint8(a))
	}
	return alphabetNames[a]
}

// Shift is log2 of the bits in a packed symbol: symbol i starts at bit i<<Shift.
func (a Alphabet) Shift() uint {
	if a == DNA {
		return 1
	}
	return 3
}

// Letter spells a code, in upper case.
func (a Alphabet) Letter(code byte) byte {
	if a == DNA {
		return "ACGT"[code&3]
	}
	return code
}
