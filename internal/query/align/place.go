package align

import (
	"context"
	"encoding/binary"
	"errors"
	"math"

	"github.com/sxindex/sx/internal/seq"
)

// Many queries that are alike would each walk the same trees. Instead, a caller can find
// their places itself, and align the queries at just one of the places that have the same bases.

// A Place is the positions [From, To) of one segment, and the strand of the text
// that the query is to be compared with.
type Place struct {
	From, To int
	Reverse  bool
}

// Margins are so many symbols before a place and after it, on the query's strand.
type Margins [2]int

// Join returns the wider on each side.
func (m Margins) Join(o Margins) Margins { return Margins{max(m[0], o[0]), max(m[1], o[1])} }

// A Local is an alignment with the stretch [From, To) of a record, on the query's
// strand and counted from the start of a place.
type Local struct {
	*Alignment
	From, To int
}

// Load makes a record the query.
func (a *Aligner) Load(b *seq.Batch, record int) error {
	if b.Records[record].Length >= math.MaxInt32 {
		return errors.New("a query of 2 Gbp or more cannot be aligned")
	}
	a.loci.start(b, record)
	return nil
}

// open turns to a place, and returns its span in the target.
func (a *Aligner) open(p Place, m Margins) span {
	t, stored := &a.loci.target, span{0, p.To - p.From}
	t.open(p.From, p.Reverse, stored.widened(max(m[0], m[1])))
	return t.stored(stored)
}

// AppendAt appends the query's alignments that grow from the loci with a seed in a place, and
// returns the margins that it read. Another place has the same alignments if
// [Aligner.AppendBases] gives the same bytes for both with those margins.
func (a *Aligner) AppendAt(ctx context.Context, found []Local, p Place) (_ []Local, read Margins, err error) {
	s, k := &a.loci, a.Window()
	place := a.open(p, Margins{2 * hintReach})
	var hits []Hit
	keep := func(some []placed) error {
		for _, p := range some {
			at := s.target.stored(p.span).moved(-place.from)
			hits = append(hits, Hit{Alignment: p.Alignment, From: at.from, To: at.to})
		}
		if len(found)+len(hits) > a.walk.hits.limit {
			return a.walk.hits.refusal()
		}
		return a.finder.Spend(ctx, len(some))
	}
	s.spill = keep
	for starts := (span{place.from, place.to - k + 1}); ; hits = hits[:0] {
		first, ok := s.nextSeed(starts)
		if !ok {
			return found, read, nil
		}
		l, err := s.survey(first)
		if err == nil {
			err = keep(l.alignments)
		}
		if err != nil {
			return nil, read, err
		}
		for _, h := range a.walk.hits.ranker.withoutTwins(hits) {
			found = append(found, Local{h.Alignment, h.From, h.To})
		}
		context, seeded := s.target.stored(l.context), s.target.stored(span{l.starts.from, l.starts.to + k - 1})
		read, starts.from = read.Join(Margins{place.from - context.from, context.to - place.to}), max(seeded.to, first.to)-k+1
	}
}

// AppendBases appends the codes of a place and its margins, on the query's strand and
// with a code over 3 for what is no base. Where the record ends within a margin, the
// codes stop, and are followed by 0xff and the number that are missing before the place.
func (a *Aligner) AppendBases(dst []byte, p Place, m Margins) []byte {
	place, t := a.open(p, m), &a.loci.target
	want := span{place.from - m[0], place.to + m[1]}
	have := want.meet(t.bounds)
	dst = append(dst, t.from(rightwards, have.from, have.len())[:have.len()]...)
	if have != want {
		dst = binary.AppendUvarint(append(dst, 0xff), uint64(have.from-want.from))
	}
	return dst
}
