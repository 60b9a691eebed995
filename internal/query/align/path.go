package align

import (
	"cmp"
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

// then appends another path.
func (p path) then(rest path) path {
	if len(rest) == 0 {
		return p
	}
	return append(p.with(rest[0].kind, int(rest[0].n)), rest[1:]...)
}

func (r run) score() int {
	switch n := int(r.n); {
	case r.kind == equal:
		return matchScore * n
	case r.kind == unequal || n == 0:
		return -mismatchCost * n
	default:
		return -gapOpen - gapExtend*n
	}
}

// merit is the score, but a long gap or run of N costs little more than a short one:
// it is one event, however long. Merit decides what is joined, and which twin is kept.
func (r run) merit() int { return max(r.score(), -longOpen-int(r.n)/longBases) }

func (p path) merit() (sum int) {
	for _, r := range p {
		sum += r.merit()
	}
	return sum
}

// after returns where a run ends.
func (r run) after(start point) point {
	if r.kind != deleted {
		start[0] += int(r.n)
	}
	if r.kind != inserted {
		start[1] += int(r.n)
	}
	return start
}

// measure sums up the path.
func (a *Alignment) measure() {
	var score, merit, equals, columns int
	for _, r := range a.path {
		if score, merit, columns = score+r.score(), merit+r.merit(), columns+int(r.n); r.kind == equal {
			equals += int(r.n)
		}
	}
	a.Score, a.merit, a.Equal, a.Columns = score, merit, equals, columns
}

func (a *Alignment) identity() float64 { return float64(a.Equal) / float64(a.Columns) }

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

// ComparePaths breaks a tie between two alignments by their starts and columns, so that
// the order in which they were found does not matter.
func (a *Alignment) ComparePaths(b *Alignment) int {
	return cmp.Or(a.Start-b.Start, slices.CompareFunc(a.path, b.path, func(r, s run) int { return int(cmp.Or(r.kind-s.kind, r.n-s.n)) }))
}
