package rlz

import (
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// bodyFrom returns a word of c's body from position p on, as [packed.From] does.
func (t *Text) bodyFrom(c Cursor, p int) uint64 {
	if c.mirrored() {
		return packed.Mirror(packed.Before(t.reference, t.source(c, p)))
	}
	return packed.From(t.reference, t.source(c, p))
}

// bodyBefore returns a word of c's body before position p, as [packed.Before] does.
func (t *Text) bodyBefore(c Cursor, p int) uint64 {
	if c.mirrored() {
		return packed.Mirror(packed.From(t.reference, t.source(c, p)))
	}
	return packed.Before(t.reference, t.source(c, p))
}

// symbol returns the symbol at p, which c holds.
func (t *Text) symbol(c Cursor, p int) uint64 {
	if p == c.last {
		return t.literal(c)
	}
	return t.bodyFrom(c, p) & t.symbolMask()
}

// WordFrom returns the symbols from p on, the first lowest, and how many bits
// they are: [packed.WordBits], or fewer if the segment ends. The other bits are 0.
func (t *Text) WordFrom(p int) (word uint64, n int) { return t.WordAt(t.Seek(p), p) }

// WordAt is WordFrom for a position that c holds.
func (t *Text) WordAt(c Cursor, p int) (word uint64, n int) {
	for ; ; c = t.next(c) {
		body := min(t.bits(c.last-p), packed.WordBits-n)
		word |= t.bodyFrom(c, p) & packed.Low(body) << (n & 63)
		if n += body; n == packed.WordBits {
			return word, n
		}
		word |= t.literal(c) << (n & 63)
		if n += t.bits(1); n == packed.WordBits || c.closes() {
			return word, n
		}
		p = c.last + 1
	}
}

// WordThrough returns the symbols up to and including p, which c holds, the last
// highest, and how many bits they are: [packed.WordBits], or fewer if the
// segment starts. The other bits are 0.
func (t *Text) WordThrough(c Cursor, p int) (word uint64, n int) {
	for ok := true; ok; p = c.last {
		if p == c.last {
			n += t.bits(1)
			word |= t.literal(c) << ((64 - n) & 63)
			p--
		}
		body := min(t.bits(p+1-c.start), packed.WordBits-n)
		word |= t.bodyBefore(c, p+1) & packed.High(body) >> (n & 63)
		if n += body; n == packed.WordBits {
			break
		}
		c, ok = t.previous(c)
	}
	return word, n
}

// Pack writes the symbols [from, to) into dst, from its symbol at on, under the
// terms of [packed.Put].
func (t *Text) Pack(dst []byte, at, from, to int) {
	if from >= to {
		return
	}
	for c, p := t.Seek(from), from; ; c = t.next(c) {
		body := min(c.last, to) - p
		if c.mirrored() {
			packed.CopyMirrored(dst, t.bits(at+p-from), t.reference, t.source(c, p), t.bits(body))
		} else {
			packed.Copy(dst, t.bits(at+p-from), t.reference, t.source(c, p), t.bits(body))
		}
		if c.last < to {
			packed.Put(dst, t.bits(at+c.last-from), t.literal(c), t.bits(1))
		}
		if p = c.last + 1; p >= to {
			return
		}
	}
}

// PackMirrored is Pack for the reverse complement of the bases [from, to).
func (t *Text) PackMirrored(dst []byte, at, from, to int) {
	const chunk = 4096
	var buffer [2*seq.Pad + chunk/4]byte
	for ; to > from; to, at = to-chunk, at+chunk {
		n := min(chunk, to-from)
		t.Pack(buffer[:], 0, to-n, to)
		packed.CopyMirrored(dst, t.bits(at), buffer[:], t.bits(n), t.bits(n))
	}
}
