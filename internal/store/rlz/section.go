package rlz

import (
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// maxPlaceBits bounds [list.placeBits] in a text that has a pool.
const maxPlaceBits = 20

// codeBits returns the bits of a code whose source is at most the given one.
func (t *Text) codeBits(source int) int { return int(t.sourceAt) + bits.Len(uint(source)) }

// narrow sizes the phrases of both lists as a file has them.
func (t *Text) narrow(placeBits uint) {
	t.pool.shape(plainPlaceBits, t.codeBits(t.referenced))
	t.shape(placeBits, t.codeBits(t.referenced+t.pool.length))
}

// stored returns the bits of a list's phrases and directory in a file.
func (l *list) stored() (phrases, directory int) {
	return 8 * l.size * l.count, ((l.length-1)>>l.blockShift + 1) * bits.Len(uint(l.count))
}

// layout returns the text with the sizes that it has in a file. It cannot be read.
func (t *Text) layout() *Text {
	l := *t
	l.narrow(t.placeBits)
	l.blockShift, l.pool.blockShift = t.blockShiftFor(t.directoryFor(t.count)), t.pool.blockShiftFor(t.pool.count/4)
	if t.pooled() {
		l.blockShift = min(t.blockShiftFor(t.count/2), t.placeBits)
	}
	return &l
}

// directoryFor returns the most entries in the directory of so many phrases. A finer
// one means shorter walks, as long as it is small beside the rest of the text.
func (t *Text) directoryFor(phrases int) int { return max(phrases/4, min(2*phrases, t.referenced/64)) }

// arrays returns the bits of each array of a layout's section.
func (t *Text) arrays() []int {
	phrases, directory := t.stored()
	sizes := []int{t.bits(t.referenced), phrases, directory}
	if t.pooled() {
		phrases, directory = t.pool.stored()
		sizes = append(sizes, phrases, directory)
	}
	return sizes
}

// Write stores a finished text, with each number as narrow as this text allows.
func (t *Text) Write(w io.Writer) error {
	l := t.layout()
	head := []int{t.length, t.segments, t.referenced, t.count, int(l.blockShift)}
	if t.pooled() {
		head = append(head, t.pool.length, t.pool.count, int(l.pool.blockShift|t.placeBits<<8))
	}
	if err := packed.WriteHeader(w, head...); err != nil {
		return err
	}
	if err := packed.WriteArray(w, t.reference, t.bits(t.referenced)); err != nil {
		return err
	}
	if err := t.write(w, &l.list); err != nil || !t.pooled() {
		return err
	}
	return t.pool.write(w, &l.pool)
}

func (l *list) write(w io.Writer, as *list) error {
	array := packed.NewWriter(w)
	for i := range l.count {
		phrase := l.load(i) & l.mask
		array.Put(phrase&0xff, 8) // it may be wider than one Put
		array.Put(phrase>>8, 8*(as.size-1))
	}
	if err := array.Close(); err != nil {
		return err
	}
	array = packed.NewWriter(w)
	l.eachEntry(as.blockShift, func(_, index int) { array.Put(uint64(index), bits.Len(uint(l.count))) })
	return array.Close()
}

// Open reads a text in place from what Write stored.
func Open(a seq.Alphabet, section []byte) (*Text, error) {
	t := new(newText(a.Shift()))
	var blockShift, poolShifts int
	data, err := packed.ReadHeader(section, &t.length, &t.segments, &t.referenced, &t.count, &blockShift,
		&t.pool.length, &t.pool.count, &poolShifts)
	if err != nil {
		return nil, err
	}
	placeBits := uint(plainPlaceBits)
	if t.pooled() {
		placeBits = uint(poolShifts >> 8)
	}
	if placeBits < plainPlaceBits || placeBits > maxPlaceBits {
		return nil, packed.ErrShape
	}
	t.blockShift, t.pool.blockShift = uint(blockShift), uint(poolShifts&0xff)
	t.narrow(placeBits)
	if t.segments < 1 || t.segments >= t.count || t.referenced>>PositionBits != 0 || !t.plausible() ||
		t.pooled() && (!t.pool.plausible() || max(t.count, t.pool.count) > maxPooled) {
		return nil, packed.ErrShape
	}
	arrays, err := packed.Split(data, t.arrays()...)
	if err != nil {
		return nil, err
	}
	t.reference = arrays[0]
	t.open(arrays[1], arrays[2])
	if t.pooled() {
		t.pool.open(arrays[3], arrays[4])
	}
	return t, nil
}

func (l *list) plausible() bool {
	return l.length>>PositionBits == 0 && l.count <= l.length+1 && l.length <= l.count<<l.placeBits &&
		l.blockShift <= l.maxBlockShift() && l.size <= 8
}

func (l *list) open(phrases, directory []byte) {
	l.phrases, l.directory = phrases[seq.Pad:], packed.NewInts(directory, bits.Len(uint(l.count)))
}

// Check verifies that the phrases, the pool, the reference and the directories fit each other.
func (t *Text) Check() error {
	if t.pooled() {
		if _, err := t.check(&t.pool, 0, 0); err != nil {
			return fmt.Errorf("pool: %w", err)
		}
	}
	last, err := t.check(&t.list, t.segments, t.pool.length)
	if err == nil && !last.closes() {
		return errSum
	}
	return err
}

var errSum = errors.New("the phrases do not add up to the text")

// check verifies a list of so many segments, which may copy so much of the pool,
// and returns its last phrase.
func (t *Text) check(l *list, segments, pool int) (Cursor, error) {
	c, block := Cursor{last: -1}, 0
	if l.load(0)&l.mask != l.emptyPhrase() {
		return c, errors.New("the first phrase is not the empty one")
	}
	for c.index+1 < l.count {
		c = l.after(c)
		from, to := t.facing(c, c.start), t.facing(c, c.last)
		least, most := 0, t.referenced
		if from > most {
			least, most = most+1, most+pool
		}
		if c.last >= l.length || min(from, to) < least || max(from, to) > most || c.mirrored() && t.shift != seq.DNA.Shift() {
			return c, fmt.Errorf("phrase %d is out of range", c.index)
		}
		for ; block<<l.blockShift <= c.last; block++ {
			if int(l.directory.At(block)) != c.index {
				return c, fmt.Errorf("directory entry %d names the wrong phrase", block)
			}
		}
		if c.closes() {
			segments--
		}
	}
	if c.last+1 != l.length || segments != 0 {
		return c, errSum
	}
	return c, nil
}
