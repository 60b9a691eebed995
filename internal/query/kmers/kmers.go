// Package kmers finds all occurrences of all of a query's windows of k symbols, for
// a k chosen at query time, and tells from them which genomes hold how much of it.
//
// Windows that start side by side move through the copies together, so the cost
// is by stretches and not by windows. The seeds of a query give one occurrence of
// each window that has any. A block of windows at a time climbs from there to the
// roots, and descends. Windows that repeat in the query meet at their root, and
// descend once.
package kmers

import (
	"cmp"
	"context"
	"slices"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/store/copies"
)

// A run is the windows [from, to) of a query, on one strand of one part. A window
// is named by its start in the query.
type run struct {
	from, to int
	pos      int // where window from is, in the part
	part     int
	reverse  bool
}

// stretch returns where the windows [from, to) of a run are. On the other strand
// window w has the number -2-w, so that numbers always ascend with positions, and
// those of the two strands never touch.
func (r run) stretch(from, to int) copies.Stretch {
	if r.reverse {
		return copies.Stretch{Pos: r.pos - (to - 1 - r.from), Len: to - from, First: -1 - to}
	}
	return copies.Stretch{Pos: r.pos + from - r.from, Len: to - from, First: from}
}

// lowest returns the first of the n windows that are numbered from first on.
func lowest(first, n int) int { return max(first, -1-first-n) }

// A Walker serves one goroutine.
type Walker struct {
	*locate.Finder
	k int
	// Work counts the stretches that were visited.
	Work int

	copies  copies.Walker
	runs    []run // of the query, by from
	covered []int // for each track, the window at which its runs so far end
	tracks  []int // the tracks that have any runs, in order
	roots   []copies.Stretch
	alone   []copies.Stretch

	sets, repeats sets
	weights       []int
	steps         []int32
	maximal       maximal
}

// NewWalker returns a walker of windows of k symbols, at least the copies' depth.
func NewWalker(f *locate.Finder, k int) *Walker {
	return &Walker{Finder: f, k: k}
}

// load starts on a query, given its seeds.
func (w *Walker) load(seeds []search.Match) {
	if w.covered == nil {
		w.covered = make([]int, 2*len(w.Searcher.Parts))
	}
	for _, track := range w.tracks {
		w.covered[track] = 0
	}
	w.runs, w.tracks = w.runs[:0], w.tracks[:0]
	for _, seed := range seeds {
		part, _ := w.Store.PartAt(seed.Pos)
		track := 2 * part
		if seed.Reverse {
			track++
		}
		if w.covered[track] == 0 {
			w.tracks = append(w.tracks, track)
		}
		w.runs = append(w.runs, w.runOf(seed, &w.covered[track]))
	}
	slices.Sort(w.tracks)
	slices.SortFunc(w.runs, func(a, b run) int { return cmp.Compare(a.from, b.from) })
}

// runOf returns the windows of a seed from *covered on, and moves that past them.
func (w *Walker) runOf(seed search.Match, covered *int) run {
	part, pos := w.Store.PartAt(seed.Pos)
	r := run{max(seed.Start, *covered), seed.End - w.k + 1, pos, part, seed.Reverse}
	if *covered = r.to; r.reverse {
		r.pos += r.to - 1 - r.from
	} else {
		r.pos += r.from - seed.Start
	}
	return r
}

// nextBlock drops the runs that end by window done, and returns the first window
// from there on that occurs.
func nextBlock(runs []run, done int) (rest []run, from int, ok bool) {
	n := 0
	for n < len(runs) && runs[n].from < done {
		n++
	}
	kept := n // those that go on stay at the front, in order
	for i := n - 1; i >= 0; i-- {
		if runs[i].to > done {
			kept--
			runs[kept] = runs[i]
		}
	}
	if rest = runs[kept:]; len(rest) == 0 {
		return nil, 0, false
	}
	return rest, max(rest[0].from, done), true
}

// A group is roots that overlap, by position, and the stretch that they cover. Its
// windows are numbered by their positions.
type group struct {
	roots []copies.Stretch
	copies.Stretch
}

// climb finds the roots of the windows [from, to) of the runs that want takes, which
// are all in one part. It calls repeated for each group of several, and leaves the
// other roots in w.alone.
func (w *Walker) climb(ctx context.Context, runs []run, from, to int, want func(run) bool, repeated func(group) error) (err error) {
	w.roots, w.alone = w.roots[:0], w.alone[:0]
	for _, r := range runs {
		if r.from >= to {
			break
		}
		if lo, hi := max(r.from, from), min(r.to, to); lo < hi && want(r) {
			if w.roots, err = w.copies.AppendRoots(w.roots, w.Searcher.Parts[r.part].Copies, r.stretch(lo, hi), w.k); err != nil {
				return err
			}
		}
	}
	slices.SortFunc(w.roots, func(a, b copies.Stretch) int { return cmp.Compare(a.Pos, b.Pos) })
	for roots := w.roots; len(roots) > 0; {
		start, end, n := roots[0].Pos, roots[0].Pos+roots[0].Len, 1
		for ; n < len(roots) && roots[n].Pos < end; n++ {
			end = max(end, roots[n].Pos+roots[n].Len)
		}
		if n == 1 {
			w.alone = append(w.alone, roots[0])
		} else if err := repeated(group{roots[:n], copies.Stretch{Pos: start, Len: end - start, First: start}}); err != nil {
			return err
		}
		roots = roots[n:]
	}
	return ctx.Err()
}

// descend is [copies.Walker.Descend] in a part, counted as work.
func (w *Walker) descend(ctx context.Context, part int, roots []copies.Stretch, visit func([]copies.Stretch) error) error {
	return w.copies.Descend(w.Searcher.Parts[part].Copies, roots, w.k, func(found []copies.Stretch) error {
		w.Work += len(found)
		if err := w.Spend(ctx, len(found)); err != nil {
			return err
		}
		return visit(found)
	})
}
