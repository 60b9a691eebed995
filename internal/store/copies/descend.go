package copies

import (
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A level is how many nodes look for their children together, a table at a time,
// so that their cache misses overlap.
const level = 256

// A Walker holds the memory for walking trees, and serves one goroutine.
//
// Nodes wait on a stack, and never in recursion: a tandem repeat is a chain as
// deep as it is long. The order of a walk depends only on the table and the roots.
type Walker struct {
	climbers  []climber
	points    []int
	stretches []Stretch

	parents [level]Stretch
	spans   [level][2]int // the rows of each parent
	hints   []int         // for each row: where its copy is in the list,
	bits    []int         // the same in bits,
	owners  []int         // and its parent
}

// Occurrences calls visit with the positions, some at a time, of all occurrences
// of the m symbols at root. An error of visit ends the walk.
func (w *Walker) Occurrences(t *Table, root, m int, visit func([]int) error) error {
	w.points = append(w.points[:0], root)
	for left := t.symbols; len(w.points) > 0; {
		rest := max(len(w.points)-level, 0)
		nodes := w.points[rest:]
		if left -= len(nodes); left < 0 {
			return errLoop
		}
		if err := visit(nodes); err != nil {
			return err
		}
		for i, p := range nodes {
			w.parents[i] = Stretch{Pos: p, Len: 1}
		}
		rows := w.gather(t, len(nodes))
		w.points = slices.Grow(w.points[:rest], rows)
		w.points = w.points[:rest+w.children(t, m, w.points[rest:rest+rows])]
	}
	return nil
}

// children fills out with the children that the gathered rows give, and counts
// them. About every other row has one, so masks stand in for jumps.
func (w *Walker) children(t *Table, m int, out []int) (n int) {
	list, width, stride := t.list, t.positionBits, t.stride
	position, length := packed.Low(width), packed.Low(t.lengthBits)
	owners := w.owners[:len(out)]
	for i, bit := range w.bits[:len(out)] {
		d := w.parents[uint8(owners[i])].Pos - int(packed.From(list, bit+width)&position)
		child := int(packed.From(list, bit)&position) + d
		spare := int(packed.From(list, bit+2*width)&length) - d - m
		out[n] = child
		n += 1 + (d|spare|(int(packed.From(list, bit+stride)&position)-child-1))>>63
	}
	return n
}

// gather lists the rows of the buckets in which the first n parents start, prefetches
// their copies, and returns how many they are.
func (w *Walker) gather(t *Table, n int) (rows int) {
	shift := t.bucketShift & 63
	for i, s := range w.parents[:n] {
		from, to := int(t.starts.At(s.Pos>>shift)), int(t.starts.At(s.Pos>>shift+1))
		to = max(from, min(to, t.rows)) // or damage could ask for any amount of memory
		w.spans[i] = [2]int{from, to}
		rows += to - from
	}
	if rows > len(w.bits) {
		w.hints, w.bits, w.owners = make([]int, 2*rows), make([]int, 2*rows), make([]int, 2*rows)
	}
	at := 0
	for i, span := range w.spans[:n] {
		for row := span[0]; row < span[1]; row++ {
			bit := int(t.numbers.At(row)) * t.stride
			w.hints[at], w.bits[at], w.owners[at] = packed.Byte(bit)+8, bit, i
			at++
		}
	}
	mem.Prefetch(t.list, w.hints[:rows])
	return rows
}

// Descend calls visit with all occurrences, some stretches at a time, of the
// windows of k symbols in roots, which must not overlap. An error of visit ends
// the walk.
func (w *Walker) Descend(t *Table, roots []Stretch, k int, visit func([]Stretch) error) error {
	w.stretches = append(w.stretches[:0], roots...)
	for left := t.symbols; len(w.stretches) > 0; {
		rest := max(len(w.stretches)-level, 0)
		nodes := w.parents[:copy(w.parents[:], w.stretches[rest:])]
		w.stretches = w.stretches[:rest]
		for i := range nodes {
			// What lies past the bucket waits, so that no copy is met twice.
			s := nodes[i]
			if border := (s.Pos>>(t.bucketShift&63) + 1) << (t.bucketShift & 63); border < s.Pos+s.Len {
				nodes[i], w.stretches = s.cut(s.Pos, border), append(w.stretches, s.cut(border, s.Pos+s.Len))
			}
			left -= nodes[i].Len
		}
		if left < 0 {
			return errLoop
		}
		if err := visit(nodes); err != nil {
			return err
		}
		rest, rows := len(w.stretches), w.gather(t, len(nodes))
		w.stretches = slices.Grow(w.stretches, rows)
		w.stretches = w.stretches[:rest+w.clip(t, k, w.stretches[rest:rest+rows])]
	}
	return nil
}

// clip is children for stretches.
func (w *Walker) clip(t *Table, k int, out []Stretch) (n int) {
	list, width, stride := t.list, t.positionBits, t.stride
	position, length := packed.Low(width), packed.Low(t.lengthBits)
	owners := w.owners[:len(out)]
	for i, bit := range w.bits[:len(out)] {
		s := &w.parents[uint8(owners[i])]
		at, d := int(packed.From(list, bit)&position), s.Pos-int(packed.From(list, bit+width)&position)
		starts := min(int(packed.From(list, bit+stride)&position)-at, int(packed.From(list, bit+2*width)&length)-k+1)
		from, to := max(d, 0), min(d+s.Len, starts)
		out[n] = Stretch{at + from, to - from, s.First + from - d}
		n -= (from - to) >> 63
	}
	return n
}
