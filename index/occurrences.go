package index

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sxindex/sx/internal/query/kmers"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

// OccurrenceOptions adjust [Index.StreamMEMOccurrences].
type OccurrenceOptions struct {
	MEMOptions
	Count bool // fill in each row's Count
	All   bool // give a row for every occurrence of a match, not just for one
	Max   int  // if positive, stop at so many occurrences of a match; see [Answer.Cut]
}

// A CountedMatch is a match, and how often its stretch of the query occurs.
type CountedMatch struct {
	Match
	Count
}

// StreamMEMOccurrences is [Index.StreamMEMs] with the counts of the matches, or all
// their occurrences, or both. A match's occurrences come in the order of [Index.StreamLocate].
func (x *Index) StreamMEMOccurrences(ctx context.Context, q Queries, o OccurrenceOptions, to Sink[CountedMatch]) error {
	c, err := x.collection(ctx)
	if err != nil {
		return err
	}
	minLength, err := x.matchLength(o.MinLength, usualMEM)
	if err != nil {
		return err
	}
	if o.Count {
		q.batch = countedBatch
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[CountedMatch]) func() error {
		l := &lister{outlet: out, OccurrenceOptions: o, finder: c.NewFinder(out.searcher, o.Forward)}
		find, add := l.find, l.add
		return func() error { return eachMEM(out, find, minLength, add, nil) }
	})
}

// countedBatch is the symbols in a batch whose matches are counted. In so large a batch many
// matches lie near each other, which makes them quicker to count.
const countedBatch = 1 << 20

// A lister turns the places of each match into its rows.
type lister struct {
	*outlet[CountedMatch]
	OccurrenceOptions
	finder  *locate.Finder
	pattern locate.Pattern
	counts  []locate.Count // one for each match in the worker's results
}

func (l *lister) find(ctx context.Context, b *seq.Batch, minLength int, out *search.Results) (err error) {
	if err = l.searcher.PlacedMEMs(ctx, b, minLength, out); err == nil && l.Count {
		l.counts, err = l.finder.CountAll(ctx, out, l.Max, l.counts)
	}
	return err
}

// add takes some of the worker's results.
func (l *lister) add(places []search.Match) error {
	for len(places) > 0 {
		n := search.Alike(places)
		if err := cmp.Or(l.list(places[:n]), l.err); err != nil {
			return err
		}
		places = places[n:]
	}
	return nil
}

func (l *lister) list(places []search.Match) (err error) {
	var n locate.Count
	if l.Count {
		n = l.counts[cap(l.results.Matches)-cap(places)] // places is a slice of Matches, so this is its index there
	}
	count := Count{n.Occurrences, n.Genomes}
	if l.All {
		l.finder.SetExact(&l.pattern, places)
		n.Cut, err = l.finder.Locate(l.ctx, &l.pattern, l.Max, func(hits []locate.Hit) error {
			for _, h := range hits {
				row := l.row()
				l.x.placeHit(&row.Match, places[0].Start, places[0].End, h)
				row.Count = count
			}
			return l.err
		})
	} else {
		row := l.row()
		l.x.place(&row.Match, &places[0])
		row.Count = count
	}
	l.answer.Cut = l.answer.Cut || n.Cut
	return err
}

// StreamMaximal gives every match that cannot be extended at its place, also one
// inside a longer match elsewhere, by start, record, place and strand. MinLength
// defaults to [Index.MinWindow], and may not be less.
func (x *Index) StreamMaximal(ctx context.Context, q Queries, o MEMOptions, to Sink[Match]) error {
	c, err := x.collection(ctx)
	if err != nil {
		return err
	}
	k, err := x.exactWindow(c, o.MinLength, c.Depth)
	if err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[Match]) func() error {
		w := kmers.NewWalker(c.NewFinder(out.searcher, o.Forward), k)
		place := func(matches []kmers.Match) error {
			for _, m := range matches {
				*out.row() = Match{m.Start, m.End, Region{m.Record, m.At, m.At + m.End - m.Start}, m.Reverse}
			}
			return out.err
		}
		add := func(seeds []search.Match) error { return w.Maximal(out.ctx, out.record(), seeds, place) }
		return func() error {
			if err := out.searcher.Seeds(out.ctx, out.batch, k, &out.results); err != nil {
				return err
			}
			w.StartBatch(out.batch)
			return deal(out, len(out.batch.Records), add, nil)
		}
	})
}

// exactWindow is windowLength for a search that must miss no window.
func (x *Index) exactWindow(c *locate.Collection, asked, usual int) (int, error) {
	length, err := x.matchLength(asked, usual)
	if err != nil {
		return 0, err
	}
	return windowLength(c, length, usual)
}

// windowLength returns the length asked for, or usual if asked is not positive.
func windowLength(c *locate.Collection, asked, usual int) (int, error) {
	switch {
	case asked < 1:
		return usual, nil
	case asked < c.Depth:
		return 0, fmt.Errorf("a length of %d is too short for this index: the least is %d", asked, c.Depth)
	}
	return asked, nil
}
