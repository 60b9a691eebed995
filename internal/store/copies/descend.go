package copies

import (
	"runtime"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A level is how many nodes look for their children together, so that their cache
// misses overlap.
const level = 256

// A Walker holds the memory for walking trees, and serves one goroutine.
//
// Nodes wait on a stack, and never in recursion: a tandem repeat is a chain as
// deep as it is long. The order of a walk depends only on the table and the roots.
type Walker struct {
	climbers  []climber
	points    []int
	stretches []Stretch

	nodes     [level]Stretch
	positions [level]int
	parents   [level]parent
	hints     [2 * level]int
	rows      []row // of the parents, if the table is not decoded
}

// A parent is a node whose bucket has the rows [from, to).
type parent struct {
	pos      int
	from, to uint32
	node     int
}

// gather returns those of some nodes whose buckets have rows, which about half have,
// and the array that holds the rows, and counts those.
func (w *Walker) gather(t *Table, positions []int) (parents []parent, rows []row, total int) {
	shift, n := t.bucketShift&63, 0
	if !t.decoded.done.Load() {
		w.rows = w.rows[:0]
		for i, pos := range positions {
			from := len(w.rows)
			w.rows = t.appendRows(w.rows, pos>>shift)
			w.parents[i] = parent{pos, uint32(from), uint32(len(w.rows)), i}
		}
		t.ask(len(w.rows) + len(positions))
		return w.parents[:len(positions)], w.rows, len(w.rows)
	}
	starts := t.decoded.starts
	for i, pos := range positions {
		from, to := starts[pos>>shift], starts[pos>>shift+1]
		w.parents[uint8(n)] = parent{pos, from, to, i}
		w.hints[2*int(uint8(n))], w.hints[2*int(uint8(n))+1] = int(from), int(to)-1
		total += int(to - from)
		n -= (int(from) - int(to)) >> 63
	}
	mem.Prefetch(t.decoded.rows, w.hints[:2*n])
	return w.parents[:n], t.decoded.rows, total
}

// Occurrences calls visit with the positions, some at a time, of all occurrences
// of the m symbols at root. An error of visit ends the walk.
func (w *Walker) Occurrences(t *Table, root, m int, visit func([]int) error) error {
	defer runtime.KeepAlive(t) // and with it the decoded rows
	w.points = append(w.points[:0], root)
	for left := t.symbols; len(w.points) > 0; {
		rest := max(len(w.points)-level, 0)
		nodes := w.points[rest:]
		if left -= len(nodes); left < 0 {
			return errLoop
		}
		parents, rows, total := w.gather(t, nodes)
		if err := visit(nodes); err != nil { // while the rows arrive
			return err
		}
		w.points = slices.Grow(w.points[:rest], total)
		w.points = w.points[:rest+children(w.points[rest:rest+total], parents, rows, 1<<t.bucketShift-1, m)]
	}
	return nil
}

// children fills out with the parents' children, and counts them. Whether a row
// has one cannot be predicted, so masks stand in for jumps.
func children(out []int, parents []parent, rows []row, inBucket, m int) (n int) {
	for i := range parents {
		pos := parents[i].pos
		at := pos & inBucket
		end := at + m
		for _, r := range rows[parents[i].from:parents[i].to] {
			out[n] = pos + r.shift()
			n -= (^(at - r.from()) & (at - r.to()) & ^(r.reach() - end)) >> 63
		}
	}
	return n
}

// Descend calls visit with all occurrences, some stretches at a time, of the
// windows of k symbols in roots, which must not overlap. An error of visit ends
// the walk.
func (w *Walker) Descend(t *Table, roots []Stretch, k int, visit func([]Stretch) error) error {
	defer runtime.KeepAlive(t)
	w.stretches = append(w.stretches[:0], roots...)
	inBucket := 1<<t.bucketShift - 1
	for left := t.symbols; len(w.stretches) > 0; {
		rest := max(len(w.stretches)-level, 0)
		nodes := w.nodes[:copy(w.nodes[:], w.stretches[rest:])]
		w.stretches = w.stretches[:rest]
		for i := range nodes {
			s := &nodes[i]
			if border := s.Pos | inBucket + 1; border < s.Pos+s.Len { // the rest has other rows
				w.stretches, s.Len = append(w.stretches, s.cut(border, s.Pos+s.Len)), border-s.Pos
			}
			left, w.positions[i] = left-s.Len, s.Pos
		}
		if left < 0 {
			return errLoop
		}
		parents, rows, total := w.gather(t, w.positions[:len(nodes)])
		if err := visit(nodes); err != nil {
			return err
		}
		rest = len(w.stretches)
		w.stretches = slices.Grow(w.stretches, total)
		w.stretches = w.stretches[:rest+w.clip(w.stretches[rest:rest+total], parents, rows, inBucket, k)]
	}
	return nil
}

// clip is children for stretches.
func (w *Walker) clip(out []Stretch, parents []parent, rows []row, inBucket, k int) (n int) {
	for i := range parents {
		s := w.nodes[uint8(parents[i].node)]
		at := s.Pos & inBucket
		n += clipOne(out[n:], rows[parents[i].from:parents[i].to], at, at+s.Len, k-1, s.Pos-at, s.First-at)
	}
	return n
}

//go:noinline
func clipOne(out []Stretch, rows []row, at, end, overhang, start, first int) (n int) {
	for _, r := range rows {
		from, to := max(at, r.from()), min(end, r.to(), r.reach()-overhang)
		out[n] = Stretch{start + from + r.shift(), to - from, first + from}
		n -= (from - to) >> 63
	}
	return n
}
