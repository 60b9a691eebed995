package search

import (
	"context"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/filter"
	"github.com/sxindex/sx/internal/sys/mem"
)

// Any tells for each record whether it has a match of minLen symbols, and looks no
// further than the first. It reuses the memory of matched.
//
// Most reads that match do so in the first window of one strand, and a glance at
// the filter tells which. That window is looked up at once. The records that are
// left are searched in full, the likelier strand first.
func (s *Searcher) Any(ctx context.Context, b *seq.Batch, minLen int, matched []bool) ([]bool, error) {
	matched = slices.Grow(matched[:0], len(b.Records))[:len(b.Records)]
	clear(matched)
	twoStrands := s.load(b)
	minLen = max(minLen, 1)
	if twoStrands {
		if err := mem.Guard(func() error { s.addFirstWindows(b, minLen); return nil }); err != nil {
			return nil, err
		}
		if err := s.settle(ctx, b, minLen, matched); err != nil {
			return nil, err
		}
	}
	s.first = true
	s.addUnmatched(b, true, minLen, matched)
	err := s.settle(ctx, b, minLen, matched)
	if err == nil && twoStrands {
		s.addUnmatched(b, false, minLen, matched)
		err = s.settle(ctx, b, minLen, matched)
	}
	return matched, err
}

// settle runs the tasks, and marks the records in which they find minLen symbols.
func (s *Searcher) settle(ctx context.Context, b *seq.Batch, minLen int, matched []bool) error {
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
		matched[record] = matched[record] || m.End-m.Start >= minLen
	}
	s.merger.merged = s.merger.merged[:0]
	return nil
}

const (
	// glanceTiles are asked for in a strand's first window: at its start, middle and end.
	glanceTiles = 3
	// glanceSegments is how many segments have their cache misses overlapped.
	glanceSegments = 32
)

// addFirstWindows sets each segment's leaning by the first windows of its strands,
// and adds a task for one that has all of its tiles. Such a task takes a match of
// any length, so that it is not shown to the filter again.
func (s *Searcher) addFirstWindows(b *seq.Batch, minLen int) {
	s.leaning = slices.Grow(s.leaning[:0], len(b.Segments))[:len(b.Segments)]
	var present [2 * glanceSegments]int // the tiles of each strand, in the part that has most
	others := s.covers[:0]
	for from := 0; from < len(b.Segments); from += glanceSegments {
		segments := b.Segments[from:min(from+glanceSegments, len(b.Segments))]
		clear(present[:])
		for _, p := range s.Parts {
			if tile := p.Filter.Tile(); tile > 0 && tile <= minLen {
				s.glance(p.Filter, segments, minLen, &present)
			}
		}
		for i, segment := range segments {
			s.leaning[from+i] = present[2*i] - present[2*i+1]
			switch x := spanOf(segment); {
			case segment.Len < minLen:
			case present[2*i] == glanceTiles:
				s.addPieces(span{x.start, x.start + 1}, x.start+minLen, 1)
			case present[2*i+1] == glanceTiles:
				others = append(others, s.mirror(x))
			}
		}
	}
	for _, x := range slices.Backward(others) {
		s.addPieces(span{x.start, x.start + 1}, x.start+minLen, 1)
	}
	s.covers = others
}

// glance raises present to the tiles that f has, for each segment's two strands in turn.
func (s *Searcher) glance(f *filter.Filter, segments []seq.Segment, minLen int, present *[2 * glanceSegments]int) {
	var words [2 * glanceSegments * glanceTiles]int
	var tileBits [len(words)]uint64
	n := 0
	for _, segment := range segments {
		step := max(min(minLen, segment.Len)-f.Tile(), 0) / (glanceTiles - 1)
		for _, start := range [...]int{segment.Start, s.mirror(spanOf(segment)).start} {
			for k := range glanceTiles {
				words[n], tileBits[n] = f.Locate(packed.From(s.query, (start+k*step)<<seq.DNA.Shift()))
				n++
			}
		}
	}
	f.Prefetch(words[:n])
	for strand := range n / glanceTiles {
		count := 0
		for i := strand * glanceTiles; i < (strand+1)*glanceTiles; i++ {
			missing := f.Missing(words[i], tileBits[i])
			count += int(^(missing | -missing) >> 63)
		}
		present[strand] = max(present[strand], count)
	}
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
