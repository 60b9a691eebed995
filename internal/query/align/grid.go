package align

import (
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

const (
	// sureRun is the length of an exact run that an alignment is taken to go through,
	// if it comes there with its best score yet.
	sureRun = 16
	// maxRows bounds a grid: from there on any best score ends the step.
	maxRows = 1 << 12

	dead = -1 << 30
)

// A grid is Gotoh's dynamic programming from a corner, with a row for each base of
// the query. It keeps only the cells within some drop of the best score so far.
type grid struct {
	rows   []row
	scores []int32 // of all rows' cells
	down   []int32 // for each column, the score of coming into the next row in a gap
}

// A row holds the columns of its span, from scores[at] on.
type row struct {
	span
	at int
}

// A reach is the best cell of a grid.
type reach struct {
	q, t int
	sure bool // the alignment goes on from there
	read int  // how many bases of t the result depends on; len(t)+1 if it depends on where t ends
}

// fill stops at the first best cell that is sure, or when no cell is left.
func (g *grid) fill(q, t []byte, drop int32) (r reach) {
	g.rows, g.scores, g.down = g.rows[:0], append(g.scores[:0], 0), sized(g.down, len(t)+2)
	g.down[0] = -gapOpen - gapExtend
	scores := columnScores()
	best, last := int32(0), row{span{0, 1}, 0}
	for across := g.down[0]; ; {
		for ; last.to <= len(t) && across >= best-drop; last.to++ {
			g.scores, g.down[last.to] = append(g.scores, across), across-gapOpen-gapExtend
			across -= gapExtend
		}
		g.rows, r.read = append(g.rows, last), max(r.read, last.to)
		above := g.scores[last.at:]
		for len(above) > 0 && above[0] < best-drop {
			above, last.from = above[1:], last.from+1
		}
		for len(above) > 0 && above[len(above)-1] < best-drop {
			above, last.to = above[:len(above)-1], last.to-1
		}
		i := len(g.rows)
		if len(above) == 0 || i > len(q) {
			return r
		}

		g.down[last.to] = dead
		last = row{span{last.from, min(last.to, len(t)) + 1}, len(g.scores)}
		g.scores = slices.Grow(g.scores, last.len())[:last.at+last.len()]
		cells := g.scores[last.at:]
		// The first cell can be reached only from above.
		down := g.down[last.from:]
		top := down[0]
		cells[0], down[0] = top, top-gapExtend
		if top, across = mem.GotohRow(&scores, cells[1:], above, down[1:], t[last.from:], q[i-1], top, top-scores.Open); top <= best {
			continue
		}
		best, r.q, r.t = top, i, last.from+slices.Index(cells, top)
		r.read = max(r.read, r.t+sureRun)
		if r.sure = i >= maxRows || common(q[i:min(i+sureRun, len(q))], t[r.t:]) == sureRun; r.sure {
			g.rows, r.read = append(g.rows, last), max(r.read, last.to)
			return r
		}
	}
}

func columnScores() mem.Scores {
	return mem.Scores{Match: matchScore, Mismatch: -mismatchCost, Open: gapOpen + gapExtend, Extend: gapExtend}
}

// fillAll fills every cell, for a path from corner to corner.
func (g *grid) fillAll(q, t []byte) {
	width, scores := len(t)+1, columnScores()
	g.rows, g.scores, g.down = g.rows[:0], sized(g.scores, (len(q)+1)*width), sized(g.down, width)
	for j := range width {
		g.scores[j] = int32(run{deleted, int32(j)}.score())
		g.down[j] = g.scores[j] - scores.Open
	}
	for i := range len(q) + 1 {
		if g.rows = append(g.rows, row{span{0, width}, i * width}); i > 0 {
			above, cells := g.scores[(i-1)*width:], g.scores[i*width:][:width]
			cells[0] = int32(run{inserted, int32(i)}.score())
			mem.GotohRow(&scores, cells[1:], above, g.down[1:], t, q[i-1], dead, cells[0]-scores.Open)
		}
	}
}

// reachedEndOf reports whether the grid has the row from which q's last base is paired.
func (g *grid) reachedEndOf(q []byte) bool { return len(g.rows) > len(q) }

// bestEnd returns the best cell that pairs the last base of q with one of t, and that column's kind.
func (g *grid) bestEnd(q, t []byte) (end int, kind int32, best int) {
	i := len(q) - 1
	best = dead
	for j := g.rows[i].from; j < min(g.rows[i].to, g.rows[i+1].to-1); j++ {
		last := run{unequal, 1}
		if q[i] == t[j] {
			last.kind = equal
		}
		if score := g.score(i, j) + last.score(); score > best {
			end, kind, best = j+1, last.kind, score
		}
	}
	return end, kind, best
}

func (g *grid) score(i, j int) int {
	if i < 0 || !g.rows[i].has(j) {
		return dead
	}
	return int(g.scores[g.rows[i].at+j-g.rows[i].from])
}

// trace returns the path to a cell, in the memory of p. It tells each move from the
// scores, which spares the filling from noting any.
func (g *grid) trace(p path, q, t []byte, i, j int) path {
	for p = p[:0]; i > 0 || j > 0; {
		score := g.score(i, j)
		if i > 0 && j > 0 {
			kind, gain := int32(unequal), -mismatchCost
			if q[i-1] == t[j-1] {
				kind, gain = equal, matchScore
			}
			if g.score(i-1, j-1)+gain >= score {
				p, i, j = p.with(kind, 1), i-1, j-1
				continue
			}
		}
		for n := 1; ; n++ {
			if before := score + gapOpen + n*gapExtend; g.score(i, j-n) >= before {
				p, j = p.with(deleted, n), j-n
				break
			} else if n >= i && n >= j || g.score(i-n, j) >= before {
				p, i = p.with(inserted, n), i-n
				break
			}
		}
	}
	slices.Reverse(p)
	return p
}
