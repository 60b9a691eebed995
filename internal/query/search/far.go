package search

import "github.com/sxindex/sx/internal/store/rlz"

// far remembers the comparisons with an entry that went a long way back.
//
// A lane that probes holds an occurrence of all but the last symbol, so past that
// symbol it compares two places of the text, whatever the query. In a periodic
// text the same two meet again at each period, and reading the whole match each
// time would take quadratic work.
type far struct {
	from  int // the symbols that are compared with the query first
	text  rlz.Comparer
	known map[[2]int]likeness
}

// A likeness is how many symbols two places share. It is a lower bound while order is 0,
// and exact once a difference has told their order.
type likeness struct{ shared, order int }

// A map of up to fewKnown pairs is cheaper to clear than to grow again. One of mostKnown is dropped.
const fewKnown, mostKnown = 1 << 10, 1 << 18

func (f *far) reset(text *rlz.Text) {
	if f.text.Text = text; len(f.known) > fewKnown {
		f.known = nil
	}
	clear(f.known)
}

// compare is [rlz.Text.MatchThrough] at an entry, for a probe of n symbols whose last
// f.from are known to match. The lane's occurrence of the first n-1 ends at position held.
func (f *far) compare(held, entry, n int) (shared int, less bool) {
	pair := [2]int{held, entry}
	l := f.known[pair]
	if l.shared = max(l.shared, f.from); l.order == 0 && l.shared < n {
		more, order := f.text.Before(held+2-l.shared, entry+1-l.shared, n-l.shared)
		if f.known == nil || len(f.known) == mostKnown {
			f.known = map[[2]int]likeness{}
		}
		l = likeness{l.shared + more, order}
		f.known[pair] = l
	}
	return min(l.shared, n), l.order > 0
}
