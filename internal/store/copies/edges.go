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
		parents, rows, _ := w.gather(t, positions[:n], 0)
		for i, p := range parents {
			s, start := stretches[owners[i]], p.pos>>shift<<shift
			for _, r := range rows[p.from:p.to] {
				if from, to := max(p.pos, start+r.from()), min(s.Pos+s.Len, start+r.to()); from < to {
					edges = append(edges, Edge{owners[i], from, to, int(r.High), start + r.reach()})
				}
			}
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
