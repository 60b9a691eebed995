package typing

import (
	"cmp"
	"slices"

	"github.com/sxindex/sx/internal/query/align"
)

// A Hit is an allele's alignment in a genome.
type Hit struct {
	align.Hit
	Allele  int
	Covered int // the allele's bases that this hit and its other pieces cover
	Pieces  int // how many hits make up the allele, this one included
}

// A merit is what decides between two hits.
type merit struct{ score, equal, columns, allele int }

func meritOf(a *align.Alignment, allele int) merit { return merit{a.Score, a.Equal, a.Columns, allele} }

// compare puts the higher score first, then the higher identity, then the earlier allele.
func (m merit) compare(o merit) int {
	return cmp.Or(o.score-m.score, o.equal*m.columns-m.equal*o.columns, m.allele-o.allele)
}

// A claim is one occurrence of an allele in a genome: a single hit, or several pieces.
type claim struct {
	merit
	hits []Hit
}

func claimOf(h Hit) claim { return claim{meritOf(h.Alignment, h.Allele), []Hit{h}} }

func byPlace(a, b Hit) int {
	if order := cmp.Or(a.Record-b.Record, a.From-b.From, a.To-b.To, strand(a.Reverse)-strand(b.Reverse)); order != 0 {
		return order
	}
	return a.ComparePaths(b.Alignment)
}

func (c claim) compare(o claim) int {
	if order := c.merit.compare(o.merit); order != 0 {
		return order
	}
	return slices.CompareFunc(c.hits, o.hits, byPlace)
}

// best grants the claims in the order of their merit, and returns their hits by place. A claim
// is refused if one of its hits overlaps a granted hit by more than half of the shorter one.
func best(claims []claim) (kept []Hit) {
	slices.SortFunc(claims, claim.compare)
	taken := func(h Hit) bool {
		// None that is kept lies within another, so the nearest on each side overlap most.
		i, _ := slices.BinarySearchFunc(kept, h, byPlace)
		return i > 0 && rivals(kept[i-1], h) || i < len(kept) && rivals(kept[i], h)
	}
	for _, c := range claims {
		if slices.ContainsFunc(c.hits, taken) {
			continue
		}
		for _, h := range c.hits {
			i, _ := slices.BinarySearchFunc(kept, h, byPlace)
			kept = slices.Insert(kept, i, h)
		}
	}
	return kept
}

func rivals(a, b Hit) bool { return a.Record == b.Record && align.Twins(a.Hit, b.Hit) }
