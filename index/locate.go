package index

import (
	"context"
	"fmt"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// MaxMismatches is the most mismatches that [LocateOptions] may allow.
const MaxMismatches = locate.MaxMismatches

// LocateOptions adjust [Index.StreamLocate] and [Index.StreamCount].
type LocateOptions struct {
	Mismatches int // allow so many substitutions
	ExactEnd   int // but none in so many of a query's last symbols
	// Last, if positive, uses only so many of a query's last symbols. An occurrence's
	// Start says where in the query they begin.
	Last    int
	Max     int      // if positive, stop at so many occurrences of a query; see [Answer.Cut]
	Genomes []string // if any, look only in the genomes of these names
	Forward bool     // search DNA on the forward strand only
}

func (o LocateOptions) reading() locate.Reading {
	return locate.Reading{Mismatches: o.Mismatches, ExactEnd: o.ExactEnd, Codes: true}
}

// skipped returns how many symbols the option Last leaves out at the start of a query of this length.
func skipped(length, last int) int {
	if last < 1 {
		return 0
	}
	return max(length-last, 0)
}

// An Occurrence is a place at which a whole query occurs.
type Occurrence struct {
	Match
	Mismatches int
}

// A Count says how often something occurs, on either strand, and in how many genomes.
type Count struct{ Occurrences, Genomes int }

// StreamLocate gives every occurrence of each whole query, by record, start and
// then the forward strand first. A query that equals its reverse complement has a row
// for each strand at each place. An IUPAC code in a query of DNA, N too, stands for any of its
// bases at no cost. A code in the collection matches nothing, and no occurrence spans it.
//
// A query that would match at more than half of the places in random sequence fails with [ErrVague].
func (x *Index) StreamLocate(ctx context.Context, q Queries, o LocateOptions, to Sink[Occurrence]) error {
	return streamPatterns(ctx, x, q, o, to, func(out *outlet[Occurrence], f *locate.Finder) func(*locate.Pattern) error {
		add := func(hits []locate.Hit) error {
			start := skipped(out.answer.Length, o.Last)
			for _, h := range hits {
				row := out.row()
				x.placeHit(&row.Match, start, out.answer.Length, h)
				row.Mismatches = h.Mismatches()
			}
			return out.err
		}
		return func(p *locate.Pattern) (err error) {
			out.answer.Cut, err = f.Locate(out.ctx, p, o.Max, add)
			return err
		}
	})
}

// StreamCount gives one row for each query, which counts what [Index.StreamLocate]
// would give. Its time grows with the occurrences too, but it is far quicker than listing them.
func (x *Index) StreamCount(ctx context.Context, q Queries, o LocateOptions, to Sink[Count]) error {
	return streamPatterns(ctx, x, q, o, to, func(out *outlet[Count], f *locate.Finder) func(*locate.Pattern) error {
		return func(p *locate.Pattern) error {
			n, err := f.Count(out.ctx, p, o.Max)
			*out.row(), out.answer.Cut = Count{n.Occurrences, n.Genomes}, n.Cut
			return err
		}
	})
}

// streamPatterns answers each query, as a pattern, with the function that a worker gets from newAnswer.
func streamPatterns[R any](ctx context.Context, x *Index, q Queries, o LocateOptions, to Sink[R],
	newAnswer func(*outlet[R], *locate.Finder) func(*locate.Pattern) error,
) error {
	c, wanted, err := x.startLocating(ctx, o)
	if err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[R]) func() error {
		f := c.NewFinder(out.searcher, o.Forward)
		f.Wanted = wanted
		answer := newAnswer(out, f)
		var ends seq.Batch
		return func() error {
			patterns, err := lastSymbols(&ends, out.batch, o.Last)
			if err == nil {
				err = f.Load(out.ctx, patterns, o.reading())
			}
			if err != nil {
				return err
			}
			for record := range out.batch.Records {
				p, err := f.Pattern(out.ctx, record)
				if err != nil {
					return err
				}
				out.begin(record)
				if err := answer(p); err != nil {
					return err
				}
				if err := out.end(); err != nil {
					return err
				}
			}
			return nil
		}
	})
}

// startLocating checks the options, and tells for each genome whether it is wanted.
func (x *Index) startLocating(ctx context.Context, o LocateOptions) (c *locate.Collection, wanted []bool, err error) {
	if o.Mismatches < 0 || o.Mismatches > MaxMismatches {
		return nil, nil, fmt.Errorf("the mismatches must be from 0 to %d", MaxMismatches)
	}
	if c, err = x.collection(ctx); err == nil {
		wanted, err = x.wanted(o.Genomes)
	}
	return c, wanted, err
}

// lastSymbols fills ends with the last so many symbols of b's records. If last is not positive, it returns b.
func lastSymbols(ends, b *seq.Batch, last int) (*seq.Batch, error) {
	if last < 1 {
		return b, nil
	}
	ends.Reset(b.Alphabet)
	var letters []byte
	for record := range b.Records {
		letters = b.AppendLetters(letters[:0], record)
		if err := seqio.AppendNamed(ends, b.Name(record), letters[skipped(len(letters), last):]); err != nil {
			return nil, err
		}
	}
	return ends, nil
}

// placeHit spells an occurrence of the stretch [start, end) of a query.
func (x *Index) placeHit(dst *Match, start, end int, h locate.Hit) {
	x.place(dst, &search.Match{Start: start, End: end, Pos: h.Pos(), Reverse: h.Reverse()})
}
