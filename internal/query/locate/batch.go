package locate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

// A Reading says how the records of a batch are taken as patterns.
type Reading struct {
	Mismatches int
	ExactEnd   int  // how many symbols at the pattern's end allow no mismatch
	Codes      bool // an IUPAC code matches each of its bases; otherwise an exact pattern with one is absent
	Under      int  // if positive, a record of so many symbols or more is taken to be absent
	One        bool // only [Finder.One] will be asked
}

// A loaded is a batch whose patterns are made ready as they are asked for: one at a time,
// or as many as one sweep serves.
type loaded struct {
	Reading
	batch *seq.Batch
	seeds search.Results
	first int // the group's first record
	group []*Pattern
}

// Load starts on a batch, which must stay as it is while its patterns are in use.
func (f *Finder) Load(ctx context.Context, b *seq.Batch, r Reading) error {
	l := &f.loaded
	l.Reading, l.batch, l.group = r, b, l.group[:0]
	switch l.Under = unlimited(r.Under); {
	case r.Mismatches > 0:
		return nil
	case r.One:
		return f.Searcher.Find(ctx, b, false, &l.seeds)
	}
	return f.Searcher.FindEverywhere(ctx, b, l.Under, &l.seeds)
}

// Pattern returns a record of the loaded batch as a pattern, which is good until the next call.
// Records are best asked for in order.
func (f *Finder) Pattern(ctx context.Context, record int) (*Pattern, error) {
	l := &f.loaded
	for most := len(l.batch.Records) - record; record < l.first || record >= l.first+len(l.group); {
		err := f.prepare(ctx, record, most)
		if err == nil {
			break
		}
		if most, l.group = len(l.group)/2, l.group[:0]; !errors.Is(err, errCrowded) {
			return nil, err
		}
	}
	return l.group[record-l.first], nil
}

// prepare makes a group of at most so many patterns, from a record on.
func (f *Finder) prepare(ctx context.Context, record, most int) error {
	l := &f.loaded
	l.first, l.group = record, l.group[:0]
	f.net.reset()
	for n := 0; n == 0 || n < most && f.net.wantsMore(&f.Limits); n++ {
		if l.group = slices.Grow(l.group, 1)[:n+1]; l.group[n] == nil {
			l.group[n] = new(Pattern)
		}
		p := l.group[n]
		if err := f.set(p, record+n); err != nil && n == 0 {
			return fmt.Errorf("query %.100q: %w", l.batch.Name(record), err)
		} else if err != nil { // the error is returned when that record is asked for
			l.group = l.group[:n]
			break
		}
		if p.swept {
			f.net.add(f, p)
		}
	}
	return f.sweep(ctx)
}

func (f *Finder) set(p *Pattern, record int) error {
	l := &f.loaded
	b, length := l.batch, l.batch.Records[record].Length
	segments := b.SegmentsOf(record)
	switch {
	case length >= l.Under:
		f.SetExact(p, nil)
	case l.Mismatches > 0 || l.Codes && hasCode(b, record),
		len(segments) == 1 && segments[0].Len == length && !f.served(b, segments[0]):
		return f.setInexact(p, b, record, l.Mismatches)
	default:
		f.SetExact(p, l.seeds.Of(record))
	}
	return nil
}

// served reports whether the arrays and the copies know a string: whether it holds a syncmer
// for each sparse part.
func (c *Collection) served(b *seq.Batch, s seq.Segment) bool {
	for _, rule := range c.Rules {
		if s.Len < rule.Length || s.Len < rule.Span() && rule.Starts(b.Packed, s.Start, s.Len-rule.Length+1) == 0 {
			return false
		}
	}
	return true
}

func hasCode(b *seq.Batch, record int) bool {
	return b.Alphabet == seq.DNA && slices.ContainsFunc(b.RunsOf(record), func(r seq.Run) bool { return r.Kind == seq.Other && IsCode(r.Symbol) })
}

// One returns an occurrence of a pattern that has no codes or mismatches, on the forward strand
// if it has one there.
func (f *Finder) One(ctx context.Context, p *Pattern) (m search.Match, found bool, err error) {
	if !p.swept {
		if found = len(p.seeds) > 0; found {
			m = p.seeds[0]
		}
		return m, found, nil
	}
	f.ctx = ctx
	found, err = ended(f.eachSwept(p, func(first find) error {
		if len(first.positions) == 0 {
			return nil
		}
		m = search.Match{End: p.length, Pos: f.Store.PartStart(first.part) + first.positions[0], Reverse: first.reverse}
		return errEnough
	}))
	return m, found, err
}
