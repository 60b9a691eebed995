package search

import "github.com/sxindex/sx/internal/seq"

// A Cutter finds the maximal exact matches of a long record an excerpt at a time.
// Short matches come about one to a symbol, and a chromosome's would not fit in
// memory together.
//
// Only a match that touches an excerpt's right edge can be cut short, so the next
// excerpt starts where the first such match may start, and finds it again. All
// matches that start before that point are final.
type Cutter struct {
	Size      int // in symbols; it grows for as long as one match fills most of an excerpt
	MinLength int
	// Search returns the matches of at least MinLength in a batch of one record.
	// It may give each several times in a row, with different places.
	Search func(*seq.Batch) ([]Match, error)
}

// SplitLast returns a view of b without its last record, and that record's
// segments, if they hold more than size symbols. Otherwise it returns b and nil.
func SplitLast(b *seq.Batch, size int) (head *seq.Batch, long []seq.Segment) {
	last := len(b.Records) - 1
	if last < 0 {
		return b, nil
	}
	long = b.SegmentsOf(last)
	if len(long) == 0 || b.Symbols-long[0].Start <= size {
		return b, nil
	}
	view := *b
	view.Records, view.Segments, view.Symbols = b.Records[:last], b.Segments[:len(b.Segments)-len(long)], long[0].Start
	return &view, long
}

// Each yields, in runs and in order, the matches of the record of b that has
// these segments.
func (c Cutter) Each(b *seq.Batch, segments []seq.Segment, yield func([]Match) error) error {
	var view seq.Batch
	size, reported := c.Size, 0 // the end of the last match yielded
	for from := segments[0].Start; ; {
		cut(&view, b, segments, from, size)
		matches, err := c.Search(&view)
		if err != nil {
			return err
		}

		// next is the coordinate from which the excerpt's matches are in doubt.
		edge, whole := view.Segments[len(view.Segments)-1], segments[len(view.Segments)-1]
		next := edge.Offset + edge.Len
		if next < whole.Offset+whole.Len {
			if last := len(matches) - 1; last >= 0 && matches[last].End == next {
				for next = matches[last].Start; last >= 0 && matches[last].Start == next; last-- {
					matches = matches[:last]
				}
			} else {
				next = max(next-c.MinLength+1, edge.Offset)
			}
		}
		for len(matches) > 0 && matches[0].End <= reported {
			matches = matches[1:] // the tail of a match that the previous excerpt gave
		}
		if len(matches) > 0 {
			reported = matches[len(matches)-1].End
		}
		if err := yield(matches); err != nil {
			return err
		}

		segments = segments[len(view.Segments)-1:]
		if next == whole.Offset+whole.Len {
			if segments = segments[1:]; len(segments) == 0 {
				return nil
			}
		}
		step := whole.Start + next - whole.Offset - from
		if from += step; step <= size/2 {
			size *= 2
		} else {
			size = c.Size
		}
	}
}

// cut makes view a batch of one record: the size symbols of b that start at from,
// which is in segments[0]. They keep their coordinates, and are not copied.
func cut(view, b *seq.Batch, segments []seq.Segment, from, size int) {
	skipped := from &^ 3 // a whole number of bytes in any alphabet
	view.Reset(b.Alphabet)
	view.Packed = b.Packed[skipped<<b.Alphabet.Shift()>>3:]
	end := 0
	for _, s := range segments {
		start, stop := max(s.Start, from), min(s.Start+s.Len, from+size)
		if start >= stop {
			break
		}
		view.Segments = append(view.Segments, seq.Segment{Start: start - skipped, Offset: s.Offset + start - s.Start, Len: stop - start})
		view.Symbols, end = stop-skipped, s.Offset+stop-s.Start
	}
	view.Records = append(view.Records, seq.Record{Length: end, Segments: seq.Span{To: len(view.Segments)}})
}
