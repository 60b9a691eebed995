package copies

import (
	"encoding/binary"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A level is how many nodes look for their children together, so that their cache
// misses overlap.
const level = 256

// manyRows ends a level early, since one bucket may have millions.
const manyRows = 1 << 16

// A Walker holds the memory for walking trees, and serves one goroutine.
//
// Nodes wait on a stack, and never in recursion: a tandem repeat is a chain as
// deep as it is long.
type Walker struct {
	climbers  []climber
	points    []int
	stretches []Stretch

	nodes     [level]Stretch
	positions [level]int
	sieve     mem.Sieve // the blocks of a level's nodes
	found     []int
	rows      []mem.Pair // of a level, if the table is not decoded
}

// gather lists in the sieve the blocks of rows in each node's bucket. It stops early after
// manyRows, so it returns how many nodes it took, and the array that holds the rows.
func (w *Walker) gather(t *Table, nodes []int, shorter int) (n int, rows []mem.Pair) {
	var ranges [level]struct{ from, to uint32 }
	shift, total := t.bucketShift&63, 0
	if d := &t.decoded; d.done.Load() && shorter == 0 {
		for starts := d.starts; n < len(nodes) && total <= manyRows; n++ {
			r, bucket := &ranges[uint8(n)], Position(nodes[n])>>shift
			r.from, r.to = starts[bucket], starts[bucket+1]
			total += int(r.to - r.from)
		}
		rows = d.rows
	} else {
		for rows = w.rows[:0]; n < len(nodes) && total <= manyRows; n++ {
			rows = t.appendRows(rows, Position(nodes[n])>>shift, shorter)
			ranges[n].from, ranges[n].to, total = uint32(total), uint32(len(rows)), len(rows)
		}
		w.rows = rows
		t.ask(total + n)
	}

	// The length of a bucket cannot be predicted. So blocks are listed four at a time,
	// and the next node overwrites the excess.
	total /= block
	blocks, asked := slices.Grow(w.sieve.Blocks[:0], total+4)[:total+4], slices.Grow(w.sieve.Asked[:0], total+4)[:total+4]
	listed := 0
	for node, r := range ranges[:n] {
		for from, k := int(r.from), listed; ; from, k = from+4*block, k+4 {
			four := (*[4]int)(blocks[k : k+4])
			four[0], four[1], four[2], four[3] = from, from+block, from+2*block, from+3*block
			binary.LittleEndian.PutUint32(asked[k:k+4], uint32(node)*0x01010101)
			if from+4*block >= int(r.to) {
				break
			}
		}
		listed += int(r.to-r.from) / block
	}
	w.sieve.Blocks, w.sieve.Asked, w.sieve.Guards = blocks[:total], asked[:total], guards
	mem.Prefetch(rows, w.sieve.Blocks)
	return n, rows
}
