package index

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/pcr"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/store"
)

// PCROptions adjust [Index.StreamPCR] and [Index.StreamPCRCount].
type PCROptions struct {
	// Pairs are answered first, and then the pairs that are read from the queries.
	Pairs []Pair
	// These hold for each primer, as in [LocateOptions].
	Mismatches, ExactEnd, Last int
	MaxLength                  int      // of a product; the default is 4,000
	Genomes                    []string // if any, look only in the genomes of these names
	Forward                    bool     // only products whose forward primer is on the forward strand
	Sequences                  bool     // fill in each product's Sequence
}

// A Product is what a pair of primers would amplify.
type Product struct {
	Target  Region // with both primers' sites
	Reverse bool   // the forward primer's site is on the reverse strand

	ForwardMismatches, ReverseMismatches int
	// Sequence is the record's, in upper case and on the forward primer's strand.
	Sequence string
}

// StreamPCR gives every product of each pair of primers: a site of one, as
// [Index.StreamLocate] finds it, and a site of the other that faces it on the
// opposite strand of the same record and lies wholly beyond it. Products go by
// record, start, end and then the forward strand first.
//
// Each [Answer] is for a pair. The queries are tables with a forward and a reverse
// primer in each row, or single primers whose names pair them, such as x_F and
// x_R. All are read before the first is answered.
func (x *Index) StreamPCR(ctx context.Context, q Queries, o PCROptions, to Sink[Product]) error {
	return streamPairs(ctx, x, q, o, to, func(out *outlet[Product], _ *locate.Finder) (func(pcr.Product) error, func()) {
		reader, text := x.store.NewReader(), new(bytes.Buffer)
		return func(p pcr.Product) (err error) {
			row := Product{Region{p.Record, p.Start, p.End}, p.Reverse, p.Mismatches[0], p.Mismatches[1], ""}
			if o.Sequences {
				row.Sequence, err = productSequence(reader, text, p)
			}
			*out.row() = row
			return cmp.Or(err, out.err)
		}, func() {}
	})
}

func productSequence(r *store.Reader, text *bytes.Buffer, p pcr.Product) (string, error) {
	text.Reset()
	err := r.WriteSequence(text, p.Record, p.Start, p.End)
	return string(seq.OnStrand(text.Bytes(), p.Reverse)), err
}

// StreamPCRCount gives one row for each pair, whose Occurrences are the products
// that [Index.StreamPCR] would give.
func (x *Index) StreamPCRCount(ctx context.Context, q Queries, o PCROptions, to Sink[Count]) error {
	return streamPairs(ctx, x, q, o, to, func(out *outlet[Count], f *locate.Finder) (func(pcr.Product) error, func()) {
		products, record, genomes := 0, -1, map[int]bool{}
		return func(p pcr.Product) error {
				if products++; p.Record != record {
					record, genomes[f.GenomeOf(p.Record)] = p.Record, true
				}
				return nil
			}, func() {
				*out.row() = Count{products, len(genomes)}
				products, record = 0, -1
				clear(genomes)
			}
	})
}

// streamPairs gives each pair's products to the first function that a worker gets
// from newAnswer, and then calls the second.
func streamPairs[R any](ctx context.Context, x *Index, q Queries, o PCROptions, to Sink[R],
	newAnswer func(*outlet[R], *locate.Finder) (add func(pcr.Product) error, end func()),
) error {
	if x.info.Alphabet != seq.DNA.String() {
		return errors.New("primers need an index of DNA, and this one is of " + x.info.Alphabet)
	}
	each := LocateOptions{Mismatches: o.Mismatches, ExactEnd: o.ExactEnd, Last: o.Last, Genomes: o.Genomes}
	c, wanted, err := x.startLocating(ctx, each)
	if err == nil {
		err = x.use(ctx, func(context.Context) error { return x.checkStrands(o.Forward) })
	}
	if err != nil {
		return err
	}
	pairs, size, err := readPairs(ctx, q, o.Pairs)
	if err != nil {
		return err
	}
	// A pair is one query, so that its primers stay in one batch. Progress is told as pairs are answered.
	whole := Queries{Threads: q.Threads, Warn: q.Warn, Sequences: func(yield func(name, sequence []byte) bool) {
		for i := 0; i < len(pairs) && yield([]byte(pairs[i].Name), []byte(pairs[i].Forward+pairs[i].Reverse)); i++ {
		}
	}}
	return stream(ctx, x, whole, false, to, func(out *outlet[R]) func() error {
		f := c.NewFinder(out.searcher, false)
		f.Wanted = wanted
		add, end := newAnswer(out, f)
		a := &pcr.Amplifier{Finder: f, Reading: each.reading(), MaxLength: cmp.Or(max(o.MaxLength, 0), 4000), Forward: o.Forward}
		var primers seq.Batch
		return func() error {
			first := out.out.First
			uses, err := distinctPrimers(&primers, pairs[first:first+len(out.batch.Records)], o.Last)
			if err == nil {
				err = a.Load(out.ctx, &primers, uses)
			}
			for record := 0; record < len(uses) && err == nil; record++ {
				out.begin(record)
				if err := a.Products(out.ctx, uses[record], add); err != nil {
					return err
				}
				if i, n := int64(first+record), int64(len(pairs)); q.Progress != nil {
					q.Progress(size*(i+1)/n - size*i/n)
				}
				end()
				err = out.end()
			}
			return err
		}
	})
}

// distinctPrimers fills b with each primer once, and returns the numbers in b of each pair's two primers.
func distinctPrimers(b *seq.Batch, pairs []Pair, last int) (uses [][2]int, err error) {
	b.Reset(seq.DNA)
	records := make(map[string]int, 2*len(pairs))
	uses = make([][2]int, len(pairs))
	for i, p := range pairs {
		for side, letters := range [...]string{p.Forward, p.Reverse} {
			letters = letters[skipped(len(letters), last):]
			record, known := records[letters]
			if !known {
				record, records[letters] = len(b.Records), len(b.Records)
				if err := seqio.AppendNamed(b, []byte(p.Name), []byte(letters)); err != nil {
					return nil, fmt.Errorf("pair %.100q: %w", p.Name, err)
				}
			}
			uses[i][side] = record
		}
	}
	return uses, nil
}
