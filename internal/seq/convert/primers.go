package convert

import (
	"strings"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packer"
)

// bare strips a sequence of its blanks, and of the 5'- and -3' that mark its ends
// in whatever signs and code page.
func bare(cell string) string {
	isSign := func(c rune) bool { return c >= 0x80 || strings.ContainsRune("'`\"- ()", c) }
	if rest, marked := strings.CutPrefix(cell, "5"); marked && strings.IndexFunc(rest, isSign) == 0 {
		cell = strings.TrimLeftFunc(rest, isSign)
	}
	if rest, marked := strings.CutSuffix(strings.TrimRightFunc(cell, isSign), "3"); marked && cell != rest+"3" || strings.HasSuffix(cell, "-3") {
		cell = strings.TrimRightFunc(rest, isSign)
	}
	return strings.Join(strings.FieldsFunc(cell, isBlank), "")
}

// isSequence reports whether text has only an alphabet's letters.
func isSequence(a seq.Alphabet, text string) bool {
	for _, c := range []byte(text) {
		if !packer.IsLetter(c) || !packer.Takes(a, c) {
			return false
		}
	}
	return text != ""
}

// plainBases counts A, C, G, T and U in text, and finds their longest run.
func plainBases(text string) (count, longest int) {
	run := 0
	for _, c := range []byte(text) {
		if run++; strings.IndexByte("ACGTUacgtu", c) < 0 {
			run = 0
		}
		count, longest = count+min(run, 1), max(longest, run)
	}
	return count, longest
}

// likely reports whether a cell is a sequence of at least that length, and
// hardly a word that happens to have only its letters, as gyrA does.
func likely(a seq.Alphabet, cell string, length int) bool {
	text := bare(cell)
	if len(text) < length || !isSequence(a, text) {
		return false
	}
	if a == seq.Protein {
		return text == strings.ToUpper(text) && !headsSequence(cell) && !HasWord(cell, nameWords...)
	}
	count, _ := plainBases(text)
	return 2*count > len(text)
}

// mistyped reports whether a cell that is no sequence was surely meant as one.
func mistyped(cell string) bool {
	count, longest := plainBases(cell)
	return longest >= primerLength || count >= primerLength && 4*count >= 3*len(bare(cell))
}

var nameWords = []string{"name", "names", "id", "identifier", "label"}

func headsSequence(heading string) bool {
	return HasWord(heading, "sequence", "sequences", "seq", "sequenz", "séquence", "secuencia", "sequenza") &&
		!HasWord(heading, nameWords...) && !HasWord(heading, "length", "len", "no", "number", "type")
}
