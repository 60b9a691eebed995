package align

import (
	"context"
	"math"
	"slices"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/store/copies"
)

// A short repeat in a query, with a hundred occurrences in each genome, leads to a hundred
// loci that are too short to pass for each locus that passes. So once many loci have given no
// alignment, the walk starts again with that repeat's windows masked. Alignments still run through it.
// When to start again and what to mask rest on counts, which are the same however the index is laid out.
const (
	// keptWindows stay unmasked in any stretch of the query that is long enough to pass.
	keptWindows = 256
	// sampleStep is the distance between the windows whose occurrences are counted.
	sampleStep = 4
	// blockWindows are first counted together, which shows most blocks to have no repeat.
	blockWindows = 8 * sampleStep
	// maxLull is the longest break within one repeat, as where the query differs from most of its occurrences.
	maxLull = 48
)

// many is the most occurrences that a window outside a repeat is taken to have.
func (a *Aligner) many() int { return 3*a.finder.GenomeCount() + 256 }

// leastWindows returns how many windows an alignment that passes covers at least.
func (a *Aligner) leastWindows() int {
	return int(a.loci.MinCover*float64(a.loci.query.len())) - a.Window() + 1
}

// spare returns how many loci may give no alignment before repeats are looked for.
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
	var open []search.Match // the seeds that have windows in the block
	for x := 0; x+q.k <= q.len(); {
		block := span{x, x + blockWindows}
		for ; len(seeds) > 0 && seeds[0].Start < block.to; seeds = seeds[1:] {
			open = append(open, seeds[0])
		}
		open = slices.DeleteFunc(open, func(s search.Match) bool { return s.End < x+q.k })
		if !a.crowded(block, open) {
			x = block.to
		}
		for ; x < block.to; x += sampleStep {
			sample, ok := q.firstServed(span{x, x + sampleStep})
			if !ok || !a.crowded(span{sample, sample + 1}, open) {
				continue
			}
			overlapping := span{max(sample-q.k+1, 0), min(sample+q.k, q.len())}
			if repeat.len() == 0 || overlapping.from > repeat.to+maxLull {
				a.mask(repeat)
				repeat.from = overlapping.from
			}
			repeat.to = overlapping.to
			x += (q.k/sampleStep - 1) * sampleStep // those between are masked in any case
		}
		if err := a.finder.Spend(ctx, a.many()); err != nil {
			return err
		}
	}
	a.mask(repeat)
	q.tabulate()
	return nil
}

// crowded reports whether the occurrences of some windows come in more than [Aligner.many] stretches.
// One window has a stretch for each occurrence, and several have no fewer than any one of them.
func (a *Aligner) crowded(starts span, seeds []search.Match) bool {
	w, left := &a.walk, a.many()
	count := func(found []copies.Stretch) error {
		if left -= len(found); left < 0 {
			return errCrowded
		}
		return nil
	}
	// Damage ends a count early, and is reported by the walk that follows.
	_ = w.eachTrack(seeds, starts, func() (err error) {
		for i := 0; i < len(w.roots) && err == nil; i++ { // one by one, as they may overlap
			err = w.copies.Descend(w.table(), w.roots[i:i+1], a.Window(), count)
		}
		return err
	})
	return left < 0
}

// mask masks as much of a repeat as leaves keptWindows in any stretch that is long enough to pass.
// The repeat must lie after all that are masked already.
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
