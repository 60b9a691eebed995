package index

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

// ErrSparse refuses a search that needs shorter matches than a sparse index serves.
var ErrSparse = errors.New("a sparse index has only matches")

// MinMatch returns the length from which the index has every match: 31 if any of its parts
// is sparse, and else 1.
func (x *Index) MinMatch() int { return x.store.Span() }

// checkMatch refuses what needs matches of a length that the index may lack.
func (x *Index) checkMatch(length int, what string) error {
	if length >= x.MinMatch() {
		return nil
	}
	return fmt.Errorf("%w of %d bases or more, and %s", ErrSparse, x.MinMatch(), what)
}

// matchLength returns the least length that was asked for, or else the usual one, or more on a sparse index.
func (x *Index) matchLength(asked, usual int) (int, error) {
	if asked < 1 {
		return max(usual, x.MinMatch()), nil
	}
	return asked, x.checkMatch(asked, fmt.Sprintf("%d were asked for", asked))
}

func (x *Index) checkPrefix(o FindOptions) error {
	if !o.Prefix {
		return nil
	}
	return x.checkMatch(1, "a longest prefix may be shorter")
}

// sweptBatch is the symbols in a batch once a stream has swept the index. A sweep reads all orphans to
// find patterns too short for a sparse index, and costs about as much for many patterns as for one.
const sweptBatch = 4 << 20

// sweeps returns how many sweeps all searches of this index have made.
func (x *Index) sweeps() int64 {
	if c := x.located.Load(); c != nil {
		return c.Sweeps.Load()
	}
	return 0
}

// A wholeFinder finds one occurrence of each record. It sweeps a sparse index for short ones.
type wholeFinder struct{ finder *locate.Finder }

func (w *wholeFinder) find(ctx context.Context, x *Index, s *search.Searcher, b *seq.Batch, o FindOptions, out *search.Results) error {
	if !x.store.Sparse() || !slices.ContainsFunc(b.Records, func(r seq.Record) bool { return r.Length < x.MinMatch() }) {
		return s.Find(ctx, b, o.Prefix, out)
	}
	if w.finder == nil {
		c, err := x.loadCollection()
		if err != nil {
			return err
		}
		w.finder = c.NewFinder(s, o.Forward)
	}
	out.Matches, out.Ends = out.Matches[:0], out.Ends[:0]
	if err := w.finder.Load(ctx, b, locate.Reading{One: true}); err != nil {
		return err
	}
	for record := range b.Records {
		p, err := w.finder.Pattern(ctx, record)
		if err != nil {
			return err
		}
		if m, found, err := w.finder.One(ctx, p); err != nil {
			return err
		} else if found {
			out.Matches = append(out.Matches, m)
		}
		out.Ends = append(out.Ends, len(out.Matches))
	}
	return nil
}
