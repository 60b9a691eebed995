package align

import "math/bits"

// A lead is a stretch of the text that is yet to be searched for seeds: the starts of its
// windows, and a guess at the context of their locus.
type lead struct {
	span
	context span
}

// leads is a heap, with the leftmost on top.
type leads []lead

func (h *leads) push(l lead) {
	*h = append(*h, l)
	h.raise(len(*h)-1, l)
}

// raise puts l in the hole at i, or above it.
func (h leads) raise(i int, l lead) {
	for ; i > 0 && h[(i-1)/2].from > l.from; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = l
}

func (h *leads) pop() lead {
	s, last := *h, len(*h)-1
	top, hole := s[0], 0
	for child := 1; child < last; hole, child = child, 2*child+1 {
		child -= (s[child+1].from - s[child].from) >> 63
		s[hole] = s[child]
	}
	s.raise(hole, s[last])
	*h = s[:last]
	return top
}

// known is a set of spans that tells whether one has a position. It is a hash table
// in which a span stands once for each block that it meets.
type known struct {
	slots []span // empty if to is 0
	shift int
	spans []span
	used  int
}

const (
	blockShift = 10
	fewSlots   = 1 << 8
)

func (k *known) reset() {
	k.spans = k.spans[:0]
	k.resize(fewSlots)
}

func (k *known) resize(n int) {
	k.slots, k.shift, k.used = sized(k.slots, n), 64-bits.TrailingZeros(uint(n)), 0
	clear(k.slots)
	for _, s := range k.spans {
		k.insert(s)
	}
}

func (k *known) slot(block int) int { return int(scatter(uint64(block)) >> (k.shift & 63)) }

func (k *known) add(s span) {
	if need := 2 * (k.used + s.len()>>blockShift + 2); need > len(k.slots) {
		k.resize(2 << bits.Len(uint(need)))
	}
	k.spans = append(k.spans, s)
	k.insert(s)
}

func (k *known) insert(s span) {
	for block := s.from >> blockShift; block <= (s.to-1)>>blockShift; block++ {
		i := k.slot(block)
		for k.slots[i].to != 0 {
			i = (i + 1) & (len(k.slots) - 1)
		}
		k.slots[i] = s
		k.used++
	}
}

// past returns the end of a span that has pos, or pos if there is none.
func (k *known) past(pos int) int {
	for i := k.slot(pos >> blockShift); k.slots[i].to != 0; i = (i + 1) & (len(k.slots) - 1) {
		if k.slots[i].has(pos) {
			return k.slots[i].to
		}
	}
	return pos
}
