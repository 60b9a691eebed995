package variants

import (
	"slices"
	"sort"
)

// A span is [from, to).
type span struct{ from, to int32 }

func (s span) len() int32            { return s.to - s.from }
func (s span) has(x int32) bool      { return s.from <= x && x < s.to }
func (s span) holds(o span) bool     { return s.from <= o.from && o.to <= s.to }
func (s span) meets(o span) bool     { return s.from < o.to && o.from < s.to }
func (s span) meet(o span) span      { return span{max(s.from, o.from), min(s.to, o.to)} }
func (s span) moved(by int32) span   { return span{s.from + by, s.to + by} }
func (s span) widened(by int32) span { return span{s.from - by, s.to + by} }

// spans are in order, are not empty and do not touch.
type spans []span

// with adds a span that starts no earlier than the others.
func (s spans) with(next span) spans {
	if last := len(s) - 1; next.len() <= 0 {
		return s
	} else if last >= 0 && next.from <= s[last].to {
		s[last].to = max(s[last].to, next.to)
		return s
	}
	return append(s, next)
}

// union joins spans of any order, in their memory.
func union(all []span) spans {
	slices.SortFunc(all, func(a, b span) int { return int(a.from - b.from) })
	joined := spans(all[:0])
	for _, s := range all {
		joined = joined.with(s)
	}
	return joined
}

// meeting returns those that meet a span.
func (s spans) meeting(o span) spans {
	s = s[sort.Search(len(s), func(i int) bool { return s[i].to > o.from }):]
	return s[:sort.Search(len(s), func(i int) bool { return s[i].from >= o.to })]
}

func (s spans) holds(o span) bool {
	met := s.meeting(o)
	return len(met) == 1 && met[0].holds(o)
}

// less returns what is not in others.
func (s spans) less(others spans) (rest spans) {
	for _, left := range s {
		for _, o := range others.meeting(left) {
			rest, left.from = rest.with(span{left.from, o.from}), o.to
		}
		rest = rest.with(left)
	}
	return rest
}

// in returns what is also in others.
func (s spans) in(others spans) spans { return s.less(s.less(others)) }

// within counts the positions that lie in a span.
func (s spans) within(o span) (n int32) {
	for _, met := range s.meeting(o) {
		n += met.meet(o).len()
	}
	return n
}
