package copies

import (
	"runtime"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A level is how many nodes look for their children together, so that their cache
// misses overlap.
const level = 256

// spare is the room that the rows, and what they give, have past their ends.
const spare = 4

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
	met       []int
	rows      []row // of the parents, if the table is not decoded
}

// A parent is a node whose bucket has the rows [from, to).
type parent struct {
	pos      int
	from, to uint32
}

// manyRows ends a level early, since one bucket may have millions.
const manyRows = 1 << 16

// gather finds the rows of the first nodes, and mostly of all. It returns the array that holds them, and
// counts them.
func (w *Walker) gather(t *Table, positions []int, shorter int) (parents []parent, rows []row, total int) {
	shift, parents, hints := t.bucketShift&63, w.parents[:len(positions)], w.hints[:2*len(positions)]
	if !t.decoded.done.Load() || shorter > 0 {
		w.rows = w.rows[:0]
		for i, pos := range positions {
			from := len(w.rows)
			w.rows = t.appendRows(w.rows, pos>>shift, shorter)
			if parents[i] = (parent{pos, uint32(from), uint32(len(w.rows))}); len(w.rows) > manyRows {
				parents = parents[:i+1]
				break
			}
		}
		t.ask(len(w.rows) + len(positions))
		w.rows = slices.Grow(w.rows, spare)
		return parents, w.rows, len(w.rows)
	}
	starts := t.decoded.starts
	for i, pos := range positions {
		from, to := starts[pos>>shift], starts[pos>>shift+1]
		parents[i], hints[2*i], hints[2*i+1] = parent{pos, from, to}, int(from), int(to)-1
		if total += int(to - from); total > manyRows {
			parents = parents[:i+1]
			break
		}
	}
	mem.Prefetch(t.decoded.rows, hints)
	return parents, t.decoded.rows, total
}

// Occurrences calls visit with the positions, some at a time, of all occurrences
// of the m symbols at root. An error of visit ends the walk.
func (w *Walker) Occurrences(t *Table, root, m int, visit func([]int) error) error {
	defer runtime.KeepAlive(t) // and with it the decoded rows
	shorter := max(m-longest, 0)
	w.points = append(w.points[:0], root)
	for left := t.symbols; len(w.points) > 0; {
		rest := max(len(w.points)-level, 0)
		nodes := w.points[rest:]
		parents, rows, total := w.gather(t, nodes, shorter)
		if left -= len(parents); left < 0 {
			return errLoop
		}
		if err := visit(nodes[:len(parents)]); err != nil { // while the rows arrive
			return err
		}
		rest += copy(nodes, nodes[len(parents):])
		w.points = slices.Grow(w.points[:rest], total+spare)
		out := w.points[rest : rest+total]
		children(out, parents, rows, 1<<t.bucketShift-1, m-shorter)
		w.points = w.points[:rest+dropNegative(out)]
	}
	return nil
}

// children fills out with the child that each row gives, or a negative number.
// Neither that nor the length of a bucket can be predicted. So masks stand in for
// jumps, and rows are taken four at a time: the next parent overwrites the excess.
func children(out []int, parents []parent, rows []row, inBucket, m int) {
	n := 0
	for _, p := range parents {
		at := p.pos & inBucket
		asked := fields(at, at+1, at+m)
		for from, k := int(p.from), n; ; from, k = from+spare, k+spare {
			r, o := (*[spare]row)(rows[from:from+spare]), (*[spare]int)(out[k:k+spare])
			o[0] = p.pos + int(r[0].High) | r[0].fails(asked)
			o[1] = p.pos + int(r[1].High) | r[1].fails(asked)
			o[2] = p.pos + int(r[2].High) | r[2].fails(asked)
			o[3] = p.pos + int(r[3].High) | r[3].fails(asked)
			if from+spare >= int(p.to) {
				break
			}
		}
		n += int(p.to - p.from)
	}
}

// dropNegative moves the other numbers to the front, and counts them. It loads
// four before it stores any: where a processor lets no load pass a store whose
// address is unknown, as in many virtual machines, that shortens the chain of waits.
func dropNegative(s []int) (n int) {
	rest := s
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := rest[0], rest[1], rest[2], rest[3]
		s[n] = a
		n += 1 + a>>63
		s[n] = b
		n += 1 + b>>63
		s[n] = c
		n += 1 + c>>63
		s[n] = d
		n += 1 + d>>63
	}
	for _, a := range rest {
		s[n] = a
		n += 1 + a>>63
	}
	return n
}

// Descend calls visit with all occurrences, some stretches at a time, of the
// windows of k symbols in roots, which must not overlap. An error of visit ends
// the walk.
func (w *Walker) Descend(t *Table, roots []Stretch, k int, visit func([]Stretch) error) error {
	defer runtime.KeepAlive(t)
	w.stretches = append(w.stretches[:0], roots...)
	inBucket, shorter := 1<<t.bucketShift-1, max(k-longest, 0)
	for left := t.symbols; len(w.stretches) > 0; {
		rest := max(len(w.stretches)-level, 0)
		nodes := w.nodes[:copy(w.nodes[:], w.stretches[rest:])]
		w.stretches = w.stretches[:rest]
		for i := range nodes {
			s := &nodes[i]
			if border := s.Pos | inBucket + 1; border < s.Pos+s.Len { // the rest has other rows
				w.stretches, s.Len = append(w.stretches, s.cut(border, s.Pos+s.Len)), border-s.Pos
			}
			w.positions[i] = s.Pos
		}
		parents, rows, total := w.gather(t, w.positions[:len(nodes)], shorter)
		w.stretches, nodes = append(w.stretches, nodes[len(parents):]...), nodes[:len(parents)]
		for i := range nodes {
			left -= nodes[i].Len
		}
		if left < 0 {
			return errLoop
		}
		if err := visit(nodes); err != nil {
			return err
		}
		w.met = slices.Grow(w.met[:0], total+spare)[:total]
		meet(w.met, nodes, parents, rows, inBucket, k-shorter)
		w.stretches = clip(w.stretches, w.met[:dropNegative(w.met)], &w.nodes, rows, inBucket, k-shorter)
	}
	return nil
}

// meet is children for stretches. For each row that has one it gives the row's
// number and its node's.
func meet(out []int, nodes []Stretch, parents []parent, rows []row, inBucket, k int) {
	n := 0
	for node, p := range parents {
		at := p.pos & inBucket
		asked := fields(at+nodes[node].Len-1, at+1, at+k)
		for from, i := int(p.from), n; ; from, i = from+spare, i+spare {
			r, o, pair := (*[spare]row)(rows[from:from+spare]), (*[spare]int)(out[i:i+spare]), from*level+node
			o[0] = pair | r[0].fails(asked)
			o[1] = pair + level | r[1].fails(asked)
			o[2] = pair + 2*level | r[2].fails(asked)
			o[3] = pair + 3*level | r[3].fails(asked)
			if from+spare >= int(p.to) {
				break
			}
		}
		n += int(p.to - p.from)
	}
}

// clip appends the children of the pairs that met.
func clip(out []Stretch, met []int, nodes *[level]Stretch, rows []row, inBucket, k int) []Stretch {
	out = slices.Grow(out, len(met))
	for _, pair := range met {
		s, r := &nodes[uint(pair)%level], rows[uint(pair)/level]
		at := s.Pos & inBucket
		if from, to := max(at, r.from()), min(at+s.Len, r.to(), r.reach()-k+1); from < to {
			out = append(out, Stretch{s.Pos + from - at + int(r.High), to - from, s.First + from - at})
		}
	}
	return out
}
