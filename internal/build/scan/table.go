package scan

import (
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A table stands in for the trie in a sparse scan, which asks only for whole keys: it
// holds the first suffix that started with each distinct syncmer.
//
// Syncmers are scrambled one to one. The highest bits of the result pick a ring of cache lines,
// and the others fit in a word beside the position, so the table is exact at 8 bytes a slot.
// A line fills from the front, and then passes keys on to the next. All rings have one size,
// and so grow together, in place.
//
// As in the trie, keys that differ in their first two bits never meet.
type table struct {
	keyBits  int
	ringBits int
	lines    int                // in a ring
	slots    mem.Region[uint64] // the key's other bits and the position plus 1, or 0
	held     int
}

const (
	restBits  = 64 - rlz.PositionBits
	lineSlots = 8
)

func (t *table) init(r syncmer.Rule) error {
	t.keyBits, t.ringBits, t.lines = 2*r.Length, max(2*r.Length-restBits, 2), 1
	return t.slots.Reserve(t.size(t.lines))
}

// size returns the slots of the whole table, with so many lines in a ring.
func (t *table) size(lines int) int { return lineSlots * lines << t.ringBits }

// keyOf scrambles the syncmer in the lowest bits of a word into the highest.
func (t *table) keyOf(word uint64) uint64 {
	return word * 0x9e3779b97f4a7c15 << ((64 - t.keyBits) & 63)
}

// place returns the first line of a key's ring, and the key's bits in a slot.
func (t *table) place(key uint64) (first int, tag uint64) {
	return int(key>>((64-t.ringBits)&63)) * t.lines, key << (t.ringBits & 63)
}

// home returns the line of its ring at which the search for a slot begins.
func (t *table) home(slot uint64) int {
	return int(slot >> rlz.PositionBits * uint64(t.lines) >> restBits)
}

// seek returns the position that a key has. Or else it returns none and the empty slot for
// the key, which is nil if the ring is full.
func (t *table) seek(key uint64) (position int, empty *uint64) {
	first, tag := t.place(key)
	at := t.home(tag)
	for range t.lines {
		l := (*[lineSlots]uint64)(t.slots.S[(first+at)*lineSlots:])
		// Less the tag and 1, a slot is its position if it has the key, and else more than any.
		b := tag + 1
		if least := min(l[0]-b, l[1]-b, l[2]-b, l[3]-b, l[4]-b, l[5]-b, l[6]-b, l[7]-b); least < positionMask {
			return int(least), nil
		}
		if l[lineSlots-1] == 0 {
			used := func(i uint64) uint64 { return (l[i%lineSlots] | -l[i%lineSlots]) >> 63 }
			n := 4 * used(3)
			n += 2 * used(n+1)
			return none, &l[(n+used(n))%lineSlots]
		}
		if at++; at == t.lines {
			at = 0
		}
	}
	return none, nil
}

// expect starts to load a key's line.
func (t *table) expect(key uint64) {
	first, tag := t.place(key)
	mem.Prefetch(t.slots.S, []int{(first + t.home(tag)) * lineSlots})
}

// find returns the position of the suffix that has a key, or none.
func (t *table) find(key uint64) int {
	position, _ := t.seek(key)
	return position
}

// probe gives each suffix, in order, the position of the first that had its key, which
// may be itself. It returns those that are left if a ring was full.
func (t *table) probe(suffixes []sample) (left []sample) {
	const ahead = 48
	var hints [2 * ahead]int
	for from := -2 * ahead; from < len(suffixes); from += ahead {
		next := suffixes[min(from+2*ahead, len(suffixes)):min(from+3*ahead, len(suffixes))]
		for i, suffix := range next {
			first, tag := t.place(suffix.key)
			at := (first + t.home(tag)) * lineSlots
			hints[2*i], hints[2*i+1] = at, at+lineSlots
		}
		mem.Prefetch(t.slots.S, hints[:2*len(next)])
		for i := max(from, 0); i < min(from+ahead, len(suffixes)); i++ {
			switch first, empty := t.seek(suffixes[i].key); {
			case empty != nil:
				*empty = suffixes[i].key<<(t.ringBits&63) | uint64(suffixes[i].position+1)
			case first != none:
				suffixes[i].position = first
			default:
				return suffixes[i:]
			}
		}
	}
	return nil
}

// room returns how many keys the table takes before it should grow.
func (t *table) room() int {
	if t.large() {
		return t.size(t.lines)/8*7 - t.held
	}
	return t.size(t.lines)/5*4 - t.held
}

// large reports whether the table's slack may decide what fits in memory. It is then kept
// fuller, at some cost in time.
func (t *table) large() bool { return t.size(t.lines) >= 1<<28 }

func (t *table) nextLines() int {
	if t.large() {
		return t.lines + t.lines/12
	}
	return t.lines + max(min(t.lines/2, 1<<26/lineSlots>>t.ringBits), 1)
}

// bytes returns the table's size after its next growth, less what the memory estimate will add
// for the keys that come before then. It is never less than the present size.
func (t *table) bytes() int {
	const paid = 16 // bytes for a key
	return max(8*t.size(t.lines), 8*t.size(t.nextLines())-paid*t.room())
}

// grow moves the rings from the last to the first, so none is written over before it is read.
func (t *table) grow() error {
	old, lines := t.lines*lineSlots, t.nextLines()
	if err := t.slots.Reserve(t.size(lines)); err != nil {
		return err
	}
	t.lines = lines
	moving, used := make([]uint64, old), make([]uint8, lines)
	for i := 1<<t.ringBits - 1; i >= 0; i-- {
		n := 0
		for _, slot := range t.slots.S[i*old:][:old] {
			moving[n] = slot
			n += int((slot | -slot) >> 63)
		}
		ring := t.slots.S[i*lines*lineSlots:][:lines*lineSlots]
		clear(ring)
		clear(used)
		for _, slot := range moving[:n] {
			at := t.home(slot)
			for used[at] == lineSlots {
				if at++; at == lines {
					at = 0
				}
			}
			ring[at*lineSlots+int(used[at])] = slot
			used[at]++
		}
	}
	return nil
}
