package rlz

import (
	"math/bits"

	"github.com/sxindex/sx/internal/sys/mem"
)

// memoBits bounds the numbers in a memo.
const memoBits = 36

// A memo is a hash table that keeps the newest number in each slot. What it
// gives back is a suggestion, and 0 is none.
type memo struct {
	region mem.Region[uint64]
	slots  []uint64 // the high bits of a hash, then a number
	shift  int      // turns a hash into a slot
	used   int
}

func (m *memo) home(hash uint64) int { return int(hash >> (m.shift & 63)) }

func (m *memo) get(hash uint64) int {
	if slot := m.slots[m.home(hash)]; (slot^hash)>>memoBits == 0 {
		return int(slot & (1<<memoBits - 1))
	}
	return 0
}

func (m *memo) put(hash uint64, n int) {
	if slot := &m.slots[m.home(hash)]; n>>memoBits == 0 {
		if *slot == 0 {
			m.used++
		}
		*slot = hash>>memoBits<<memoBits | uint64(n)
	}
}

// makeRoom doubles the table, in place, if it is a third full and may have so many slots.
func (m *memo) makeRoom(most int) error {
	old := len(m.slots)
	if old > 0 && (3*m.used < old || 2*old > min(most, 1<<(64-memoBits))) {
		return nil
	}
	size := max(2*old, 1024)
	if err := m.region.Reserve(size); err != nil {
		return err
	}
	m.slots, m.shift = m.region.S[:size], 65-bits.Len(uint(size))
	for i := old - 1; i >= 0; i-- {
		if slot := m.slots[i]; slot != 0 {
			m.slots[i], m.slots[m.home(slot)] = 0, slot
		}
	}
	return nil
}
