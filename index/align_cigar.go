package index

import "github.com/sxindex/sx/internal/query/align"

// Gaps counts an alignment's gaps, in either sequence, and the columns that they take.
type Gaps struct{ Opened, Columns int }

// Gaps counts the gaps in the alignment's CIGAR.
func (a *Alignment) Gaps() (g Gaps) {
	g.Opened, g.Columns = align.CountGaps(a.Cigar)
	return g
}

// Local returns the alignment as blastn would end it: without the columns at each end that lower
// its score, and that were taken on to reach an end of the query.
func (a *Alignment) Local() Alignment {
	h := align.Clipped(align.Hit{Alignment: &align.Alignment{Start: a.Start, End: a.End}, Record: a.Target.Record, From: a.Target.Start, To: a.Target.End, Reverse: a.Reverse}, a.Cigar)
	return alignmentOf(&h)
}
