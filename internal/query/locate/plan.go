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
	catchCost  = 8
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
// at most an s-th of the mismatches, and so has far fewer spellings than the whole.
func (f *Finder) planInexact(p *Pattern, chance float64) {
	p.expected, p.scan = chance*float64(f.Store.Len()), true
	if f.Store.Sparse() {
		f.planSweep(p)
		return
	}
	least := f.scanCost(p)
	for pieces := 1; pieces <= f.mostPieces(p); pieces++ {
		cost := 0.0
		for i := 0; i < pieces && cost < least; i++ {
			for k := range p.strands {
				s := &p.strands[k]
				cost += f.pieceCost(p, s, f.pieceOf(p, s, pieces, i)) / float64(len(p.strands))
			}
		}
		if cost < least {
			least, p.scan, p.pieces = cost, false, pieces
		}
	}
}

func (f *Finder) mostPieces(p *Pattern) int { return max(min(p.mismatches+1, p.length/f.Depth), 1) }

// A piece is the stretch [from, to) of a strand of a pattern, with the mismatches that it may have.
type piece struct{ from, to, mismatches int }

// pieceOf returns piece i of so many: as much of its share of the pattern as fits
// a word, and of that the stretch with the fewest codes.
func (f *Finder) pieceOf(p *Pattern, s *strand, pieces, i int) piece {
	from, to := p.length*i/pieces, p.length*(i+1)/pieces
	n := min(to-from, f.Limits.Piece)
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
	var prefixes [packed.WordBits]float64
	chance := s.chance(x.from, x.to, x.mismatches, letters, prefixes[:])
	for _, part := range f.Searcher.Parts {
		// The filter passes the tiles that occur, and about a third of the others.
		tile := part.Filter.Tile()
		passes := min(1./3+2*float64(part.Entries())/math.Pow(letters, float64(tile)), 1)
		strings := 1.0 // how many strings of the current length the filter has passed
		for i, share := range prefixes[:n] {
			if strings *= letters; tile > 0 && i+1 >= tile {
				cost, strings = cost+filterCost*strings*share, strings*passes
			}
		}
		cost += lookupCost * strings * chance
	}
	if n < f.Depth {
		cost += f.extendCost(n, chance)
	}
	if n < p.length {
		cost += verifyCost * chance * float64(f.Store.Len())
	}
	return cost
}
