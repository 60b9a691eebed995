package search

import (
	"context"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/mem"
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
	// What is maximal in the whole collection is so wherever it occurs.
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
	out.Matches = out.Matches[:n]
	return nil
}

// FindEverywhere finds each whole record of under so many symbols once for each
// strand and part in which it occurs.
func (s *Searcher) FindEverywhere(ctx context.Context, b *seq.Batch, under int, out *Results) error {
	twoStrands := s.load(b)
	s.merger.keepAll = true
	for i := range b.Records {
		if whole, ok := opening(b, i, false); ok && whole.Len < under {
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

// Any tells for each record whether it has a match of minLen symbols, and looks no
// further than the first. It reuses the memory of matched.
func (s *Searcher) Any(ctx context.Context, b *seq.Batch, minLen int, matched []bool) ([]bool, error) {
	matched = slices.Grow(matched[:0], len(b.Records))[:len(b.Records)]
	clear(matched)
	twoStrands := s.load(b)
	s.first, minLen = true, max(minLen, 1)
	if twoStrands {
		if err := mem.Guard(func() error { s.guessStrands(b); return nil }); err != nil {
			return nil, err
		}
	}
	for _, likelier := range []bool{true, false} {
		s.addUnmatched(b, likelier, minLen, matched)
		if err := s.run(ctx); err != nil {
			return nil, err
		}
		found := s.merger.merged
		for record := range b.Records {
			for _, segment := range b.SegmentsOf(record) {
				for ; len(found) > 0 && found[0].Start < segment.Start+segment.Len; found = found[1:] {
					matched[record] = true
				}
			}
		}
		if s.merger.merged = s.merger.merged[:0]; !twoStrands {
			break
		}
	}
	return matched, nil
}

// addUnmatched adds the tasks for one strand of each record that has no match yet.
func (s *Searcher) addUnmatched(b *seq.Batch, likelier bool, minLen int, matched []bool) {
	twoStrands := s.twoStrands(b)
	for record := range b.Records {
		for i := b.Records[record].Segments.From; i < b.Records[record].Segments.To && !matched[record]; i++ {
			if x := spanOf(b.Segments[i]); !twoStrands || s.leaning[i] >= 0 == likelier {
				s.addPieces(x, x.end, minLen)
			}
		}
	}
	for record := len(b.Records) - 1; record >= 0 && twoStrands; record-- {
		for i := b.Records[record].Segments.To - 1; i >= b.Records[record].Segments.From && !matched[record]; i-- {
			if x := s.mirror(spanOf(b.Segments[i])); s.leaning[i] < 0 == likelier {
				s.addPieces(x, x.end, minLen)
			}
		}
	}
}
