package primer

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/table"
)

const (
	siteLength   = 4  // that of a short restriction site
	primerLength = 8  // below this length, any word may happen to look like a primer
	wordLength   = 12 // from it on, hardly a word has only the letters of DNA
)

// plainBases counts A, C, G, T and U in text, and finds their longest run.
func plainBases(text string) (count, longest int) {
	run := 0
	for i := range len(text) {
		switch text[i] | 0x20 {
		case 'a', 'c', 'g', 't', 'u':
			count, run = count+1, run+1
			longest = max(longest, run)
		default:
			run = 0
		}
	}
	return count, longest
}

func hasOneCase(text string) bool {
	return text == strings.ToUpper(text) || text == strings.ToLower(text)
}

// likely reports whether a cell is a sequence of at least that length, and hardly
// a word that happens to have only its letters, as gyrA and Standard do.
func likely(a seq.Alphabet, cell string, length int) bool {
	letters, ok := Letters(a, cell)
	switch count, _ := plainBases(letters); {
	case !ok || len(letters) < length:
		return false
	case a == seq.Protein:
		return letters == strings.ToUpper(letters) && !headsSequence(cell) && !table.HasWord(cell, nameWords...)
	case 2*count > len(letters):
		return true
	}
	blank := strings.IndexByte(withoutEnds(cell), ' ')
	return len(letters) >= wordLength && hasOneCase(letters) && (blank < 0 || blank == 3)
}

// mistyped reports whether a cell has so many bases that a primer is surely in it.
func mistyped(cell string) bool {
	count, longest := plainBases(cell)
	if count < primerLength {
		return false
	}
	letters, _ := Letters(seq.DNA, cell)
	_, joined := plainBases(letters)
	return longest >= primerLength || joined >= wordLength || 4*count >= 3*len(letters)
}

// isFaulty reports whether a cell surely holds a primer, and cannot be read as one.
func isFaulty(cell string) bool {
	_, ok := Letters(seq.DNA, cell)
	return !ok && mistyped(cell)
}

// couldBe reports whether a cell could be a primer, or hold one.
func couldBe(a seq.Alphabet, cell string) bool {
	if len(cell) < primerLength {
		return false
	}
	letters, ok := Letters(a, cell)
	return likely(a, cell, primerLength) || mistyped(cell) ||
		a == seq.DNA && ok && letters == cell && cell == strings.ToUpper(cell) && cell != "STANDARD" // a grade of purity
}

// InComment returns what could be primers in lines that are otherwise passed over.
func InComment(a seq.Alphabet, lines string) (cells []string) {
	for cell := range strings.FieldsFuncSeq(lines, func(c rune) bool { return strings.ContainsRune("#\n"+table.Delimiters, c) }) {
		if cell = strings.TrimSpace(cell); a == seq.DNA && couldBe(a, cell) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// HasLongCell reports whether a line with tabs has a cell that is a whole primer,
// and more than one of the groups in which a sequence may be laid out.
func HasLongCell(a seq.Alphabet, line []byte) bool {
	return slices.ContainsFunc(strings.Split(string(line), "\t"), func(cell string) bool { return likely(a, cell, wordLength) })
}

// The words of headings.
var (
	nameWords    = []string{"name", "names", "id", "identifier", "label"}
	primerWords  = []string{"primer", "primers", "oligo", "oligos", "probe"}
	forwardWords = []string{"forward", "fwd", "fw", "for", "f", "fp", "left", "sense", "upper"}
	reverseWords = []string{"reverse", "rev", "rv", "r", "rp", "right", "antisense", "anti", "lower"}
)

func headsSequence(heading string) bool {
	return table.HasWord(heading, "sequence", "sequences", "seq", "sequenz", "séquence", "secuencia", "sequenza") &&
		!table.HasWord(heading, nameWords...) && !table.HasWord(heading, "length", "len", "no", "number", "type")
}

func headsPrimers(heading string) bool {
	return (table.HasWord(heading, primerWords...) || sideOf(heading) != "") && !table.HasWord(heading, nameWords...) && !isComplement(heading)
}

func isComplement(heading string) bool {
	return table.HasWord(heading, "complement", "comp", "revcomp", "rc")
}

// sideOf returns "F" or "R" if a heading says which of a pair it is.
func sideOf(heading string) string {
	switch {
	case isComplement(heading), table.HasWord(heading, "probe"):
		return ""
	case table.HasWord(heading, reverseWords...):
		return "R"
	case table.HasWord(heading, forwardWords...):
		return "F"
	}
	return ""
}

// backwards finds 3'-5', 3′→5′, "3 prime to 5 prime" and the like.
var backwards = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^0-9])([35])((?:[^a-z0-9]|prime|to)+)([35])(?:[^0-9]|$)`)
})

// saysBackwards reports whether text gives the direction as 3' to 5'. In a title,
// "3-5" may be just numbers.
func saysBackwards(text string, isTitle bool) bool {
	if !strings.Contains(text, "3") {
		return false
	}
	m := backwards().FindStringSubmatch(text)
	return m != nil && m[1] == "3" && m[3] == "5" && (!isTitle || strings.Trim(m[2], " -–.,/to") != "")
}
