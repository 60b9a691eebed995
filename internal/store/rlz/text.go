// Package rlz is the compressed text, which both the builder and the queries
// read in place.
//
// It is relative Lempel-Ziv with a reference that grows. The text is a list of
// phrases. Each is a body, copied from either strand of the reference, and then
// one literal symbol, so that a substitution costs one phrase. A stretch that
// the reference lacks is appended to it first. No phrase crosses the end of a
// segment, and the last one of a segment says so: that is the terminator.
//
// A position is found through a directory, which names the phrase under every
// 2^k-th position. From there a [Cursor] moves phrase by phrase.
package rlz

import "github.com/sxindex/sx/internal/seq/packed"

// The fields of a phrase's code, from the lowest bit: the low bits of its
// literal's position, two flags, the literal, and the body's place in the reference.
const (
	placeBits    = 12
	maxPhrase    = 1 << placeBits // so that the low bits tell the whole position
	mirroredFlag = 1 << placeBits
	closesFlag   = 2 << placeBits
	literalAt    = placeBits + 2
)

// A Text is a compressed text. Its methods panic if it is damaged; see [mem.Guard].
type Text struct {
	shift      uint // log2 of a symbol's bits
	length     int
	segments   int
	reference  []byte
	referenced int // symbols in the reference

	// Phrase 0 is an empty segment that ends at position -1, so that every true
	// phrase has one before it.
	phrases     []byte
	phraseCount int
	phraseSize  int // in bytes
	phraseMask  uint64
	sourceAt    uint

	directory  packed.Ints
	blockShift uint
}

// Len returns the number of symbols.
func (t *Text) Len() int { return t.length }

// Segments returns the number of segments.
func (t *Text) Segments() int { return t.segments }

// Shift returns log2 of the bits in a symbol.
func (t *Text) Shift() uint { return t.shift }

func (t *Text) setPhraseSize(size int) {
	t.phraseSize, t.phraseMask = size, ^uint64(0)>>(64-8*size)
	t.sourceAt = literalAt + 1<<t.shift
}

// A Cursor is a phrase of the text.
type Cursor struct {
	index       int
	start, last int // its first position, and its literal's
	code        uint64
}

func (c Cursor) mirrored() bool { return c.code&mirroredFlag != 0 }
func (c Cursor) closes() bool   { return c.code&closesFlag != 0 }

func (t *Text) code(index int) uint64 {
	return packed.Load(t.phrases, index*t.phraseSize) & t.phraseMask
}

func (t *Text) literal(c Cursor) uint64 { return c.code >> literalAt & t.symbolMask() }

func (t *Text) symbolMask() uint64 { return packed.Low(t.bits(1)) }

// bits and symbols convert lengths. The masks spare the compiler a range check.
func (t *Text) bits(symbols int) int { return symbols << (t.shift & 3) }
func (t *Text) symbols(bits int) int { return bits >> (t.shift & 3) }

// source returns the bit of the reference that faces the border before
// position p of c's body. A mirrored body reads the reference downwards from there.
func (t *Text) source(c Cursor, p int) int {
	sign := -int(c.code >> placeBits & 1)
	return t.bits(int(c.code>>(t.sourceAt&63)) + ((p - c.start) ^ sign) - sign)
}

// firstFrom returns the first position from p on whose low bits are the code's.
func firstFrom(p int, code uint64) int { return p + (int(code)-p)&(maxPhrase-1) }

// startBefore returns where the phrase that ends at last starts, given the code before it.
func startBefore(last int, previous uint64) int {
	return last - (last-int(previous)-1)&(maxPhrase-1)
}

func (t *Text) next(c Cursor) Cursor {
	code := t.code(c.index + 1)
	return Cursor{c.index + 1, c.last + 1, firstFrom(c.last+1, code), code}
}

// previous returns the phrase before c, or false if c starts its segment.
func (t *Text) previous(c Cursor) (Cursor, bool) {
	code := t.code(c.index - 1)
	if code&closesFlag != 0 {
		return c, false
	}
	return Cursor{c.index - 1, startBefore(c.start-1, t.code(c.index-2)), c.start - 1, code}, true
}

// Seek returns the phrase that holds position p.
func (t *Text) Seek(p int) Cursor {
	return t.seekFrom(int(t.directory.At(p>>(t.blockShift&63))), p)
}

// SeekWithin returns the phrase that holds position p+side, where side is 1 or
// -1, and whether that position is in p's segment.
func (t *Text) SeekWithin(p, side int) (Cursor, bool) {
	switch c := t.Seek(p); {
	case p+side < c.start:
		return t.previous(c)
	case p+side <= c.last:
		return c, true
	case c.closes():
		return c, false
	default:
		return t.next(c), true
	}
}

// seekFrom finishes Seek, from the phrase that the directory names.
func (t *Text) seekFrom(index, p int) Cursor {
	code := t.code(index)
	last := firstFrom(p&^int(packed.Low(int(t.blockShift))), code)
	for last < p {
		index++
		code = t.code(index)
		last = firstFrom(last+1, code)
	}
	return Cursor{index, startBefore(last, t.code(index-1)), last, code}
}
