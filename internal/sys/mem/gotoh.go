package mem

// Scores are those of an alignment's columns. The first base of a gap costs Open,
// and each further one Extend.
type Scores struct{ Match, Mismatch, Open, Extend int32 }

// GotohRow fills a row of Gotoh's matrix, for one base against those of t. For each
// cell, diagonal has the score above and before it, and down that of coming from
// above in a gap, which is moved on a row. across is that of coming into the first
// cell from the left. It returns the top score that ends in no such gap, or top if
// that is more, and the across of the cell after the last.
func GotohRow(s *Scores, cells, diagonal, down []int32, t []byte, base byte, top, across int32) (_, _ int32) {
	n := len(cells)
	diagonal, down, t = diagonal[:n], down[:n], t[:n]
	j, top, across := gotohVectors(s, cells, diagonal, down, t, base, top, across)
	match, mismatch, open, extend := s.Match, s.Mismatch, s.Open, s.Extend
	for ; j < n; j++ {
		gain := mismatch
		if t[j] == base {
			gain = match
		}
		// A gap straight after another is no better than one that comes first.
		score := max(diagonal[j]+gain, down[j])
		cells[j], down[j] = max(score, across), max(down[j]-extend, score-open)
		top, across = max(top, score), max(across-extend, score-open)
	}
	return top, across
}
