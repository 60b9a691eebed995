package locate

import (
	"math"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// Rough costs, in nanoseconds. They choose between ways that give the same
// occurrences, and need only be right to a factor of a few.
const (
	lookupCost = 120
	filterCost = 15
	verifyCost = 80
)

func (f *Finder) alphabetSize() float64 {
	return [...]float64{seq.DNA: 4, seq.Protein: 20, seq.Bytes: 256}[f.Store.Alphabet()]
}

// scanCost grows with the mismatches, since a start takes longer to rule out.
func (f *Finder) scanCost(p *Pattern) float64 {
	return float64(f.Store.Len()) * f.Limits.ScanCost * float64(1+p.mismatches)
}

// extendCost is that of extending to the copies' depth all strings of n symbols
// that match, given the chance that one does.
func (f *Finder) extendCost(n int, chance float64) float64 {
	letters, entries := f.alphabetSize(), float64(f.Store.Entries())
	// Up to this length nearly all strings occur, so extensions share their steps.
	dense := math.Log(entries) / math.Log(letters)
	steps := max(float64(f.Depth)-max(dense, float64(n)), 1)
	return max(2*entries*chance, 1) * steps * letters * lookupCost
}

// planShort chooses for an exact pattern that is shorter than the copies' depth.
func (f *Finder) planShort(p *Pattern) {
	chance := math.Pow(f.alphabetSize(), -float64(p.length))
	p.expected, p.scan = chance*float64(f.Store.Len()), f.extendCost(p.length, chance) > f.scanCost(p)
}

// planInexact chooses into how many pieces to cut a pattern. Of s pieces, one has
// at most an s-th of the mismatches, and so has far fewer variants than the whole.
func (f *Finder) planInexact(p *Pattern, chance float64) {
	p.expected, p.scan = chance*float64(f.Store.Len()), true
	least := f.scanCost(p)
	for pieces := 1; pieces <= max(min(p.mismatches+1, p.length/f.Depth), 1); pieces++ {
		cost := 0.0
		for i := 0; i < pieces && cost < least; i++ {
			cost += f.pieceCost(p, &p.strands[0], f.pieceOf(p, &p.strands[0], pieces, i))
		}
		if cost < least {
			least, p.scan, p.pieces = cost, false, pieces
		}
	}
}

// A piece is the stretch [from, to) of a strand of a pattern, with the mismatches that it may have.
type piece struct{ from, to, mismatches int }

// pieceOf returns piece i of so many: as much of its share of the pattern as fits
// a word, and of that the stretch with the fewest codes.
func (f *Finder) pieceOf(p *Pattern, s *strand, pieces, i int) piece {
	from, to := p.length*i/pieces, p.length*(i+1)/pieces
	n := min(to-from, packed.WordBits>>s.shift)
	best, fewest := from, math.MaxInt
	for at := from; at+n <= to && fewest > 0; at++ {
		if codes := len(s.codesFrom(at)) - len(s.codesFrom(at+n)); codes < fewest {
			best, fewest = at, codes
		}
	}
	return piece{best, best + n, p.mismatches / pieces}
}

func (f *Finder) pieceCost(p *Pattern, s *strand, x piece) (cost float64) {
	letters, n := f.alphabetSize(), x.to-x.from
	variants := func(n int) float64 {
		return s.chance(x.from, x.from+n, x.mismatches, letters) * math.Pow(letters, float64(n))
	}
	for _, part := range f.Searcher.Parts {
		if tile := part.Filter.Tile(); tile > 0 && tile < n {
			// The filter passes about one in three, so at an N the variants still grow.
			cost += filterCost * max(variants(tile+1), variants(n)/math.Pow(3, float64(n-tile)))
		} else {
			cost += lookupCost * variants(n)
		}
	}
	chance := s.chance(x.from, x.to, x.mismatches, letters)
	if n < f.Depth {
		cost += f.extendCost(n, chance)
	}
	if n < p.length {
		cost += verifyCost * chance * float64(f.Store.Len())
	}
	return cost
}
