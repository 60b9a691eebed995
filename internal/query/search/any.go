package search

import (
	"context"
	"math"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/mem"
)

// Any tells for each record whether it has a match of minLen symbols, and looks no
// further than the first. It reuses the memory of matched.
//
// A few guesses settle nearly all reads that match. The records that are left are
// searched in full.
func (s *Searcher) Any(ctx context.Context, b *seq.Batch, minLen int, matched []bool) ([]bool, error) {
	matched = slices.Grow(matched[:0], len(b.Records))[:len(b.Records)]
	clear(matched)
	twoStrands := s.load(b)
	s.first, minLen = true, max(minLen, 1)
	routed := s.routable(b, minLen) && s.useRoutes(b)
	if !s.foreign {
		if err := s.guessAny(ctx, b, minLen, twoStrands, routed, matched); err != nil {
			return nil, err
		}
	}
	if err := s.searchAny(ctx, b, minLen, math.MaxInt, twoStrands, matched); err != nil {
		return nil, err
	}
	hits := 0
	for _, yes := range matched {
		if yes {
			hits++
		}
	}
	// A failed guess costs about a tenth of what a good one saves.
	s.foreign = 10*hits < len(matched)
	return matched, nil
}

// guessAny marks many of the records that have a match, at a fraction of the cost of a search.
func (s *Searcher) guessAny(ctx context.Context, b *seq.Batch, minLen int, twoStrands, routed bool, matched []bool) error {
	if routed { // most of the cost is in asking the route, so ask only for the first window
		return s.searchAny(ctx, b, minLen, minLen, twoStrands, matched)
	}
	return mem.Guard(func() error {
		for _, p := range s.Parts {
			s.guessAll(p, b, minLen, matched)
		}
		return nil
	})
}

// searchAny marks the records that have a match near the start of a segment, within as many
// symbols as given. It passes over records that are marked already.
func (s *Searcher) searchAny(ctx context.Context, b *seq.Batch, minLen, symbols int, twoStrands bool, matched []bool) error {
	head := func(segment seq.Segment) span { return span{segment.Start, segment.Start + min(segment.Len, symbols)} }
	for record := range b.Records {
		if !matched[record] {
			for _, segment := range b.SegmentsOf(record) {
				s.addPieces(head(segment), head(segment).end, minLen)
			}
		}
	}
	for record := len(b.Records) - 1; record >= 0 && twoStrands; record-- {
		if !matched[record] {
			for _, segment := range slices.Backward(b.SegmentsOf(record)) {
				x := s.mirror(head(segment))
				s.addPieces(x, x.end, minLen)
			}
		}
	}
	s.merger.merged = s.merger.merged[:0]
	if err := s.run(ctx); err != nil {
		return err
	}
	record, segment := 0, 0
	for _, m := range s.merger.merged {
		for spanOf(b.Segments[segment]).end <= m.Start {
			segment++
		}
		for b.Records[record].Segments.To <= segment {
			record++
		}
		matched[record] = true
	}
	return nil
}
