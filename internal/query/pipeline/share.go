package pipeline

import (
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// maxShares bounds the pieces of a batch. One that is still costly is cut again.
const maxShares = 64

// Share offers the records of b, starting at from, to all workers, in shares of about each
// records. If it returns true, the caller must leave those records to them.
func (o *Output) Share(b *seq.Batch, from, each int) bool {
	p, left := o.p, len(b.Records)-from
	// A piece of a large batch could wait for a token that only a later one can free.
	if p.Workers < 2 || left < 1 || b.Symbols >= p.Large {
		return false
	}
	var shares []*Output
	for each = max(each, (left+maxShares-1)/maxShares); from < len(b.Records); from += each {
		shares = append(shares, &Output{p: p, First: o.First + from, offered: cut(b, from, min(from+each, len(b.Records)))})
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, share := range slices.Backward(shares) {
		p.insertAfter(o, share)
		p.hire()
	}
	p.offers += len(shares)
	p.idle.Signal()
	return true
}

// cut returns a copy of some of a batch's records.
func cut(b *seq.Batch, from, to int) *seq.Batch {
	c := &seq.Batch{Alphabet: b.Alphabet, Records: slices.Clone(b.Records[from:to])}
	first := 0 // of their symbols
	for i := range c.Records {
		r := &c.Records[i]
		r.Header, r.Name = keep(&c.Text, b.Text, r.Header), keep(&c.Text, b.Text, r.Name)
		r.Runs, r.Segments = keep(&c.Runs, b.Runs, r.Runs), keep(&c.Segments, b.Segments, r.Segments)
	}
	if len(c.Segments) > 0 {
		first = c.Segments[0].Start
	}
	for i := range c.Segments {
		c.Segments[i].Start -= first
		c.Symbols += c.Segments[i].Len
	}
	shift := b.Alphabet.Shift()
	c.Packed = make([]byte, packed.Size(c.Symbols<<shift))
	packed.Copy(c.Packed, 0, b.Packed, first<<shift, c.Symbols<<shift)
	return c
}

// keep appends a span of src to dst, and returns where it then lies.
func keep[T any](dst *[]T, src []T, s seq.Span) seq.Span {
	from := len(*dst)
	*dst = append(*dst, src[s.From:s.To]...)
	return seq.Span{From: from, To: len(*dst)}
}
