package index

import (
	"context"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/query/warm"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// A Match is a stretch of a query and one place where it occurs. The index does
// not know the other places, or their number.
type Match struct {
	Start, End int    // in the query
	Target     Region // always in forward coordinates
	Reverse    bool   // Target spells the reverse complement of the stretch
}

// FindOptions adjust [Index.Find].
type FindOptions struct {
	Prefix  bool // find the longest prefix that occurs, not just the whole query
	Forward bool // search DNA on the forward strand only
}

// Find returns one occurrence of query, if it has any. A query is bare sequence,
// in either case; N, like all else outside the alphabet, matches nothing.
func (x *Index) Find(ctx context.Context, query []byte, o FindOptions) (m Match, found bool, err error) {
	matches, err := x.search(ctx, query, o.Forward, func(ctx context.Context, s *searcher) error {
		return s.Find(ctx, &s.batch, o.Prefix, &s.results)
	})
	if len(matches) == 0 {
		return Match{}, false, err
	}
	return matches[0], true, nil
}

// MEMOptions adjust [Index.MEMs].
type MEMOptions struct {
	MinLength int  // the shortest match to return; 19 unless it is positive
	Forward   bool // search DNA on the forward strand only
}

// MEMs returns, by ascending start, the maximal exact matches of query: the
// stretches of it that occur and are not inside a longer one that does.
// It runs on the calling goroutine alone.
func (x *Index) MEMs(ctx context.Context, query []byte, o MEMOptions) ([]Match, error) {
	if o.MinLength < 1 {
		o.MinLength = 19
	}
	return x.search(ctx, query, o.Forward, func(ctx context.Context, s *searcher) error {
		return s.MEMs(ctx, &s.batch, o.MinLength, &s.results)
	})
}

// A searcher is the memory that one search needs, kept for the next.
type searcher struct {
	*warm.Searcher
	batch   seq.Batch
	results search.Results
}

func (x *Index) search(ctx context.Context, query []byte, forward bool, run func(context.Context, *searcher) error) (matches []Match, err error) {
	pool := &x.searchers[0]
	if forward {
		pool = &x.searchers[1]
	}
	err = x.use(ctx, func(ctx context.Context) error {
		s, ok := pool.Get().(*searcher)
		if !ok {
			s = &searcher{Searcher: x.meter.NewSearcher(search.Options{Forward: forward, Threads: 1})}
		}
		s.batch.Reset(x.store.Alphabet())
		if err := seqio.AppendRecord(&s.batch, []byte("query"), query); err != nil {
			return err
		}
		if err := run(ctx, s); err != nil {
			return err
		}
		matches = x.locate(s.results.Of(0))
		pool.Put(s)
		return nil
	})
	return matches, err
}

func (x *Index) locate(found []search.Match) []Match {
	matches := make([]Match, len(found))
	for i, m := range found {
		record, start := x.store.Locate(m.Pos)
		matches[i] = Match{Start: m.Start, End: m.End, Reverse: m.Reverse, Target: Region{record, start, start + m.End - m.Start}}
	}
	return matches
}
