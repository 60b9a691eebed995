package align

import (
	"context"
	"errors"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/store/copies"
)

// maxGuess bounds what is read on each side of a lead before it is known to be needed.
const maxGuess = 1 << 12

// A site is one occurrence of a locus in the text. Sites that inherit from one another share the locus.
type site struct {
	*locus
	foothold int
}

// A walk visits the loci of a query, in one track, a strand of a part, at a time.
// Its positions count from the part's start.
//
// Every occurrence of a window of the query is a root, or the child of one in a
// site. So the sites are complete when they account for the roots and for each
// other's children. Leads are followed from the left, as the scan went: a context
// is then met first where it first occurs, and all its copies inherit from there.
type walk struct {
	finder   *locate.Finder
	surveyor *surveyor

	part    int
	reverse bool
	leads   leads
	waiting []site // to descend from
	known   known
	hits    keeper
	unspent int
	spare   int // how many more sites may have no alignment

	copies  copies.Walker
	parents []site
	asked   []copies.Stretch
	roots   []copies.Stretch
	edges   []copies.Edge
}

var errCrowded = errors.New("too many loci in vain")

// all keeps the hits of all sites, or returns errCrowded if more than spare sites have none.
func (w *walk) all(ctx context.Context, seeds []search.Match, spare int) error {
	w.spare = spare
	w.hits.reset()
	w.surveyor.spill = func(some []placed) error {
		w.keep(w.surveyor.target.origin, some)
		return w.check(ctx, maxSeeds)
	}
	return w.eachTrack(seeds, span{0, w.surveyor.query.len()}, func() (err error) {
		w.leads = w.leads[:0]
		w.known.reset()
		for _, root := range w.roots {
			starts := span{root.Pos, root.Pos + root.Len}
			w.leads.push(lead{starts, starts.widened(2 * hintReach)})
		}
		for len(w.leads) > 0 && err == nil {
			err = w.follow(ctx, w.leads.pop())
		}
		return err
	})
}

func (w *walk) table() *copies.Table { return w.finder.Searcher.Parts[w.part].Copies }

// eachTrack calls f in each track that has some of the query's windows, with their roots.
func (w *walk) eachTrack(seeds []search.Match, starts span, f func() error) (err error) {
	for i := 0; i < 2*len(w.finder.Searcher.Parts) && err == nil; i++ {
		w.part, w.reverse = i/2, i%2 == 1
		if err = w.climb(seeds, starts); err == nil && len(w.roots) > 0 {
			err = f()
		}
	}
	return err
}

// climb finds the roots of some of the query's windows, but for those that are masked.
func (w *walk) climb(seeds []search.Match, starts span) (err error) {
	q := &w.surveyor.query
	w.roots = w.roots[:0]
	for _, s := range seeds {
		part, pos := w.finder.Store.PartAt(s.Pos)
		own := span{s.Start, s.End - q.k + 1}
		if part != w.part || s.Reverse != w.reverse {
			continue
		}
		for some := range q.unmasked(starts.meet(own)) {
			stretch := copies.Stretch{Pos: pos + some.from - own.from, Len: some.len()}
			if s.Reverse {
				stretch.Pos = pos + own.to - some.to
			}
			if w.roots, err = w.copies.AppendRoots(w.roots, w.table(), stretch, q.k); err != nil {
				return err
			}
		}
		starts.from = max(starts.from, own.to)
	}
	return nil
}

// follow makes sites until they account for all seeds in a lead.
func (w *walk) follow(ctx context.Context, l lead) error {
	const surveyCost = 16 // in the units of [locate.Finder.Spend]
	s, base := w.surveyor, w.finder.Store.PartStart(w.part)
	for k := s.query.k; l.from < l.to; {
		if to := w.known.past(l.from); to > l.from {
			l.from = to
			continue
		}
		s.target.open(base+l.from, w.reverse, l.context.moved(-l.from).meet(span{}.widened(maxGuess)).join(span{0, k}))
		foothold := l.from
		first, skipped := s.firstSeed(l.len())
		l.from += skipped
		if l.len() == 0 || w.known.past(l.from) > l.from {
			continue
		}
		found, err := s.survey(first)
		if err != nil {
			return err
		}
		// The locus holds its first window, unless the index is damaged. Make sure, or that
		// window would be surveyed for ever.
		found.starts = found.starts.join(span{skipped, skipped + 1})
		w.add(site{&found, foothold})
		w.keep(s.target.origin, found.alignments)
		l.from, w.unspent = foothold+found.starts.to, w.unspent+surveyCost
		if err := w.descend(ctx); err != nil {
			return err
		}
	}
	return nil
}

// check counts some work, and returns the reason to stop, if there is one.
func (w *walk) check(ctx context.Context, work int) error {
	if w.spare < 0 {
		return errCrowded
	}
	if w.hits.thin(); max(w.hits.len(), len(w.known.spans)) > w.hits.limit {
		return w.hits.refusal()
	}
	return w.finder.Spend(ctx, work)
}

// add notes a site.
func (w *walk) add(s site) {
	w.waiting = append(w.waiting, s)
	w.known.add(s.starts.moved(s.foothold))
	if w.unspent++; len(s.alignments) == 0 && !s.spilled && s.served {
		w.spare--
	}
}

// keep notes the hits of a site with its foothold at o.
func (w *walk) keep(o origin, alignments []placed) {
	for _, a := range alignments {
		place := a.span
		if o.flipped {
			place = place.mirror()
		}
		w.hits.add(Hit{a.Alignment, o.record, o.at + place.from, o.at + place.to, w.reverse != o.flipped})
	}
}

// descend follows the copies down from the waiting sites. A copy of a whole context becomes
// a site, and is descended from in turn. Any other copy of a site's windows becomes a lead.
func (w *walk) descend(ctx context.Context) error {
	const atOnce = 256
	for len(w.waiting) > 0 {
		rest := max(len(w.waiting)-atOnce, 0)
		w.parents, w.waiting, w.asked = append(w.parents[:0], w.waiting[rest:]...), w.waiting[:rest], w.asked[:0]
		for _, s := range w.parents {
			asked := s.starts
			if s.whole {
				asked.from = s.context.from
			}
			w.asked = append(w.asked, copies.Stretch{Pos: s.foothold + asked.from, Len: asked.len()})
		}
		w.edges = w.copies.AppendEdges(w.edges[:0], w.table(), w.asked)
		for _, e := range w.edges {
			w.cross(w.parents[e.Stretch], e)
		}
		if err := w.check(ctx, w.unspent); err != nil {
			return err
		}
		w.unspent = 0
	}
	return nil
}

func (w *walk) cross(s site, e copies.Edge) {
	starts, around := s.starts.moved(s.foothold), s.context.moved(s.foothold)
	if s.whole && e.From == around.from && around.to <= e.Reach && w.known.past(starts.from+e.Shift) == starts.from+e.Shift {
		if w.add(site{s.locus, s.foothold + e.Shift}); len(s.alignments) > 0 {
			record, at, flipped := w.finder.Store.Locate(w.finder.Store.PartStart(w.part)+s.foothold+e.Shift, 0)
			w.keep(origin{record, at, flipped}, s.alignments)
		}
	} else if shared := starts.meet(span{e.From, e.To}).moved(e.Shift); shared.len() > 0 && w.known.past(shared.from) < shared.to {
		w.leads.push(lead{shared, around.moved(e.Shift).widened(lookahead)})
	}
}
