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

// A site is a locus at a place.
type site struct {
	*locus
	anchor int
}

// A lane is one strand of one part.
type lane struct {
	part    int
	reverse bool
}

// A walk visits the loci of a query, a lane at a time. Its
// positions count from the part's start.
//
// Every occurrence of a window of the query is a root, or the child of one in a
// site. So the sites are complete when they account for the roots and for each
// other's children. Leads are followed from the left, as the scan went: a context
// is then met first where it first occurs, and all its copies inherit from there.
type walk struct {
	finder   *locate.Finder
	surveyor *surveyor

	lane
	leads   leads
	waiting []site // to descend from
	known   known
	hits    []Hit
	unspent int
	spare   int // how many more sites may have no alignment

	copies  copies.Walker
	parents []site
	asked   []copies.Stretch
	roots   []copies.Stretch
	edges   []copies.Edge
}

var errCrowded = errors.New("too many loci in vain")

// all returns the hits of all sites, in no order, or errCrowded if more than spare
// sites have none.
func (w *walk) all(ctx context.Context, seeds []search.Match, spare int) ([]Hit, error) {
	w.hits, w.spare = w.hits[:0], spare
	for i := range 2 * len(w.finder.Searcher.Parts) {
		w.lane = lane{i / 2, i%2 == 1}
		if err := w.climb(seeds); err != nil {
			return nil, err
		}
		for len(w.leads) > 0 {
			if err := w.follow(ctx, w.leads.pop()); err != nil {
				return nil, err
			}
		}
	}
	return w.hits, nil
}

func (w *walk) laneOf(m search.Match) lane {
	part, _ := w.finder.Store.PartAt(m.Pos)
	return lane{part, m.Reverse}
}

func (w *walk) table() *copies.Table { return w.finder.Searcher.Parts[w.part].Copies }

// climb starts afresh, with the roots of the seeds' windows as the leads.
func (w *walk) climb(seeds []search.Match) (err error) {
	k := w.surveyor.query.k
	w.roots, w.leads, w.waiting = w.roots[:0], w.leads[:0], w.waiting[:0]
	w.known.reset()
	covered := 0 // the query's windows so far
	for _, s := range seeds {
		if w.laneOf(s) != w.lane {
			continue
		}
		_, pos := w.finder.Store.PartAt(s.Pos)
		starts := span{max(s.Start, covered), s.End - k + 1}
		covered = starts.to
		for unmasked := range w.surveyor.query.unmasked(starts) {
			stretch := copies.Stretch{Pos: pos + offsetIn(s, unmasked, k), Len: unmasked.len()}
			if w.roots, err = w.copies.AppendRoots(w.roots, w.table(), stretch, k); err != nil {
				return err
			}
		}
	}
	for _, root := range w.roots {
		starts := span{root.Pos, root.Pos + root.Len}
		w.leads.push(lead{starts, starts.widened(2 * hintReach)})
	}
	return nil
}

// offsetIn returns where some of a match's windows of k start in its occurrence.
func offsetIn(m search.Match, starts span, k int) int {
	if m.Reverse {
		return m.End - k + 1 - starts.to
	}
	return starts.from - m.Start
}

// follow makes sites until they account for all seeds in a lead.
func (w *walk) follow(ctx context.Context, l lead) error {
	const surveyCost = 16 // in places of the index
	s, base := w.surveyor, w.finder.Store.PartStart(w.part)
	for k := s.query.k; l.from < l.to; {
		if to := w.known.past(l.from); to > l.from {
			l.from = to
			continue
		}
		s.target.open(base+l.from, w.reverse, l.context.moved(-l.from).meet(span{}.widened(maxGuess)).join(span{0, k}))
		anchor := l.from
		first, skipped := s.firstSeed(l.len())
		l.from += skipped
		if l.len() == 0 || w.known.past(l.from) > l.from {
			continue
		}
		found := s.survey(first)
		w.add(site{&found, anchor})
		l.from = max(l.from+1, anchor+found.starts.to)
		w.descend()
		if w.spare < 0 {
			return errCrowded
		}
		if w.unspent += surveyCost; w.unspent > 1<<10 {
			if err := w.finder.Spend(ctx, w.unspent); err != nil {
				return err
			}
			w.unspent = 0
		}
	}
	return nil
}

// add notes a site and its hits.
func (w *walk) add(s site) {
	w.waiting = append(w.waiting, s)
	w.known.add(s.starts.moved(s.anchor))
	if w.unspent++; len(s.alignments) == 0 {
		w.spare--
		return
	}
	record, at, flipped := w.finder.Store.Locate(w.finder.Store.PartStart(w.part)+s.anchor, 0)
	for i := range s.alignments {
		a := &s.alignments[i]
		place := span{a.from, a.to}
		if flipped {
			place = place.mirror()
		}
		w.hits = append(w.hits, Hit{a, record, at + place.from, at + place.to, w.reverse != flipped})
	}
}

// descend adds the copies of the waiting sites, and theirs, and leads to all other children.
func (w *walk) descend() {
	const atOnce = 256
	for len(w.waiting) > 0 {
		rest := max(len(w.waiting)-atOnce, 0)
		w.parents, w.waiting, w.asked = append(w.parents[:0], w.waiting[rest:]...), w.waiting[:rest], w.asked[:0]
		for _, s := range w.parents {
			asked := s.starts
			if s.whole {
				asked.from = s.context.from
			}
			w.asked = append(w.asked, copies.Stretch{Pos: s.anchor + asked.from, Len: asked.len()})
		}
		w.edges = w.copies.AppendEdges(w.edges[:0], w.table(), w.asked)
		for _, e := range w.edges {
			w.cross(w.parents[e.Stretch], e)
		}
	}
}

func (w *walk) cross(s site, e copies.Edge) {
	starts, around := s.starts.moved(s.anchor), s.context.moved(s.anchor)
	if s.whole && e.From == around.from && around.to <= e.Reach && w.known.past(starts.from+e.Shift) == starts.from+e.Shift {
		w.add(site{s.locus, s.anchor + e.Shift})
	} else if shared := starts.meet(span{e.From, e.To}).moved(e.Shift); shared.len() > 0 && w.known.past(shared.from) < shared.to {
		w.leads.push(lead{shared, around.moved(e.Shift)})
	}
}
