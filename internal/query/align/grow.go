package align

import (
	"slices"
	"sort"
)

const (
	// cutSlack is how far from a contig's end an alignment may stop, and still count as cut by it.
	cutSlack = 16
	// Most pieces are short repeats that lead nowhere. So bridges start only from a piece that has
	// 1/fewPieces of the bases that must be covered, or longPiece bases. They may lead to any piece.
	fewPieces = 4
	longPiece = 200
)

// A grower turns the seeds of a locus into its alignments.
type grower struct {
	bridger
	Options

	shortest int         // the shortest piece from which bridges start
	found    []Alignment // by from; only those that pass keep their paths
	longest  int         // the most bases of the target in any of found
	doubted  span        // a stretch of the target whose pieces, all joined, did not pass
	path     path

	distinct map[likeness]*Alignment // the query's distinct alignments so far, if edits are wanted
	edited   []Edit
}

// fit sets the bounds that follow from the query's length.
func (g *grower) fit() {
	n := float64(g.query.len())
	g.shortest, g.widest = min(int(g.MinCover*n/fewPieces), longPiece), maxBridge
	if unequal := n * (1 - g.MinIdentity); unequal < maxBridge*g.MinIdentity {
		g.widest = int(unequal/g.MinIdentity) + 1 // a wider one could not pass
	}
}

func (g *grower) reset() { g.found, g.longest, g.doubted = g.found[:0], 0, span{} }

// grow finds the alignment of a seed, unless that is known.
func (g *grower) grow(from seed) {
	x, y := from.start+from.len()/2, from.from+from.len()/2
	if g.explained(x, y) {
		return
	}
	piece := g.through(g.path, x, y)
	if g.path = piece.path; piece.End-piece.Start < g.shortest && !g.isCut(&piece) {
		g.notePiece(piece, x, y)
		return
	}
	if !g.doubted.has(y) {
		all, joined := g.bridged(piece, 0)
		if !joined {
			g.notePiece(piece, x, y)
			return
		} else if g.alike(&all) {
			g.note(all)
			return
		}
		g.doubted = span{all.from, all.to}
	}
	// Bridging must not lose a hit, so join only as much as keeps the identity. The piece
	// alone is noted too, in case a twin (see [Twins]) displaces the joined alignment.
	if some, joined := g.bridged(piece, g.MinIdentity); joined {
		g.note(some)
	}
	g.notePiece(piece, x, y)
}

// notePiece notes a piece. If the end bonus may have pushed it under the identity, it is grown
// again through x and y without the bonus. That result is not taken if it has no differences,
// since it would pass for an exact match.
func (g *grower) notePiece(a Alignment, x, y int) {
	if (a.Start == 0 || a.End == g.query.len()) && g.covers(&a) && a.identity() < g.MinIdentity {
		g.plain = true
		clipped := g.through(g.next, x, y)
		if g.plain, g.next = false, clipped.path; clipped.Equal < clipped.Columns && g.alike(&clipped) {
			a = clipped
		}
	}
	g.note(a)
}

// covers reports whether an alignment is long enough, or need not be.
func (g *grower) covers(a *Alignment) bool {
	return g.isCut(a) || float64(a.End-a.Start)/float64(g.query.len()) >= g.MinCover
}

func (g *grower) note(a Alignment) {
	if g.covers(&a) && g.alike(&a) {
		a.path = slices.Clone(a.path)
	} else {
		a.path = nil
	}
	g.found = slices.Insert(g.found, g.after(a.from), a)
	g.longest = max(g.longest, a.to-a.from)
}

// alike reports whether an alignment has the identity and an exact run of MinSeed. It ignores the cover.
func (g *grower) alike(a *Alignment) bool {
	return a.identity() >= g.MinIdentity && slices.ContainsFunc(a.path, func(r run) bool { return r.kind == equal && int(r.n) >= g.MinSeed })
}

// isCut fills in the alignment's Cuts.
func (g *grower) isCut(a *Alignment) bool {
	a.Cuts = [2]bool{g.Pieces && g.cut(leftwards, -a.Start, -a.from), g.Pieces && g.cut(rightwards, a.End, a.to)}
	return a.IsCut()
}

// cut reports whether the query goes on from a border where the record ends, or has an N.
func (g *grower) cut(s side, x, y int) bool {
	if len(g.query.from(s, x)) == 0 {
		return false
	}
	g.target.saw(s, y+cutSlack+1)
	t := g.target.from(s, y, cutSlack+1)
	return len(t) <= cutSlack || others(t[:cutSlack+1]) > 0
}

// after returns the number of the first alignment that starts past y.
func (g *grower) after(y int) int {
	return sort.Search(len(g.found), func(i int) bool { return g.found[i].from > y })
}

// explained reports whether a seed's middle would give an alignment again, or the twin of one.
func (g *grower) explained(x, y int) bool {
	for i := g.after(y) - 1; i >= 0 && g.found[i].from+g.longest > y; i-- {
		if a := &g.found[i]; y < a.to && (a.path != nil || a.Start <= x && x < a.End) {
			return true
		}
	}
	return false
}

// take removes the alignments that end by y, and returns those that pass.
func (g *grower) take(y int) (passed []placed) {
	var last *Alignment
	kept := g.found[:0]
	for i := range g.found {
		a := &g.found[i]
		if a.to > y {
			kept = append(kept, *a)
		} else if a.path != nil && g.distinct != nil {
			passed = append(passed, placed{g.withEdits(a), g.target.stored(span{a.from, a.to})})
		} else if a.path != nil {
			// The exact hits in a satellite's periods share one Alignment.
			if last == nil || len(a.path) > 1 || len(last.path) > 1 || a.Start != last.Start || a.End != last.End || a.Cuts != last.Cuts {
				last = new(*a)
			}
			passed = append(passed, placed{last, g.target.stored(span{a.from, a.to})})
		}
	}
	g.found = kept
	return passed
}
