// Package copies gives all occurrences of a string from any one of them.
//
// The head of a position is the longest prefix of its suffix that the scan had
// seen before, and its parent is the place where it saw that. Each occurrence of
// a string but the first one scanned has a head at least as long, so its parent
// is an occurrence too. The occurrences are thus one tree, and a [Walker] climbs
// to its root and descends from there without reading the text.
//
// While a head grows leftwards, position and parent move together, so a whole run
// of edges is one [Copy]. Only heads of at least the table's depth are kept, and
// only strings that long can be asked for.
//
// For the way down, the text is cut into buckets of equal length. A bucket has a
// row for each copy that has parents in it.
package copies

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A Copy says that the Length symbols at At were seen before at Source. Its starts, the
// positions that it owns, run from At up to the next copy's At, as long as the table's depth
// of symbols remains in the copy. The parent of At+i is Source+i.
type Copy struct{ At, Length, Source int }

// shape is what the section's header states, and the widths that follow from it.
type shape struct {
	copies      int
	depth       int
	rows        int
	lengthBits  int
	bucketShift int // log2 of the positions in a bucket

	symbols      int
	positionBits int
	stride       int // the bits of a copy
}

// blockShift is log2 of the buckets under one entry of the directory.
const blockShift = 2

func (s *shape) head() []*int {
	return []*int{&s.copies, &s.depth, &s.rows, &s.lengthBits, &s.bucketShift}
}

func (s *shape) fit(symbols int) {
	s.symbols, s.positionBits = symbols, bits.Len(uint(symbols))
	s.stride = 2*s.positionBits + s.lengthBits
}

func (s *shape) buckets() int    { return s.symbols>>s.bucketShift + 1 }
func (s *shape) blocks() int     { return s.buckets()>>blockShift + 1 }
func (s *shape) numberBits() int { return bits.Len(uint(s.copies)) }
func (s *shape) rowBits() int    { return bits.Len(uint(s.rows)) }

// owned returns how many starts a copy owns, given where the next one is.
func (s *shape) owned(c Copy, next int) int { return min(next-c.At, c.Length-s.depth+1) }

// bucketsOf returns the first and the last bucket in which a copy's starts have parents.
func (s *shape) bucketsOf(c Copy, next int) (first, last int) {
	return c.Source >> s.bucketShift, (c.Source + s.owned(c, next) - 1) >> s.bucketShift
}

// A Table is read in place. Its methods panic if it is damaged; see [mem.Guard].
type Table struct {
	shape
	list      []byte      // the copies by At, and then one at the text's end
	directory packed.Ints // how many copies start before each block, and then all
	starts    packed.Ints // each bucket's first row, and then the end
	numbers   packed.Ints // the rows: the copies that have parents in the bucket
	decoded   decoded
}

// Depth returns the length of the shortest strings whose occurrences the table knows.
func (t *Table) Depth() int { return t.depth }

// Open reads the header of the table of a text of so many symbols.
func Open(section []byte, symbols int) (*Table, error) {
	t := &Table{}
	data, err := packed.ReadHeader(section, t.head()...)
	if err != nil {
		return nil, err
	}
	t.fit(symbols)
	if t.copies > symbols || t.depth < 1 || t.depth > packed.WordBits || t.lengthBits > t.positionBits || t.bucketShift > maxBucketShift {
		return nil, packed.ErrShape
	}
	arrays, err := packed.Split(data, (t.copies+1)*t.stride,
		(t.blocks()+1)*t.numberBits(), (t.buckets()+1)*t.rowBits(), t.rows*t.numberBits())
	if err != nil {
		return nil, err
	}
	t.list, t.directory = arrays[0], packed.NewInts(arrays[1], t.numberBits())
	t.starts, t.numbers = packed.NewInts(arrays[2], t.rowBits()), packed.NewInts(arrays[3], t.numberBits())
	return t, nil
}

func (t *Table) at(number int) int {
	return int(packed.From(t.list, number*t.stride) & packed.Low(t.positionBits))
}

// copy returns a copy, and where the next one is.
func (t *Table) copy(number int) (c Copy, next int) {
	bit := number*t.stride + t.positionBits
	return Copy{
		At:     t.at(number),
		Source: int(packed.From(t.list, bit) & packed.Low(t.positionBits)),
		Length: int(packed.From(t.list, bit+t.positionBits) & packed.Low(t.lengthBits)),
	}, t.at(number + 1)
}

// before returns the last copy that starts at or before p, and where the next one
// is. If there is none, the copy is empty.
func (t *Table) before(p int) (c Copy, next int) { return t.last(t.through(p)) }

// through counts the copies that start at or before p.
func (t *Table) through(p int) int {
	block := p >> ((t.bucketShift + blockShift) & 63)
	lo, hi := int(t.directory.At(block)), int(t.directory.At(block+1))
	for n := hi - lo; n > 0; n >>= 1 {
		lo += (n + 1) >> 1 & ((t.at(lo+n>>1) - p - 1) >> 63)
	}
	return lo
}

// last returns the last of the first n copies, and where the next one is.
func (t *Table) last(n int) (c Copy, next int) {
	if n == 0 {
		return Copy{}, t.at(0)
	}
	return t.copy(n - 1)
}
