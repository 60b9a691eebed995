package route

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"sync/atomic"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// ErrChecksum says that some of a table is not as it was written.
var ErrChecksum = errors.New("wrong checksum")

// A Table is read in place, under [mem.Guard]. It is safe for concurrent use.
type Table struct {
	shape
	section   []byte
	directory int             // where it starts
	verified  []atomic.Uint64 // a bit for each group
}

// Open reads a table's header. It fails unless the table was written for so many parts and this stamp.
func Open(section []byte, parts, stamp int) (*Table, error) {
	t := &Table{section: section}
	if _, err := packed.ReadHeader(section, t.head()...); err != nil {
		return nil, err
	}
	t.directory = len(section) - t.groups*lineSize
	if !t.Valid() || t.parts != parts || parts < 1 || parts > MostParts || t.width > 32 || t.groups < 1 || t.directory < headSize {
		return nil, packed.ErrShape
	}
	stated := t.check
	if t.fit(); t.check != stated || t.stamp != stamp {
		return nil, ErrChecksum
	}
	t.verified = make([]atomic.Uint64, t.groups>>6+1)
	return t, nil
}

// In returns the same table in another view of its section.
func (t *Table) In(section []byte) *Table {
	other := *t
	other.section = section
	return &other
}

// Size returns the table's bytes.
func (t *Table) Size() int { return len(t.section) }

// A Hit says that the parts [From, To) may have a syncmer or, if Reverse is 1, its reverse complement.
type Hit struct {
	Syncmer  int // its place among those that were asked for
	From, To int
	Reverse  int
}

// atOnce is how many lookups have their cache misses overlapped.
const atOnce = 32

type lookup struct {
	slot, least uint64
	turned      int
	sizes       int // the bit at which its block starts
	entries     int // the bit at which the block's entries start
}

// AppendHits appends, in order, the hits of some syncmers, each given in the lowest bits of a word.
func (t *Table) AppendHits(hits []Hit, syncmers []uint64) ([]Hit, error) {
	var lookups [atOnce]lookup
	var hints [3 * atOnce]int
	for first := 0; first < len(syncmers); first += atOnce {
		some := lookups[:min(atOnce, len(syncmers)-first)]
		for i := range some {
			l := &some[i]
			name, turned := t.Name(syncmers[first+i])
			l.slot, l.least = t.place(hash(name))
			l.turned, hints[i] = turned, t.directory+int(l.slot/groupSlots)*lineSize
		}
		mem.Prefetch(t.section, hints[:len(some)])
		for i := range some {
			l := &some[i]
			n, ok := t.findBlock(l)
			if !ok {
				return hits, ErrChecksum
			}
			entry := (l.entries + n*int(l.slot%blockSlots)/blockSlots*t.width) >> 3 // about
			hints[3*i], hints[3*i+1], hints[3*i+2] = l.sizes>>3, entry-8, entry+16
		}
		mem.Prefetch(t.section, hints[:3*len(some)])
		for i := range some {
			hits = t.appendSlot(hits, &some[i], first+i)
		}
	}
	return hits, nil
}

// findBlock counts the entries of a lookup's block, or reports that its group is damaged.
func (t *Table) findBlock(l *lookup) (entries int, ok bool) {
	group, block := int(l.slot/groupSlots), int(l.slot%groupSlots/blockSlots)
	line := (*[lineSize]byte)(t.section[t.directory+group*lineSize:])
	if t.verified[group>>6].Load()>>(group&63)&1 == 0 && !t.verify(group, line) {
		return 0, false
	}
	ends := binary.LittleEndian.Uint64(line[lineEnds-4+4*block:])
	before := int(uint32(ends)) & (-block >> 63) // nothing ends before the first block
	entries = int(ends>>32) - before
	l.sizes = 8*int(binary.LittleEndian.Uint64(line[:])) + block*blockSlots + before*(t.width+1)
	l.entries = l.sizes + blockSlots + entries
	return entries, true
}

func (t *Table) verify(group int, line *[lineSize]byte) bool {
	start, size := binary.LittleEndian.Uint64(line[:]), t.groupBytes(int(binary.LittleEndian.Uint32(line[lineCheck-4:])))
	if start > uint64(t.directory) || int(start)+size > t.directory ||
		t.checksum(group, line[:], t.section[start:][:size]) != binary.LittleEndian.Uint64(line[lineCheck:]) {
		return false
	}
	t.verified[group>>6].Or(1 << (group & 63))
	return true
}

// from returns the [packed.WordBits] bits that start at the given bit.
func (t *Table) from(bit int) uint64 {
	return packed.Load(t.section, bit>>3) >> (bit & 7) & packed.Low(packed.WordBits)
}

// appendSlot appends the hits among the entries of a lookup's slot. In its block, each slot is a 0
// for each of its entries and then a 1.
func (t *Table) appendSlot(hits []Hit, l *lookup, syncmer int) []Hit {
	slot := int(l.slot % blockSlots)
	bit := t.pastOnes(l.sizes, slot)
	for at := l.entries + (bit-l.sizes-slot)*t.width; t.from(bit)&1 == 0; bit, at = bit+1, at+t.width {
		if value := t.from(at)&packed.Low(t.width) - l.least; value < t.values {
			from, to := t.ranges.bounds(int(value >> 1))
			hits = append(hits, Hit{syncmer, from, to, int(value&1) ^ l.turned})
		}
	}
	return hits
}

// pastOnes returns the bit after the first n ones from a bit on.
func (t *Table) pastOnes(bit, n int) int {
	// Most blocks' sizes take three words. Which has the n-th one cannot be predicted, so masks stand in for jumps.
	for range 2 {
		ones := bits.OnesCount64(t.from(bit))
		beyond := (ones - n) >> 63
		bit, n = bit+packed.WordBits&beyond, n-ones&beyond
	}
	word := t.from(bit)
	for ones := bits.OnesCount64(word); ones < n; ones = bits.OnesCount64(word) {
		bit, n = bit+packed.WordBits, n-ones
		word = t.from(bit)
	}
	return bit + packed.SelectOne(word<<1|1, n)
}
