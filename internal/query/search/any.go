package search

import (
	"context"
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
	for i := 0; i < len(s.Parts) && !s.foreign; i++ {
		if err := mem.Guard(func() error { s.guessAll(s.Parts[i], b, minLen, matched); return nil }); err != nil {
			return nil, err
		}
	}
	for record := range b.Records {
		if !matched[record] {
			for _, segment := range b.SegmentsOf(record) {
				s.addPieces(spanOf(segment), spanOf(segment).end, minLen)
			}
		}
	}
	for record := len(b.Records) - 1; record >= 0 && twoStrands; record-- {
		if !matched[record] {
			for _, segment := range slices.Backward(b.SegmentsOf(record)) {
				x := s.mirror(spanOf(segment))
				s.addPieces(x, x.end, minLen)
			}
		}
	}
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	record, segment, hits := 0, 0, 0
	for _, m := range s.merger.merged {
		for spanOf(b.Segments[segment]).end <= m.Start {
			segment++
		}
		for b.Records[record].Segments.To <= segment {
			record++
		}
		matched[record] = true
	}
	for _, yes := range matched {
		if yes {
			hits++
		}
	}
	// A failed guess costs about a tenth of what a good one saves.
	s.foreign = 10*hits < len(matched)
	return matched, nil
}
