package rlz

import (
	"cmp"
	"math"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Comparer compares places of one text with each other. Where two phrases
// copy the same stretch of the reference it reads neither, so similar genomes
// compare at a step a phrase.
//
// Its methods return how many symbols are equal, up to limit and within both
// segments, and the order of the two places if they differ there. A segment's
// border sorts before every symbol, and two borders give order 0.
type Comparer struct {
	*Text
	Repeats *Repeats // optional, for one that reads the same text again and again
	Steps   int      // phrases and words read: the measure of work
}

// After compares the text after a with that after b.
func (m *Comparer) After(a, b, limit int) (n, order int) {
	return m.after(m.Seek(a), a, m.Seek(b), b, limit)
}

// A Spot is a position and the number of its phrase. In a text with no pool, the number
// spares a look at the directory.
type Spot struct {
	Position int
	Phrase   uint32
}

// SpotAt returns the spot of a position that c holds.
func SpotAt(c Cursor, p int) Spot { return Spot{p, uint32(c.index)} }

// Expect starts to load the phrases from a spot on.
func (t *Text) Expect(s Spot) {
	first, second := t.blockBytes(int(s.Phrase) - 1)
	mem.Prefetch(t.phrases, []int{first, second})
}

// AfterSpots is After for the positions so many symbols after two spots.
func (m *Comparer) AfterSpots(a, b Spot, skip, limit int) (n, order int) {
	return m.after(m.seekAfter(a, skip), a.Position+skip, m.seekAfter(b, skip), b.Position+skip, limit)
}

// seekAfter returns the phrase that holds the position skip symbols after a spot. It walks
// from the spot's phrase, and falls back on the directory after a few phrases.
func (t *Text) seekAfter(s Spot, skip int) Cursor {
	const mostPhrases = 8
	p := s.Position + skip
	if t.count <= math.MaxUint32 && !t.pooled() {
		c := t.holding(int(s.Phrase), s.Position)
		for range mostPhrases {
			if p <= c.last {
				return c
			}
			c = t.after(c)
		}
	}
	return t.Seek(p)
}

func (m *Comparer) after(x Cursor, a int, y Cursor, b, limit int) (n, order int) {
	t := m.Text
	for a, b = a+1, b+1; n < limit; {
		m.Steps++
		if endsX, endsY := a+n > x.last && x.closes(), b+n > y.last && y.closes(); endsX || endsY {
			return n, borderOrder(endsX, endsY)
		}
		if a+n > x.last {
			x = t.next(x)
		}
		if b+n > y.last {
			y = t.next(y)
		}
		if x.last-a < limit && twins(x, y, a-b) {
			n = x.last + 1 - a
			continue
		}
		body := min(x.last-a-n, y.last-b-n, limit-n)
		n += m.equalBodies(t.source(x, a+n), x.mirrored(), t.source(y, b+n), y.mirrored(), body)
		if n == limit {
			break
		}
		if order = cmp.Compare(t.symbol(x, a+n), t.symbol(y, b+n)); order != 0 {
			return n, order
		}
		n++
	}
	return n, 0
}

// Before compares the text before a with that before b, read backwards.
func (m *Comparer) Before(a, b, limit int) (n, order int) {
	t := m.Text
	x, y := t.Seek(a), t.Seek(b)
	for n < limit {
		m.Steps++
		moreX, moreY := true, true
		if a-n == x.start {
			x, moreX = t.previous(x)
		}
		if b-n == y.start {
			y, moreY = t.previous(y)
		}
		if !moreX || !moreY {
			return n, borderOrder(!moreX, !moreY)
		}
		if a-x.start <= limit && twins(x, y, a-b) {
			n = a - x.start
			continue
		}
		if a-n <= x.last && b-n <= y.last {
			body := min(a-n-x.start, b-n-y.start, limit-n)
			equal := m.equalBodies(t.source(x, a-n), !x.mirrored(), t.source(y, b-n), !y.mirrored(), body)
			if n += equal; equal == body {
				continue
			}
		}
		if order = cmp.Compare(t.symbol(x, a-n-1), t.symbol(y, b-n-1)); order != 0 {
			return n, order
		}
		n++
	}
	return n, 0
}

// twins reports whether x is the same phrase as y, so many positions further on.
func twins(x, y Cursor, distance int) bool {
	return x.code == y.code && x.start-y.start == distance && x.last-y.last == distance
}

func borderOrder(first, second bool) int {
	switch {
	case first == second:
		return 0
	case first:
		return -1
	}
	return 1
}

// equalBodies counts the equal symbols, up to n, in two readings of the
// reference that start at bits i and j and may each run downwards.
func (m *Comparer) equalBodies(i int, downI bool, j int, downJ bool, n int) int {
	ref, equal := m.reference, 0
	switch {
	case downI == downJ && i == j:
		return n
	case downI == downJ:
		return m.symbols(m.equalAlong(i, j, downI, m.bits(n)))
	case downI:
		equal = packed.EqualMirrored(ref, j, ref, i, m.bits(n))
	default:
		equal = packed.EqualMirrored(ref, i, ref, j, m.bits(n))
	}
	m.Steps += equal / packed.WordBits
	return m.symbols(equal)
}

// read counts the equal bits, up to n, in two readings that run the same way.
func (m *Comparer) read(i, j int, down bool, n int) (equal int) {
	if down {
		equal = packed.EqualBefore(m.reference, i, m.reference, j, n)
	} else {
		equal = packed.EqualFrom(m.reference, i, m.reference, j, n)
	}
	m.Steps += equal / packed.WordBits
	return equal
}
