package rlz

import "github.com/sxindex/sx/internal/seq/packed"

const (
	repeatSlotBits = 12
	// Places in one block of 2^repeatBlockBits bits share a slot for each distance.
	repeatBlockBits = 10
	leastRepeat     = 4 * packed.WordBits
)

// Repeats remember stretches of the reference that equal another. All of a satellite
// copies a few periods, which would otherwise be compared with each other over and over.
type Repeats [1 << repeatSlotBits]repeat

// A repeat says that the bits [from, to) come again at a distance.
type repeat struct{ distance, from, to int }

// equalAlong is [Comparer.read], but skips what is known to be equal.
func (m *Comparer) equalAlong(i, j int, down bool, n int) (equal int) {
	if m.Repeats == nil || n <= packed.WordBits {
		return m.read(i, j, down, n)
	}
	bit, distance := min(i, j), max(i-j, j-i)
	r := &m.Repeats[(uint64(distance)*golden+uint64(bit>>repeatBlockBits))*golden>>(64-repeatSlotBits)]
	switch {
	case r.distance != distance || bit < r.from || bit > r.to:
		if equal = m.read(i, j, down, n); equal < leastRepeat {
			return equal
		}
		if *r = (repeat{distance, bit - equal, bit}); !down {
			// It reads back as well, so that the block's other places find the repeat. It never
			// reads on: how far the reference has grown depends on timing, and Steps must not.
			r.from, r.to = bit-m.read(i, j, true, min(1<<repeatBlockBits, bit)), bit+equal
		}
	case down:
		equal = min(bit-r.from, n)
		equal += m.read(i-equal, j-equal, down, n-equal)
		r.from = min(r.from, bit-equal)
	default:
		equal = min(r.to-bit, n)
		equal += m.read(i+equal, j+equal, down, n-equal)
		r.to = max(r.to, bit+equal)
	}
	return equal
}
