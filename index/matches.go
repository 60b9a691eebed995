package index

import (
	"context"
	"fmt"
	"sync"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

const (
	// Matches shorter than denseBelow arise by chance at most places of a query,
	// so a long query is then searched in excerpts of excerptSymbols.
	denseBelow = 18
	// An excerpt must be large enough for the searcher to share among threads.
	excerptSymbols = 1 << 20
)

// StreamFind is [Index.Find] for many queries. An answer has one row or none.
func (x *Index) StreamFind(ctx context.Context, q Queries, o FindOptions, to Sink[Match]) error {
	if err := x.checkPrefix(o); err != nil {
		return err
	}
	var warned sync.Once
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[Match]) func() error {
		var whole wholeFinder
		return func() error {
			if code := firstCode(out.batch); code != 0 && q.Warn != nil {
				warned.Do(func() {
					q.Warn(fmt.Sprintf("a query has the code %c, which matches nothing in find; locate reads it as any of its bases", code))
				})
			}
			if err := whole.find(out.ctx, x, out.searcher, out.batch, o, &out.results); err != nil {
				return err
			}
			return deal(out, len(out.batch.Records), placeAll(out), nil)
		}
	})
}

// firstCode returns the first IUPAC code in a batch of DNA that is not N, or 0.
func firstCode(b *seq.Batch) byte {
	for _, run := range b.Runs {
		if b.Alphabet == seq.DNA && run.Kind == seq.Other && run.Symbol != 'N' && locate.IsCode(run.Symbol) {
			return run.Symbol
		}
	}
	return 0
}

// StreamMEMs is [Index.MEMs] for many queries. A long query uses all threads.
func (x *Index) StreamMEMs(ctx context.Context, q Queries, o MEMOptions, to Sink[Match]) error {
	minLength, err := x.matchLength(o.MinLength, usualMEM)
	if err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[Match]) func() error {
		add := placeAll(out)
		return func() error { return eachMEM(out, out.searcher.MEMs, minLength, add, nil) }
	})
}

func placeAll(out *outlet[Match]) func([]search.Match) error {
	return func(matches []search.Match) error {
		for i := range matches {
			out.x.place(out.row(), &matches[i])
		}
		return out.err
	}
}

// A Span is the stretch [Start, End) of a query.
type Span struct{ Start, End int }

// StreamGaps gives, in order, the stretches of each query that none of its
// maximal exact matches covers.
func (x *Index) StreamGaps(ctx context.Context, q Queries, o MEMOptions, to Sink[Span]) error {
	minLength, err := x.matchLength(o.MinLength, usualMEM)
	if err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[Span]) func() error {
		covered := 0 // matches ascend in their ends as well as in their starts
		gap := func(to int) {
			if to > covered {
				*out.row() = Span{covered, to}
			}
		}
		add := func(matches []search.Match) error {
			for _, m := range matches {
				gap(m.Start)
				covered = m.End
			}
			return out.err
		}
		end := func() { gap(out.answer.Length); covered = 0 }
		return func() error { return eachMEM(out, out.searcher.MEMs, minLength, add, end) }
	})
}

// StatisticsOptions adjust [Index.StreamStatistics].
type StatisticsOptions struct {
	Forward bool // search DNA on the forward strand only
}

// StreamStatistics gives matching statistics: a row for each position of a query,
// with the length of the longest match that starts there. A sparse index refuses it.
func (x *Index) StreamStatistics(ctx context.Context, q Queries, o StatisticsOptions, to Sink[int]) error {
	if err := x.checkMatch(1, "matching statistics need all"); err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[int]) func() error {
		done, reach := 0, 0 // the positions given, and the end of the last maximal match
		through := func(to int) {
			for ; done < to && out.err == nil; done++ {
				*out.row() = max(reach-done, 0)
			}
		}
		add := func(matches []search.Match) error {
			for _, m := range matches {
				through(m.Start)
				reach = m.End
			}
			return out.err
		}
		end := func() { through(out.answer.Length); done, reach = 0, 0 }
		return func() error { return eachMEM(out, out.searcher.MEMs, 1, add, end) }
	})
}

// A memSearch is [search.Searcher.MEMs] or another search with the same signature.
type memSearch func(ctx context.Context, b *seq.Batch, minLength int, out *search.Results) error

// eachMEM answers each query of the batch: it calls add with its matches, in
// runs, and then end, if that is not nil.
func eachMEM[R any](out *outlet[R], find memSearch, minLength int, add func([]search.Match) error, end func()) error {
	// A long record fills a batch, and so is its last.
	head, long := out.batch, []seq.Segment(nil)
	if minLength < denseBelow {
		head, long = search.SplitLast(out.batch, excerptSymbols)
	}
	if err := find(out.ctx, head, minLength, &out.results); err != nil {
		return err
	}
	if err := deal(out, len(head.Records), add, end); err != nil || long == nil {
		return err
	}

	cutter := search.Cutter{Size: excerptSymbols, MinLength: minLength, Search: func(view *seq.Batch) ([]search.Match, error) {
		err := find(out.ctx, view, minLength, &out.results)
		return out.results.Matches, err
	}}
	out.begin(len(head.Records))
	if err := cutter.Each(out.batch, long, add); err != nil {
		return err
	}
	if end != nil {
		end()
	}
	return out.end()
}

// deal answers the batch's first records from the worker's results.
func deal[R any](out *outlet[R], records int, add func([]search.Match) error, end func()) error {
	for record := range records {
		out.begin(record)
		if err := add(out.results.Of(record)); err != nil {
			return err
		}
		if end != nil {
			end()
		}
		if err := out.end(); err != nil {
			return err
		}
	}
	return nil
}
