package rlz

import "github.com/sxindex/sx/internal/seq/packed"

// MatchAfter counts the symbols after p, which c holds, that equal the packed
// query's from i on. It stops at limit and at the end of p's segment.
func (t *Text) MatchAfter(c Cursor, p int, query []byte, i, limit int) int {
	n := 0
	for p++; ; p = c.start {
		if p <= c.last {
			body, equal := min(c.last-p, limit-n), 0
			if c.mirrored() {
				equal = packed.EqualMirrored(query, t.bits(i+n), t.reference, t.source(c, p), t.bits(body))
			} else {
				equal = packed.EqualFrom(query, t.bits(i+n), t.reference, t.source(c, p), t.bits(body))
			}
			equal = t.symbols(equal)
			if n += equal; equal < body || n == limit ||
				packed.From(query, t.bits(i+n))&t.symbolMask() != t.literal(c) {
				return n
			}
			n++
		}
		if c.closes() {
			return n
		}
		c = t.next(c)
	}
}

// MatchThrough counts the symbols up to and including p, which c holds, that
// equal the packed query's before i. It stops at limit, which is positive, and at
// the start of p's segment. If it stops short of limit, less says whether the
// text, read backwards, sorts before the query.
func (t *Text) MatchThrough(c Cursor, p int, query []byte, i, limit int) (n int, less bool) {
	for ok := true; ok; p = c.last {
		if p == c.last {
			if have, want := t.literal(c), packed.From(query, t.bits(i-n-1))&t.symbolMask(); have != want {
				return n, have < want
			}
			n, p = n+1, p-1
		}
		body, equal := min(p+1-c.start, limit-n), 0
		if c.mirrored() {
			equal = packed.EqualMirrored(t.reference, t.source(c, p+1), query, t.bits(i-n), t.bits(body))
		} else {
			equal = packed.EqualBefore(t.reference, t.source(c, p+1), query, t.bits(i-n), t.bits(body))
		}
		equal = t.symbols(equal)
		if n += equal; n == limit {
			return n, false
		}
		if equal < body {
			return n, t.bodyBefore(c, p+1-equal) < packed.Before(query, t.bits(i-n))
		}
		c, ok = t.previous(c)
	}
	return n, true
}
