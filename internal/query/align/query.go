package align

import (
	"iter"
	"math/bits"
	"sort"

	"github.com/sxindex/sx/internal/seq"
)

// maxWindow is the most bases that fit a word.
const maxWindow = 32

// A query is the bases to align, and a table of their windows of k.
type query struct {
	syncmers
	k      int
	codes  [2][]byte // by side
	masked []span    // the windows that are not to be seeds, in order

	shift  int      // from a hash to its place in chains
	filter []uint16 // for each of chains, a bit for each value of the hash's next four bits
	chains []int32  // the first window with each hash, plus one
	next   []int32  // for each window, the next one with the same hash, plus one
}

func (q *query) len() int { return len(q.codes[0]) }

// from returns the bases on one side of a border.
func (q *query) from(s side, x int) []byte { return q.codes[s][x+int(s)*q.len():] }

func (q *query) load(b *seq.Batch, record int) {
	codes := sized(q.codes[0], b.Records[record].Length)
	fill(codes, otherInQuery)
	for _, s := range b.SegmentsOf(record) {
		unpack(codes[s.Offset:][:s.Len], b.Packed, s.Start)
	}
	q.codes = [2][]byte{codes, reversed(q.codes[1], codes, 0)}

	q.masked = q.masked[:0]
	q.syncmers.load(b, record)
	q.tabulate()
}

// masksBefore counts the masked stretches that end by window x.
func (q *query) masksBefore(x int) int {
	return sort.Search(len(q.masked), func(i int) bool { return q.masked[i].to > x })
}

// around returns the bases of the run of unmasked windows that has window x.
func (q *query) around(x int) span {
	bases, i := span{0, q.len()}, q.masksBefore(x)
	if i > 0 {
		bases.from = q.masked[i-1].to
	}
	if i < len(q.masked) {
		bases.to = q.masked[i].from + q.k - 1
	}
	return bases
}

// unmasked yields the stretches of some windows that are not masked.
func (q *query) unmasked(starts span) iter.Seq[span] {
	return func(yield func(span) bool) {
		for _, m := range q.masked[q.masksBefore(starts.from):] {
			if m.from >= starts.to || starts.len() <= 0 {
				break
			}
			if m.from > starts.from && !yield(span{starts.from, m.from}) {
				return
			}
			starts.from = m.to
		}
		if starts.len() > 0 {
			yield(starts)
		}
	}
}

// tabulate fills the table with the windows that are not masked.
func (q *query) tabulate() {
	codes, masked := q.codes[0], q.masked
	width := bits.Len(uint(len(codes)))
	q.shift, q.next = 64-width, sized(q.next, len(codes))
	q.chains, q.filter = sized(q.chains, 1<<width), sized(q.filter, 1<<width)
	clear(q.chains)
	clear(q.filter)
	word, bases := uint64(0), 0
	for i := len(codes) - 1; i >= 0; i-- {
		if word, bases = word>>2|uint64(codes[i])<<62, bases+1; codes[i] > 3 {
			bases = 0
		}
		if last := len(masked) - 1; last >= 0 && i < masked[last].to {
			if i == masked[last].from {
				masked = masked[:last]
			}
		} else if bases >= q.k {
			slot, bit := q.place(word >> (64 - 2*q.k))
			q.next[i], q.chains[slot] = q.chains[slot], int32(i+1)
			q.filter[slot] |= bit
		}
	}
}

// place returns a window's slot in chains and its bit in filter. The window has its first base highest.
func (q *query) place(window uint64) (slot uint64, bit uint16) {
	hash := scatter(window) >> ((q.shift - 4) & 63)
	return hash >> 4, 1 << (hash & 15)
}

// candidate returns the first start in t of a window that the query may have, and
// its chain. If there is none, the chain is 0.
func (q *query) candidate(t []byte) (start int, chain int32) {
	if len(t) < q.k {
		return 0, 0
	}
	word, mask := uint64(0), ^uint64(0)>>(64-2*q.k)
	for _, code := range t[:q.k-1] {
		word = word<<2 | uint64(code&3)
	}
	for i, code := range t[q.k-1:] {
		word = word<<2 | uint64(code&3)
		if slot, bit := q.place(word & mask); q.filter[slot]&bit != 0 {
			return i, q.chains[slot]
		}
	}
	return 0, 0
}
