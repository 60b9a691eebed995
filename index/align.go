package index

import (
	"context"
	"errors"
	"fmt"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// AlignOptions adjust [Index.StreamAlign] and [Index.StreamAlleles].
type AlignOptions struct {
	// MinLength is the length of the exact match that an alignment must hold. The default, 20, is
	// also the least. On a sparse index, one such match nearby must also hold a syncmer,
	// as every match of 31 bases does.
	MinLength   int
	MinIdentity float64 // the least share of equal columns; sxquery asks for 0.8
	MinCover    float64 // the least share of the query that is aligned; sxquery asks for 0.5
	// AllSeeds also starts alignments in the query's short repeats: stretches that occur more
	// than 256 times, plus three for each genome. Without it they may be skipped, since they take
	// most of the time. They matter only to an alignment whose other 256 bases or more have no match.
	AllSeeds bool
	Best     bool // give only the first alignment of each genome
	Forward  bool // search the forward strand only
	// Limit bounds the memory: a query that matches at more places fails with [ErrLimit].
	// The default is 8 million, and 16 more for each genome. Each place takes about 100 bytes.
	Limit int
}

// ErrLimit fails a query that is past [AlignOptions.Limit].
var ErrLimit = align.ErrLimit

// An Alignment is a local alignment of a stretch of a query with one of a record.
type Alignment struct {
	Match
	Score   int // 2 for each equal column, less 3 for each unequal one and 5+2n for a gap of n
	Equal   int // the equal columns; a symbol that is no base equals nothing
	Columns int
	Cigar   string // in =, X, I and D, along the record's forward strand
}

// Identity returns the share of the columns that are equal.
func (a *Alignment) Identity() float64 { return float64(a.Equal) / float64(a.Columns) }

// An Allele is a sequence that some of a query's alignments have in their records.
type Allele struct {
	Alignment        // the first alignment that has this sequence
	Count            // of the alignments that have it, and of their genomes
	Sequence  string // on the query's strand, in upper case
}

// StreamAlign gives the local alignments of each query of DNA, by descending score,
// then record and start. Of two that share more than half of the shorter one's bases
// in a record, only the better is given. An alignment is extended to an end of the query
// if that lowers its score by at most 12, and across a gap or a run of N of up to 1,000 bases
// if both sides align. So a piece of an alignment may score more than the whole.
//
// Unlike the other searches this is a heuristic: it grows alignments from exact
// matches, as blastn does, and may miss the best one.
func (x *Index) StreamAlign(ctx context.Context, q Queries, o AlignOptions, to Sink[Alignment]) error {
	return streamHits(ctx, x, q, o, to, func(out *outlet[Alignment], _ *align.Aligner, hits []align.Hit) error {
		for i := range hits {
			*out.row() = alignmentOf(&hits[i])
		}
		return out.err
	})
}

// StreamAlleles gives the distinct sequences that [Index.StreamAlign] would align
// with each query, those in the most genomes first.
func (x *Index) StreamAlleles(ctx context.Context, q Queries, o AlignOptions, to Sink[Allele]) error {
	return streamHits(ctx, x, q, o, to, func(out *outlet[Allele], a *align.Aligner, hits []align.Hit) error {
		alleles, err := a.Alleles(hits)
		if err != nil {
			return err
		}
		for _, allele := range alleles {
			*out.row() = Allele{alignmentOf(&allele.Hit), Count{allele.Hits, allele.Genomes}, allele.Sequence}
		}
		return out.err
	})
}

func alignmentOf(h *align.Hit) Alignment { return alignmentWith(h, h.Cigar()) }

func alignmentWith(h *align.Hit, cigar string) Alignment {
	return Alignment{Match{h.Start, h.End, Region{h.Record, h.From, h.To}, h.Reverse}, h.Score, h.Equal, h.Columns, cigar}
}

// streamHits answers each query from its hits.
func streamHits[R any](ctx context.Context, x *Index, q Queries, o AlignOptions, to Sink[R],
	answer func(*outlet[R], *align.Aligner, []align.Hit) error,
) error {
	c, err := x.aligning(ctx, o.MinIdentity, o.MinCover)
	if err != nil {
		return err
	}
	minSeed, err := windowLength(c, o.MinLength, c.Depth)
	if err != nil {
		return err
	}
	q.least = minSeed
	err = stream(ctx, x, q, o.Forward, to, func(out *outlet[R]) func() error {
		a := align.New(c.NewFinder(out.searcher, o.Forward), align.Options{MinSeed: minSeed, MinIdentity: o.MinIdentity, MinCover: o.MinCover, AllSeeds: o.AllSeeds, Best: o.Best, Limit: o.Limit})
		add := func(seeds []search.Match) error {
			hits, err := a.Align(out.ctx, out.batch, out.record(), seeds)
			if errors.Is(err, ErrLimit) {
				return fmt.Errorf("query %.100q: %w", out.answer.Name, err)
			} else if err != nil {
				return err
			}
			return answer(out, a, hits)
		}
		return func() error {
			if err := out.searcher.Seeds(out.ctx, out.batch, a.Window(), &out.results); err != nil {
				return err
			}
			return deal(out, len(out.batch.Records), add, nil)
		}
	})
	return seqio.OnlyDNA(err, "queries")
}
