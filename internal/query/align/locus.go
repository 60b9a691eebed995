package align

import (
	"cmp"
	"math"
	"slices"

	"github.com/sxindex/sx/internal/seq"
)

const (
	// The windows of a locus are at most minGap apart, or the query's length over maxLoci.
	minGap  = 128
	maxLoci = 128
	// maxPlaces bounds the places in the query that are tried for a window of the target.
	maxPlaces = 64
	// A locus may be a satellite of any length, so its seeds are taken in turns. A turn has at
	// most maxSeeds, and spans about minStride bases or twice the query's length, if that is more.
	maxSeeds  = 1 << 12
	minStride = 1 << 18
)

// A seed is a stretch of the target, and where the query has it.
type seed struct {
	span
	start    int
	repeated bool // the query has its window elsewhere too
}

// A locus is what was found around a foothold. Its spans are positions of the text,
// counted from there.
type locus struct {
	starts     span // of the windows that it accounts for
	context    span
	whole      bool // the context lies in one segment, so a copy of it is a locus like this
	alignments []placed
	spilled    bool // it had more alignments, which went to the surveyor's spill
	served     bool // the index is sure to lead to it, even if sparse; see sparse.go
}

// A placed alignment has its span in a locus.
type placed struct {
	*Alignment
	span
}

// A surveyor finds loci.
type surveyor struct {
	grower
	seeds []seed
	// spill takes some alignments of a locus that has too many to keep. Its error ends the survey.
	spill func([]placed) error
}

func (s *surveyor) start(b *seq.Batch, record int) {
	s.query.load(b, record)
	s.target.stride = max(minStride, 2*s.query.len())
	s.fit()
	s.forget()
}

// nextSeed returns the seed of the first window that starts in a span and that the query has.
// A seed stops at masked windows, or a locus would depend on the side it is entered from.
func (s *surveyor) nextSeed(starts span) (best seed, ok bool) {
	q, t := &s.query, &s.target
	starts = starts.meet(t.bounds)
	for y := starts.from; y < starts.to; y++ {
		windows := min(starts.to-y, t.stride)
		bases := t.from(rightwards, y, windows+q.k-1)
		skipped, place := q.candidate(bases[:min(windows+q.k-1, len(bases))])
		if place == 0 {
			y += windows - 1
			continue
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

// firstSeed looks at n windows of the text, from the foothold on. It returns the seed of the
// first that has one, and how many windows come before it, which is n if none has a seed.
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
func (s *surveyor) survey(first seed) (l locus, err error) {
	t, k := &s.target, s.query.k
	// An alignment that spans several loci is made in each, so they must be few.
	gap, extent := max(minGap, s.query.len()/maxLoci), first.span
	for next, ok := first, true; ok; next, ok = s.nextSeed(span{extent.from - gap, extent.from}) {
		extent.from = next.from
	}
	s.reset()
	l.starts = t.positions(first.span)
	for from, more := extent.from, true; more && err == nil; {
		turn := span{from, from}
		for s.seeds = s.seeds[:0]; more && len(s.seeds) < maxSeeds && turn.len() < t.stride; {
			var next seed
			if next, more = s.nextSeed(span{from, extent.to - k + 1 + gap}); more {
				s.seeds, turn, extent, from = append(s.seeds, next), turn.join(next.span), extent.join(next.span), next.to-k+1
			}
		}
		l.starts = l.starts.join(t.positions(turn))
		slices.SortFunc(s.seeds, func(a, b seed) int { return cmp.Or(b.weight()-a.weight(), a.from-b.from) })
		if l.served = l.served || slices.ContainsFunc(s.seeds, func(x seed) bool { return s.query.served(x.start, x.len()) }); l.served {
			for _, next := range s.seeds {
				s.grow(next)
			}
		}
		if more {
			passed := s.take(from)
			l.spilled, err = l.spilled || len(passed) > 0, s.spill(passed)
		}
	}
	context := t.context.join(extent.widened(gap))
	l.starts.to -= k - 1
	l.context, l.whole, l.alignments = t.stored(context), !l.spilled && t.home.holds(context), s.take(math.MaxInt)
	return l, err
}

// weight is less for a seed that may be on the wrong copy of a repeat.
func (s seed) weight() int {
	if s.repeated {
		return s.len() / 4
	}
	return s.len()
}
