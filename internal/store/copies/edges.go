package copies

import "runtime"

// An Edge is some positions of a stretch whose children are in one copy.
type Edge struct {
	Stretch  int // its place among those asked about
	From, To int
	Shift    int // from them to their children
	Reach    int // the copy's source goes at least this far
}

// AppendEdges appends the edges down from each of some stretches, in their order.
// A copy's edge may come in pieces.
func (w *Walker) AppendEdges(edges []Edge, t *Table, stretches []Stretch) []Edge {
	defer runtime.KeepAlive(t) // and with it the decoded rows
	var positions, owners [level]int
	shift, n := t.bucketShift&63, 0
	flush := func() {
		for done := 0; done < n; {
			gathered, rows := w.gather(t, positions[done:n], 0)
			for i, first := range w.sieve.Blocks {
				node := done + int(w.sieve.Asked[i])
				pos, s := positions[node], stretches[owners[node]]
				start := pos >> shift << shift
				for _, pair := range rows[first : first+block] {
					r := row(pair)
					if from, to := max(pos, start+r.from()), min(s.Pos+s.Len, start+r.to()); from < to {
						edges = append(edges, Edge{owners[node], from, to, r.shift(), start + r.reach()})
					}
				}
			}
			done += gathered
		}
		n = 0
	}
	for i, s := range stretches {
		for pos := s.Pos; pos < s.Pos+s.Len; pos = (pos>>shift + 1) << shift {
			positions[n], owners[n] = pos, i
			if n++; n == level {
				flush()
			}
		}
	}
	flush()
	return edges
}
