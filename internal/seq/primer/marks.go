// Package primer finds primers and other short sequences as people write them:
// with a vendor's marks, and among the other cells of a table.
//
// It must guess what a table's columns are, so it keeps one rule: a cell that
// could be a primer is searched, or is named in a warning or a refusal.
package primer

import (
	"encoding/binary"
	"strings"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/table"
)

// MaxLength is that of the longest oligo that vendors make. In longer text, '-'
// and '*' are the gaps of an alignment.
const MaxLength = 300

// IsPlain quickly tells most text that has no marks: upper case alone.
func IsPlain(text []byte) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		all |= uint64(c)
	}
	return all&0xa0a0a0a0a0a0a0a0 == 0
}

// Letters returns text without its blanks and marks, and whether that is a
// sequence. Inosine becomes N.
func Letters(a seq.Alphabet, text string) (letters string, ok bool) {
	letters = withoutEnds(text)
	if strings.ContainsFunc(letters, table.IsBlank) {
		letters = strings.Join(strings.FieldsFunc(letters, table.IsBlank), "")
	}
	if a == seq.DNA {
		if len(letters) <= 3*MaxLength {
			letters = withoutMarks(letters)
		}
		letters = strings.ReplaceAll(strings.ReplaceAll(letters, "I", "N"), "i", "n")
	}
	for i := range len(letters) {
		if !packer.IsLetter(letters[i]) || !packer.Takes(a, letters[i]) {
			return letters, false
		}
	}
	return letters, letters != ""
}

// withoutEnds strips the 5'- and -3' that mark the ends, in whatever signs and code page.
func withoutEnds(text string) string {
	isSign := func(c rune) bool { return c >= 0x80 || strings.ContainsRune("'`\"- ()", c) }
	if rest, marked := strings.CutPrefix(text, "5"); marked && strings.IndexFunc(rest, isSign) == 0 {
		text = strings.TrimLeftFunc(rest, isSign)
	}
	if rest, marked := strings.CutSuffix(strings.TrimRightFunc(text, isSign), "3"); marked && (len(text) > len(rest)+1 || strings.HasSuffix(rest, "-")) {
		text = strings.TrimRightFunc(rest, isSign)
	}
	return text
}

// withoutMarks strips what says how bases are made and not which they are: '*' for
// a phosphorothioate bond, '+' for a locked base, a dash between groups, and the
// letters of sugars. It leaves text that looks more like an alignment.
func withoutMarks(text string) string {
	sugars := hasSugars(text)
	if !sugars && !strings.ContainsFunc(text, isMark) {
		return text
	}
	var out []byte
	marked := false
	for i, c := range text {
		switch mark := isMark(c); {
		case mark && c != '*' && c != '+' && (marked || i == 0 || i == len(text)-1):
			return text
		case mark:
			marked = true
		case sugars && isSugar(text, i):
		default:
			out, marked = append(out, string(c)...), false
		}
	}
	if len(out) > MaxLength {
		return text
	}
	return string(out)
}

func isMark(c rune) bool {
	return c == '*' || c == '+' || c == '-' || c >= '\u2010' && c <= '\u2015' || c == '\u2212'
}

// isSugar reports whether text[i] may say that the next base is RNA (r), DNA (d),
// 2'-O-methyl (m) or 2'-fluoro (f).
func isSugar(text string, i int) bool {
	return i+1 < len(text) && text[i] >= 'a' && strings.IndexByte("rdmf", text[i]) >= 0 && strings.IndexByte("ACGTUIN", text[i+1]) >= 0
}

// hasSugars tells the letters of sugars from the codes r, d and m in lower case, by a
// second mark right after the base, or by a base that only RNA has.
func hasSugars(text string) bool {
	for i := range len(text) {
		if isSugar(text, i) && (isSugar(text, i+2) || strings.HasPrefix(text[i+2:], "*") || text[i+1] == 'U' || text[i+1] == 'I') {
			return true
		}
	}
	return false
}

// Doubt says how text, which gave those letters, may have been meant otherwise,
// or returns "".
func Doubt(a seq.Alphabet, text, letters string) string {
	if len(text) > len(letters) && len(letters) <= MaxLength {
		least, long := wordLength, 0
		if strings.Contains(text, "\n") {
			least = primerLength
		}
		for piece := range strings.FieldsFuncSeq(text, table.IsBlank) {
			long += min(len(piece)/least, 1)
		}
		if long > 1 {
			return "is read as one sequence; if it is several, give each a row or a cell of its own"
		}
		// A name such as gyrA has only the letters of IUPAC codes.
		if words := strings.Fields(text); a == seq.DNA && long == 1 && len(words) == 2 && len(words[0]) < primerLength && isName(words[0]) {
			return "is read as one sequence; if its first word is a name, put a comma after it"
		}
	}
	if a == seq.DNA && len(letters) <= MaxLength && !strings.ContainsAny(letters, "acgtu") {
		for i := range len(letters) {
			if isSugar(letters, i) {
				return "is read with " + letters[i:i+1] + " as an IUPAC code; if that marks the next base's sugar, leave it out"
			}
		}
	}
	return ""
}

// isName reports whether a short word is hardly the start of a primer.
func isName(word string) bool {
	count, _ := plainBases(word)
	return packer.IsLetter(word[0]) && count < len(word) && strings.Trim(word, "Nn") != ""
}
