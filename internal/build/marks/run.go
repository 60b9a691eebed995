package marks

import (
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A run is a stretch of the pile in scratch, grouped into bins. Each bin has its
// short marks first, and then the others at two words each.
//
// A short mark is one word: its key after the bin's bits, a 1, and its position. Only a mark
// with the step of the run's first can be short, so equal marks stay in the order of their making.
//
// The marks of a sparse scan are all longer than their keys, but most lie near each other. So
// there a short mark is the rest of its key, its length, and its position counted from run.base.
type run struct {
	shift        uint
	first        int                // its first word, counted over all runs
	starts       [2*bins + 1]uint32 // of each bin's two kinds, in words
	positionBits int
	step         int
	sparse       bool
	base         int
}

const (
	nearBits       = 26
	nearLengthBits = 64 - (KeyBits - binBits) - nearBits
)

func (r *run) bounds(bin int) (from, to int) { return int(r.starts[2*bin]), int(r.starts[2*bin+2]) }

// size returns the number of marks in a bin.
func (r *run) size(bin int) int {
	s := r.starts[2*bin:]
	return int(s[1] - s[0] + (s[2]-s[1])/2)
}

// write puts marks into dst, and returns as much of it as they take.
func (r *run) write(dst []uint64, marks []Mark) []uint64 {
	if r.sparse {
		return r.writeNear(dst, marks)
	}
	var lows uint64
	for _, m := range marks {
		lows |= m.Low
	}
	if r.positionBits = bits.Len64(lows >> stepBits); len(marks) > 0 {
		r.step = marks[0].step()
	}
	shift, step, most := r.shift&3, r.step, min(KeyBits-binBits, 63-r.positionBits)
	// kind is twice a mark's bin, plus 1 unless the mark is short. A jump on that would be mispredicted.
	kind := func(m Mark) int {
		rest := m.lengthCode()<<shift - binBits
		return 2*m.bin() + (rest|(most-rest)|-(m.step()^step))>>63&1
	}
	var next [2 * bins]uint32
	for _, m := range marks {
		next[uint(kind(m))%(2*bins)]++
	}
	r.deal(&next)
	for _, m := range marks {
		k := uint(kind(m)) % (2 * bins)
		at, long := next[k], uint32(k&1)
		next[k] = at + 1 + long
		short := m.key()<<binBits | 1<<((63+binBits-m.lengthCode()<<shift)&63) | uint64(m.last())
		dst[at+long] = m.Low
		dst[at] = short ^ (short^m.High)&-uint64(long)
	}
	return dst[:r.starts[2*bins]]
}

// deal sets r.starts from next, the number of marks of each kind, and leaves each kind's start in next.
func (r *run) deal(next *[2 * bins]uint32) {
	for k, count := range next {
		next[k], r.starts[k+1] = r.starts[k], r.starts[k]+count<<(k&1)
	}
}

// writeNear is write for a sparse scan, whose marks are all of step 0.
func (r *run) writeNear(dst []uint64, marks []Mark) []uint64 {
	var some [9]int
	for i := range min(len(some), len(marks)) {
		some[i] = marks[i*len(marks)/len(some)].last()
	}
	slices.Sort(some[:])
	base := some[len(some)/2] - 1<<(nearBits-1)
	r.base = base
	kind := func(m Mark) uint {
		far := uint(m.last()-base)>>nearBits | uint(m.lengthCode())>>nearLengthBits
		return (2*uint(m.bin()) + (far|-far)>>63) % (2 * bins)
	}
	var next [2 * bins]uint32
	for _, m := range marks {
		next[kind(m)]++
	}
	r.deal(&next)
	for _, m := range marks {
		k := kind(m)
		if at := next[k]; k&1 == 0 {
			dst[at], next[k] = m.key()<<binBits|uint64(m.lengthCode()<<nearBits|(m.last()-base)), at+1
		} else {
			dst[at], dst[at+1], next[k] = m.High, m.Low, at+2
		}
	}
	return dst[:r.starts[2*bins]]
}

// read turns a bin's words into marks.
func (r *run) read(dst []Mark, bin int, words []uint64) {
	n := int(r.starts[2*bin+1] - r.starts[2*bin])
	shift, step, positions, top := r.shift&3, r.step, packed.Low(r.positionBits), uint64(bin)<<(64-binBits)
	if base := r.base; r.sparse {
		for i, word := range words[:n] {
			key := word & packed.High(KeyBits-binBits)
			dst[i] = New(top|key>>binBits, int(word&^key>>nearBits), base+int(word&packed.Low(nearBits)), 0)
		}
	} else {
		for i, word := range words[:n] {
			key := word &^ positions
			dst[i] = New(top|key&(key-1)>>binBits, (63+binBits-bits.TrailingZeros64(key))>>shift, int(word&positions), step)
		}
	}
	for words = words[n:]; len(words) >= 2; words, n = words[2:], n+1 {
		dst[n] = Mark{High: words[0], Low: words[1]}
	}
}
