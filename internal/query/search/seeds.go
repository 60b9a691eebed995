package search

import (
	"context"

	"github.com/sxindex/sx/internal/seq"
)

// Seeds finds the maximal exact matches of each strand in each part, by ascending
// start and then descending end. Each window of minLen symbols that occurs on a
// strand of a part lies in a seed of that strand and part.
func (s *Searcher) Seeds(ctx context.Context, b *seq.Batch, minLen int, out *Results) error {
	s.load(b)
	s.merger.keepAll = true
	err := s.eachStrand(ctx, b, max(minLen, 1))
	if err == nil {
		s.merger.byRecord(b, false, out)
	}
	return err
}

// PlacedMEMs is [Searcher.MEMs], but gives each match once for each strand and part
// in which it occurs.
func (s *Searcher) PlacedMEMs(ctx context.Context, b *seq.Batch, minLen int, out *Results) error {
	if err := s.Seeds(ctx, b, minLen, out); err != nil {
		return err
	}
	// A MEM of the whole collection is a seed in each strand and part that has it, so it is
	// enough to drop the seeds that lie inside longer ones.
	n, from := 0, 0
	for record, to := range out.Ends {
		var last Match
		for _, m := range out.Matches[from:to] {
			if m.End > last.End || m.End == last.End && m.Start == last.Start {
				out.Matches[n], last = m, m
				n++
			}
		}
		out.Ends[record], from = n, to
	}
	if out.Matches = out.Matches[:n]; s.routable(b, minLen) {
		return s.firstScanned(out.Matches)
	}
	return nil
}

// Alike counts the leading matches that are places of the same MEM, in a record's
// results from [Searcher.PlacedMEMs].
func Alike(matches []Match) int {
	n := 1
	for n < len(matches) && matches[n].Start == matches[0].Start {
		n++
	}
	return n
}

// FindEverywhere finds each whole record that is shorter than under, once for each
// strand and part in which it occurs.
func (s *Searcher) FindEverywhere(ctx context.Context, b *seq.Batch, under int, out *Results) error {
	twoStrands := s.load(b)
	s.useRoutes(b)
	s.merger.keepAll = true
	for i := range b.Records {
		if whole, ok := firstSegment(b, i, false); ok && whole.Len < under {
			s.addPieces(spanOf(whole), spanOf(whole).end, whole.Len)
		}
	}
	for i := len(s.tasks) - 1; i >= 0 && twoStrands; i-- {
		other := s.mirror(span{s.tasks[i].from, s.tasks[i].limit})
		s.addPieces(other, other.end, other.end-other.start)
	}
	err := s.run(ctx)
	if err == nil {
		s.merger.byRecord(b, false, out)
	}
	return err
}
