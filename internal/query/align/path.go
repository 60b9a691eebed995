package align

import (
	"slices"
	"strconv"
)

// The kinds of columns, in the order of their letters.
const (
	equal = iota
	unequal
	inserted // in the query alone
	deleted  // in the target alone

	letters = "=XID"
)

// A run is so many columns of one kind.
type run struct{ kind, n int32 }

// A path is the columns of an alignment. Neighbours differ in kind.
type path []run

func (p path) with(kind int32, n int) path {
	if last := len(p) - 1; last >= 0 && p[last].kind == kind {
		p[last].n += int32(n)
	} else if n > 0 {
		p = append(p, run{kind, int32(n)})
	}
	return p
}

func (p path) measure() (score, equals, columns int) {
	for _, r := range p {
		n := int(r.n)
		switch columns += n; r.kind {
		case equal:
			score, equals = score+matchScore*n, equals+n
		case unequal:
			score -= mismatchCost * n
		default:
			score -= gapOpen + gapExtend*n
		}
	}
	return score, equals, columns
}

func (p path) cigar(backwards bool) string {
	text, each := make([]byte, 0, 256), slices.All[path]
	if backwards {
		each = slices.Backward[path]
	}
	for _, r := range each(p) {
		text = append(strconv.AppendInt(text, int64(r.n), 10), letters[r.kind])
	}
	return string(text)
}
