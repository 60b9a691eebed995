package search

import (
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/filter"
)

// A chart tells where a query's syncmers start, and which of them a sparse part lacks.
//
// It is drawn a block of 64 starts at a time, when a lane first needs one, so the inside of a
// long match costs nothing. A block of the forward strand serves the other too.
type chart struct {
	filter  *filter.Syncmers
	query   []byte
	symbols int // of the forward strand
	blocks  []block
	drawn   []uint64 // a bit for each block

	wanted []int // blocks to draw
	at     []int // where in the filter their syncmers are
	bits   []uint64
}

// A block has a bit for each of its starts on the forward strand.
type block struct {
	syncmers uint64
	absent   [2]uint64 // the syncmers that the part lacks: as they are, and reverse-complemented
}

// reset starts on a query and a filter.
func (c *chart) reset(f *filter.Syncmers, query []byte, symbols int) {
	n := symbols>>6 + 1
	c.filter, c.query, c.symbols, c.wanted = f, query, symbols, c.wanted[:0]
	c.blocks, c.drawn = slices.Grow(c.blocks[:0], n)[:n], slices.Grow(c.drawn[:0], n>>6+1)[:n>>6+1]
	clear(c.drawn)
}

// forward returns where the window at a start of either strand starts on the forward one.
func (c *chart) forward(at int) int { return min(at, 2*c.symbols-c.filter.Length-at) }

// want queues the block of a start for the next draw, unless it is drawn or queued already.
func (c *chart) want(at int) {
	if i := c.forward(at) >> 6; c.drawn[i>>6]>>(i&63)&1 == 0 {
		c.drawn[i>>6] |= 1 << (i & 63)
		c.wanted = append(c.wanted, i)
	}
}

// from returns the bits of the n starts from at to the end of its block, or n = 0 if that
// is not drawn.
func (c *chart) from(at int) (syncmers, absent uint64, n int) {
	start := c.forward(at)
	i, within := start>>6, start&63
	if c.drawn[i>>6]>>(i&63)&1 == 0 {
		return 0, 0, 0
	}
	b := &c.blocks[i]
	if at < c.symbols {
		return b.syncmers >> within, b.absent[0] >> within, 64 - within
	}
	return bits.Reverse64(b.syncmers) >> (63 - within), bits.Reverse64(b.absent[1]) >> (63 - within), within + 1
}

// draw fills in the blocks that are wanted, some at a time, with their cache misses overlapped.
func (c *chart) draw() {
	const atOnce = 16
	f := c.filter
	if c.at == nil {
		c.at, c.bits = make([]int, 64*atOnce), make([]uint64, 64*atOnce)
	}
	for wanted := range slices.Chunk(c.wanted, atOnce) {
		n := 0
		for _, i := range wanted {
			c.blocks[i].syncmers = f.Starts(c.query, i<<6, min(64, c.symbols-f.Length+1-i<<6))
			from := n
			for rest := c.blocks[i].syncmers; rest != 0; rest &= rest - 1 {
				c.at[n], c.bits[n] = f.Locate(packed.From(c.query, 2*(i<<6+bits.TrailingZeros64(rest))))
				n++
			}
			f.Prefetch(c.at[from:n])
		}
		n = 0
		for _, i := range wanted {
			var absent [2]uint64
			for rest := c.blocks[i].syncmers; rest != 0; rest &= rest - 1 {
				forward, reverse := f.Absent(c.at[n], c.bits[n])
				absent[0], absent[1] = absent[0]|rest&-rest&-forward, absent[1]|rest&-rest&-reverse
				n++
			}
			c.blocks[i].absent = absent
		}
	}
	c.wanted = c.wanted[:0]
}
