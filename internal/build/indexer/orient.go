package indexer

import (
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// Mirrored reports whether the open part holds more of a record of DNA as its reverse
// complement than as it is given. The answer depends on the input alone.
func (x *Indexer) Mirrored(b *seq.Batch, record int) bool {
	from, to := span(b.SegmentsOf(record))
	return x.open != nil && x.open.text.Mirrored(b.Packed, from, to)
}

// AddFlipped is Add for the reverse complement of a record of DNA.
func (x *Indexer) AddFlipped(b *seq.Batch, record, step int) error {
	segments := b.SegmentsOf(record)
	from, to := span(segments)
	size := packed.Size(2 * (to - from))
	x.flipped.segments = x.flipped.segments[:0]
	if err := x.flipped.symbols.Reserve(size); err != nil {
		return err
	}
	packed.CopyMirrored(x.flipped.symbols.S, 0, b.Packed, 2*to, 2*(to-from))
	for _, s := range slices.Backward(segments) {
		x.flipped.segments = append(x.flipped.segments, seq.Segment{Start: to - s.Start - s.Len, Len: s.Len})
	}
	x.flipped.bytes = max(x.flipped.bytes, size)
	return x.add(x.flipped.symbols.S, x.flipped.segments, step)
}

// span returns where a record's segments lie among its batch's symbols.
func span(segments []seq.Segment) (from, to int) {
	if len(segments) == 0 {
		return 0, 0
	}
	last := segments[len(segments)-1]
	return segments[0].Start, last.Start + last.Len
}
