package align

import (
	"context"
	"math"
	"slices"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
)

// A short repeat in a query, with a hundred copies in each genome, leads to a hundred
// loci that are too short for each that is not. So once many loci have been in vain,
// the walk starts again without that repeat's windows. Alignments still run through it.
// Both decisions rest on counts, which are the same however the index is laid out.
const (
	// keptWindows stay unmasked in any stretch of the query that is long enough to pass.
	keptWindows = 256
	// sampleStep is the distance between the windows whose occurrences are counted.
	sampleStep = 4
	// maxLull is the most windows between two of a repeat, where it differs from most copies.
	maxLull = 48
)

// many is the most occurrences that a window outside a repeat is taken to have.
func (a *Aligner) many() int { return 3*a.finder.GenomeCount() + 256 }

// leastWindows returns how many windows an alignment that passes covers at least.
func (a *Aligner) leastWindows() int {
	return int(a.loci.MinCover*float64(a.loci.query.len())) - a.Window() + 1
}

// spare returns how many loci may be in vain before repeats are looked for.
func (a *Aligner) spare() int {
	if a.loci.AllSeeds || a.leastWindows() <= keptWindows {
		return math.MaxInt
	}
	return a.many()
}

// maskRepeats masks the windows that overlap those with many occurrences.
func (a *Aligner) maskRepeats(ctx context.Context, seeds []search.Match) error {
	q := &a.loci.query
	var repeat span
	var pattern locate.Pattern
	var open, places []search.Match
	for x := 0; x+q.k <= q.len(); x += sampleStep {
		for ; len(seeds) > 0 && seeds[0].Start <= x; seeds = seeds[1:] {
			open = append(open, seeds[0])
		}
		open, places = a.placesOf(x, open, places[:0])
		a.finder.SetExact(&pattern, places)
		count, err := a.finder.Count(ctx, &pattern, a.many())
		if err != nil {
			return err
		}
		if !count.Cut {
			continue
		}
		overlapping := span{max(x-q.k+1, 0), min(x+q.k, q.len())}
		if repeat.len() == 0 || overlapping.from > repeat.to+maxLull {
			a.mask(repeat)
			repeat.from = overlapping.from
		}
		repeat.to = overlapping.to
		x += q.k - sampleStep // those between are masked in any case
	}
	a.mask(repeat)
	q.tabulate()
	return nil
}

// placesOf drops the seeds that end before the window at x does, and appends one place
// of that window for each strand and part.
func (a *Aligner) placesOf(x int, seeds, places []search.Match) (rest, _ []search.Match) {
	k := a.Window()
	rest = slices.DeleteFunc(seeds, func(s search.Match) bool { return s.End < x+k })
	for _, s := range rest {
		if !slices.ContainsFunc(places, func(p search.Match) bool { return a.walk.laneOf(p) == a.walk.laneOf(s) }) {
			places = append(places, search.Match{Start: x, End: x + k, Pos: s.Pos + offsetIn(s, span{x, x + 1}, k), Reverse: s.Reverse})
		}
	}
	return rest, places
}

// mask masks as much of a repeat, which lies after all others, as keeps enough windows.
func (a *Aligner) mask(repeat span) {
	q, least := &a.loci.query, a.leastWindows()
	for ; repeat.len() > 0; repeat.to -= sampleStep {
		// Of the stretches that meet the repeat, the one that ends with it loses most.
		kept := 0
		for s := range q.unmasked(span{repeat.to - least, repeat.from}) {
			kept += s.len()
		}
		if kept >= keptWindows {
			q.masked = append(q.masked, repeat)
			return
		}
	}
}
