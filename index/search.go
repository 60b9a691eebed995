package index

import (
	"cmp"
	"context"
	"errors"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// A Match is a stretch of a query and one place where it occurs.
type Match struct {
	Start, End int    // in the query
	Target     Region // always in forward coordinates
	Reverse    bool   // Target spells the reverse complement of the stretch
}

// FindOptions adjust [Index.Find] and [Index.StreamFind].
type FindOptions struct {
	Prefix  bool // find the longest prefix that occurs, not just the whole query; a sparse index refuses it
	Forward bool // search DNA on the forward strand only
}

// Find returns one occurrence of query, if it has any. A query is bare sequence,
// in either case; N, like all else outside the alphabet, matches nothing.
func (x *Index) Find(ctx context.Context, query []byte, o FindOptions) (m Match, found bool, err error) {
	if err := x.checkPrefix(o); err != nil {
		return Match{}, false, err
	}
	matches, err := x.search(ctx, query, o.Forward, func(ctx context.Context, s *searcher) error {
		return s.whole.find(ctx, x, s.Searcher, &s.batch, o, &s.results)
	})
	if len(matches) == 0 {
		return Match{}, false, err
	}
	return matches[0], true, nil
}

// MEMOptions adjust [Index.MEMs] and the streams of matches.
type MEMOptions struct {
	MinLength int  // the shortest match to return; by default 19, or [Index.MinMatch] if that is more
	Forward   bool // search DNA on the forward strand only
}

const usualMEM = 19

// MEMs returns, by ascending start, the maximal exact matches of query: the
// stretches of it that occur and are not inside a longer one that does.
// It runs on the calling goroutine alone.
func (x *Index) MEMs(ctx context.Context, query []byte, o MEMOptions) ([]Match, error) {
	minLength, err := x.matchLength(o.MinLength, usualMEM)
	if err != nil {
		return nil, err
	}
	return x.search(ctx, query, o.Forward, func(ctx context.Context, s *searcher) error {
		return s.MEMs(ctx, &s.batch, minLength, &s.results)
	})
}

// A searcher is the memory that one search needs, kept for the next.
type searcher struct {
	*search.Searcher
	batch   seq.Batch
	results search.Results
	whole   wholeFinder
}

var errOriented = errors.New("the index was built with --orient, so it cannot be searched on one strand")

// checkStrands refuses a search of one strand on an oriented index, which may store
// a record on its other strand.
func (x *Index) checkStrands(forward bool) error {
	if forward && x.store.Oriented() {
		return errOriented
	}
	return nil
}

func (x *Index) search(ctx context.Context, query []byte, forward bool, run func(context.Context, *searcher) error) (matches []Match, err error) {
	pool := &x.searchers[0]
	if forward {
		pool = &x.searchers[1]
	}
	err = x.use(ctx, func(ctx context.Context) (err error) {
		s, ok := pool.Get().(*searcher)
		if !ok {
			s = &searcher{Searcher: search.New(nil, search.Options{Forward: forward, Threads: 1, Source: x.store})}
		}
		s.batch.Reset(x.store.Alphabet())
		if err := cmp.Or(x.checkStrands(forward), seqio.AppendRecord(&s.batch, []byte("query"), query)); err != nil {
			return err
		}
		if s.Parts, err = x.store.PartsForBatch(ctx, s.batch.Symbols); err != nil {
			return err
		}
		if err := run(ctx, s); err != nil {
			return err
		}
		found := make([]Match, len(s.results.Matches))
		for i := range found {
			x.place(&found[i], &s.results.Matches[i])
		}
		pool.Put(s)
		if err = x.store.Diagnose(nil); err == nil {
			matches = found
		}
		return err
	})
	return matches, err
}

// place spells a match's position as a region of a record.
func (x *Index) place(dst *Match, m *search.Match) {
	n := m.End - m.Start
	record, start, flipped := x.store.Locate(m.Pos, n)
	dst.Start, dst.End, dst.Reverse = m.Start, m.End, m.Reverse != flipped
	dst.Target = Region{record, start, start + n}
}
