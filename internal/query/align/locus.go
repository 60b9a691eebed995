package align

import (
	"cmp"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/seq"
)

const (
	// The windows of a locus are at most minGap apart, or the query's length over maxLoci.
	minGap  = 128
	maxLoci = 128
	// maxPlaces bounds the places in the query that are tried for a window of the target.
	maxPlaces = 64
)

// A seed is a stretch of the target, and where the query has it.
type seed struct {
	span
	start    int
	repeated bool // the query has its window elsewhere too
}

// A locus is what was found around an anchor. Its spans are positions of the text,
// counted from there.
type locus struct {
	starts     span // of the windows that it accounts for
	context    span
	whole      bool // the context lies in one segment, so a copy of it is a locus like this
	alignments []Alignment
}

// A surveyor finds loci.
type surveyor struct {
	extender
	Options

	seeds   []seed
	found   []Alignment // by from; only those that pass keep their paths
	longest int         // in the target
	path    path
}

func (s *surveyor) start(b *seq.Batch, record int) {
	s.query.load(b, record)
	s.forget()
}

// nextSeed returns the seed of the first window that starts in a span and has any.
// It ends at masked windows, or a locus would depend on the side it is entered from.
func (s *surveyor) nextSeed(starts span) (best seed, ok bool) {
	q, t := &s.query, &s.target
	starts = starts.meet(t.bounds)
	for y := starts.from; y < starts.to; y++ {
		n := starts.to - y + q.k - 1
		bases := t.from(rightwards, y, n)
		skipped, place := q.candidate(bases[:min(n, len(bases))])
		if place == 0 {
			break
		}
		y += skipped
		for tried := 0; place > 0 && (tried < maxPlaces || !ok); place, tried = q.next[place-1], tried+1 {
			x := int(place - 1)
			if n := t.match(rightwards, y, q.from(rightwards, x)[:q.around(x).to-x]); n >= q.k {
				if best.repeated = ok; n > best.len() {
					best.span, best.start, ok = span{y, y + n}, x, true
				}
			}
		}
		if ok {
			n := t.match(leftwards, -y, q.from(leftwards, -best.start)[:best.start-q.around(best.start).from])
			best.from, best.start = best.from-n, best.start-n
			return best, true
		}
	}
	return best, false
}

// firstSeed returns the seed of the first window that has one, among n of the text
// from the anchor on, and how many come before it. With none that is n.
func (s *surveyor) firstSeed(n int) (first seed, skipped int) {
	k := s.query.k
	starts := s.target.stored(span{0, n + k - 1})
	starts.to -= k - 1
	for skipped = n; ; starts.from = first.to - k + 1 {
		next, ok := s.nextSeed(starts)
		if !ok {
			return first, skipped
		}
		if first, skipped = next, max(s.target.stored(next.span).from, 0); skipped == 0 || !s.target.reverse {
			return first, skipped
		}
	}
}

// survey returns the locus of a seed of the open target. It starts again from the
// leftmost seed, so that it does not matter which one led here.
func (s *surveyor) survey(first seed) locus {
	t, k := &s.target, s.query.k
	// An alignment that spans several loci is made in each, so they must be few.
	gap, extent := max(minGap, s.query.len()/maxLoci), first.span
	for next, ok := first, true; ok; next, ok = s.nextSeed(span{extent.from - gap, extent.from}) {
		extent.from = next.from
	}
	s.seeds, s.found, s.longest = s.seeds[:0], s.found[:0], 0
	for from := extent.from; ; {
		next, ok := s.nextSeed(span{from, extent.to - k + 1 + gap})
		if !ok {
			break
		}
		s.seeds, extent, from = append(s.seeds, next), extent.join(next.span), next.to-k+1
	}
	slices.SortFunc(s.seeds, func(a, b seed) int { return cmp.Or(b.weight()-a.weight(), a.from-b.from) })
	for _, next := range s.seeds {
		if !s.explained(next) {
			s.grow(next)
		}
	}

	context := t.context.join(extent.widened(gap))
	l := locus{starts: t.positions(extent), context: t.stored(context), whole: t.home.holds(context)}
	l.starts.to -= k - 1
	for _, a := range s.found {
		if a.path != nil {
			stored := t.stored(span{a.from, a.to})
			a.from, a.to = stored.from, stored.to
			l.alignments = append(l.alignments, a)
		}
	}
	return l
}

// weight is less for a seed that may be on the wrong copy of a repeat.
func (s seed) weight() int {
	if s.repeated {
		return s.len() / 4
	}
	return s.len()
}

// after returns the number of the first alignment that starts past y.
func (s *surveyor) after(y int) int {
	return sort.Search(len(s.found), func(i int) bool { return s.found[i].from > y })
}

// explained reports whether a seed would give an alignment again, or the twin of one.
func (s *surveyor) explained(next seed) bool {
	x, y := next.start+next.len()/2, next.from+next.len()/2
	for i := s.after(y) - 1; i >= 0 && s.found[i].from+s.longest > y; i-- {
		if a := &s.found[i]; y < a.to && (a.path != nil || a.Start <= x && x < a.End) {
			return true
		}
	}
	return false
}

func (s *surveyor) grow(from seed) {
	a := s.through(s.path, from.start+from.len()/2, from.from+from.len()/2)
	if s.path, a.path = a.path, nil; s.passes(&a) {
		a.path = slices.Clone(s.path)
	}
	s.found = slices.Insert(s.found, s.after(a.from), a)
	s.longest = max(s.longest, a.to-a.from)
}

func (s *surveyor) passes(a *Alignment) bool {
	return float64(a.Equal)/float64(a.Columns) >= s.MinIdentity && float64(a.End-a.Start)/float64(s.query.len()) >= s.MinCover &&
		slices.ContainsFunc(s.path, func(r run) bool { return r.kind == equal && int(r.n) >= s.MinSeed })
}
