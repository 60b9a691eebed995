// Package rlz is the compressed text, which both the builder and the queries
// read in place.
//
// It is relative Lempel-Ziv with a reference that grows. The text is a list of
// phrases. Each is a body, copied from either strand of the reference, and then
// one literal symbol, so that a substitution costs one phrase. A stretch that
// the reference lacks is appended to it first. No phrase crosses the end of a
// segment, and the last one of a segment says so: that is the terminator.
//
// Relatives share their differences from the reference, and so whole runs of
// phrases. A finished text may keep such runs once, in a pool, which is itself a
// list of phrases over the reference. A phrase of the text then takes its body
// from the reference or from either strand of the pool. Readers do not notice:
// a [Cursor] is always a stretch of the reference and a literal.
//
// In this package a copy is a stretch that is taken from the reference or the pool.
// It has nothing to do with package copies.
package rlz

import "github.com/sxindex/sx/internal/seq/packed"

// The fields of a phrase's code, from the lowest bit: two flags, the literal,
// and the body's source.
const (
	mirroredFlag = 1
	closesFlag   = 2
	literalAt    = 2
)

const (
	// plainPlaceBits is [list.placeBits] for a pool, and for a plain text, which has no pool.
	plainPlaceBits = 12
	maxPhrase      = 1 << plainPlaceBits
	// A cursor holds the numbers of two phrases, so each list of a pooled text has at most maxPooled.
	poolIndexAt = 32
	maxPooled   = 1<<31 - 1
)

// A Text is a compressed text. Its methods panic if it is damaged; see [mem.Guard].
type Text struct {
	shift      uint // log2 of a symbol's bits
	sourceAt   uint // in a code
	segments   int
	reference  []byte
	referenced int // symbols in the reference
	list
	pool list // its position 0 is the source referenced+1
}

func newText(shift uint) Text { return Text{shift: shift, sourceAt: literalAt + 1<<shift} }

// Len returns the number of symbols.
func (t *Text) Len() int { return t.length }

// Segments returns the number of segments.
func (t *Text) Segments() int { return t.segments }

// Shift returns log2 of the bits in a symbol.
func (t *Text) Shift() uint { return t.shift }

func (t *Text) pooled() bool { return t.pool.length > 0 }

// A Cursor is a phrase of the text or, if that copies the pool, as much of it as
// one phrase of the pool covers.
type Cursor struct {
	index       int // the phrase's number, and from bit poolIndexAt on the number of the pool's phrase
	start, last int // its first position, and its literal's
	code        uint64
}

func (c Cursor) mirrored() bool { return c.code&mirroredFlag != 0 }
func (c Cursor) closes() bool   { return c.code&closesFlag != 0 }

func (t *Text) literal(c Cursor) uint64 { return c.code >> literalAt & t.symbolMask() }

func (t *Text) symbolMask() uint64 { return packed.Low(t.bits(1)) }

// bits and symbols convert lengths. The masks spare the compiler a range check.
func (t *Text) bits(symbols int) int { return symbols << (t.shift & 3) }
func (t *Text) symbols(bits int) int { return bits >> (t.shift & 3) }

// facing returns the border between two symbols of the source at which c's body, from
// position p on, is read. That border faces p. A mirrored body reads downwards from there.
func (t *Text) facing(c Cursor, p int) int {
	sign := -int(c.code & mirroredFlag)
	return int(c.code>>(t.sourceAt&63)) + ((p - c.start) ^ sign) - sign
}

// source is facing, in bits.
func (t *Text) source(c Cursor, p int) int { return t.bits(t.facing(c, p)) }

func (t *Text) next(c Cursor) Cursor {
	if t.pooled() {
		return t.beside(c, c.last, 1)
	}
	return t.after(c)
}

// previous returns the phrase before c, or false if c starts its segment.
func (t *Text) previous(c Cursor) (Cursor, bool) {
	var before Cursor
	switch {
	case c.start <= 0:
		return c, false
	case t.pooled():
		before = t.beside(c, c.start, -1)
	default:
		before = t.before(c)
	}
	if before.closes() {
		return c, false
	}
	return before, true
}

// beside returns the cursor at position p+side of a pooled text, where c ends at p.
func (t *Text) beside(c Cursor, p, side int) Cursor {
	own := t.holding(c.index&(1<<poolIndexAt-1), p)
	if p += side; p < own.start || p > own.last {
		return t.resolve(t.holding(own.index+side, p), p)
	}
	if own.mirrored() {
		side = -side
	}
	at, _ := t.inPool(own, p)
	return t.through(own, p, t.pool.holding(c.index>>poolIndexAt+side, at))
}

// Seek returns the phrase that holds position p.
func (t *Text) Seek(p int) Cursor { return t.resolve(t.walk(t.near(p), p), p) }

// resolve returns the cursor at position p, given the text's own phrase there.
func (t *Text) resolve(c Cursor, p int) Cursor {
	if at, ok := t.inPool(c, p); ok {
		return t.through(c, p, t.pool.find(at))
	}
	return c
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

// inPool returns the border of the pool that faces position p, if c copies the pool.
func (t *Text) inPool(c Cursor, p int) (at int, ok bool) {
	return t.facing(c, p) - t.referenced - 1, int(c.code>>(t.sourceAt&63)) > t.referenced
}

// through returns the cursor at position p of c, a phrase that copies the pool. It is the
// stretch of c that runs along pooled, the pool's phrase that holds the position facing p.
func (t *Text) through(c Cursor, p int, pooled Cursor) Cursor {
	at, _ := t.inPool(c, p)
	v := t.view(pooled, p, at, c.mirrored())
	v.index = c.index | pooled.index<<poolIndexAt
	if v.start < c.start {
		v.start, v.code = c.start, t.withSource(v.code, t.facing(v, c.start))
	}
	if v.last >= c.last {
		own := packed.Low(int(t.sourceAt)) &^ mirroredFlag
		v.last, v.code = c.last, v.code&^own|c.code&own
	}
	return v
}

// view moves a phrase of the pool to the text's positions, given that position p faces the
// pool's border at. Read downwards, a body ends with the literal of the phrase before.
func (t *Text) view(pooled Cursor, p, at int, mirrored bool) Cursor {
	if !mirrored {
		return Cursor{pooled.index, pooled.start + p - at, pooled.last + p - at, pooled.code}
	}
	literal := ^t.pool.code(t.pool.load(pooled.index-1)) & (3 << literalAt)
	code := t.withSource(literal|^pooled.code&mirroredFlag, t.facing(pooled, pooled.last))
	return Cursor{pooled.index, p + at - pooled.last, p + at - pooled.start, code}
}

func (t *Text) withSource(code uint64, source int) uint64 {
	return code&packed.Low(int(t.sourceAt)) | uint64(source)<<(t.sourceAt&63)
}
