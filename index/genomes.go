package index

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/sxindex/sx/internal/query/kmers"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

// WindowOptions say which windows of a query are looked for. A window with an N
// is left out, one that repeats counts each time, and a query that is shorter than
// a window counts as one window.
type WindowOptions struct {
	// K is a window's length, from [Index.MinWindow] up. The default is 31 for DNA,
	// and MinWindow for the other alphabets.
	K       int
	Forward bool // search DNA on the forward strand only
}

// GenomeOptions adjust [Index.StreamGenomes] and [Index.TotalGenomes].
type GenomeOptions struct {
	WindowOptions
	MinShare float64 // give only the genomes that have this share of the windows
	Best     bool    // give only the genomes that tie for the most windows
}

// A Share says that a genome has Shared of the Windows that were looked for, on either strand.
type Share struct {
	Genome  int // its place in [Index.Genomes]
	Shared  int
	Windows int
}

// A Level says how many genomes have each of the windows that start in a span.
type Level struct {
	Span
	Genomes int
}

// A windowSearch is a search for windows whose options have been checked and filled in.
type windowSearch struct {
	*locate.Collection
	WindowOptions
}

func (x *Index) newWindowSearch(ctx context.Context, o WindowOptions) (s windowSearch, err error) {
	if s.Collection, err = x.collection(ctx); err != nil {
		return s, err
	}
	usual := s.Depth
	if x.info.Alphabet == seq.DNA.String() {
		usual = 31
	}
	s.Forward = o.Forward
	s.K, err = x.exactWindow(s.Collection, o.K, usual)
	return s, err
}

// A windower is one worker's part in a windowSearch.
type windower struct {
	*worker
	walker *kmers.Walker
	k      int
}

func (s windowSearch) newWindower(w *worker) *windower {
	return &windower{worker: w, walker: kmers.NewWalker(s.NewFinder(w.searcher, s.Forward), s.K), k: s.K}
}

// search leaves the matches of the batch in the worker's results.
func (w *windower) search(find memSearch) error {
	if slices.ContainsFunc(w.batch.Records, func(r seq.Record) bool { return r.Length < w.k }) {
		if err := w.walker.Load(w.ctx, w.batch, locate.Reading{Under: w.k}); err != nil {
			return err
		}
	}
	return find(w.ctx, w.batch, w.k, &w.results)
}

func (w *windower) isShort(record int) bool { return w.batch.Records[record].Length < w.k }

// genomesOfShort returns the genomes that have a query which is shorter than a window.
func (w *windower) genomesOfShort(record int) ([]int32, error) {
	p, err := w.walker.Pattern(w.ctx, record)
	if err != nil {
		return nil, err
	}
	_, err = w.walker.Count(w.ctx, p, 0)
	return w.walker.Counted(), err
}

// StreamGenomes gives, for each query, the genomes that have some of its windows,
// by descending Shared and then in the index's order.
func (x *Index) StreamGenomes(ctx context.Context, q Queries, o GenomeOptions, to Sink[Share]) error {
	s, err := x.newWindowSearch(ctx, o.WindowOptions)
	if err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[Share]) func() error {
		w, sums := s.newWindower(out.worker), kmers.NewSums(s.GenomeCount())
		var ranked []uint64
		add := func(seeds []search.Match) (err error) {
			defer sums.Clear()
			if w.isShort(out.record()) {
				var genomes []int32
				genomes, err = w.genomesOfShort(out.record())
				for _, genome := range genomes {
					sums.Add(genome, 1)
				}
			} else {
				err = w.walker.Shared(out.ctx, seeds, sums)
			}
			if err != nil {
				return err
			}
			ranked = o.rank(ranked, sums, kmers.Windows(out.batch, out.record(), s.K), func(row Share) { *out.row() = row })
			return out.err
		}
		return func() error {
			if err := w.search(out.searcher.Seeds); err != nil {
				return err
			}
			return deal(out, len(out.batch.Records), add, nil)
		}
	})
}

// rank yields the rows that the options keep, in order. It returns keys for use again.
func (o GenomeOptions) rank(keys []uint64, sums *kmers.Sums, windows int, yield func(Share)) []uint64 {
	most := 0
	for _, genome := range sums.Genomes {
		most = max(most, sums.Of[genome])
	}
	// A key is by how much a genome falls short of the most, and then its number.
	keys = keys[:0]
	for _, genome := range sums.Genomes {
		if n := sums.Of[genome]; float64(n)/float64(windows) >= o.MinShare && (n == most || !o.Best) {
			keys = append(keys, uint64(most-n)<<32|uint64(genome))
		}
	}
	if most < 1<<32 {
		slices.Sort(keys)
	} else {
		slices.SortFunc(keys, func(a, b uint64) int {
			return cmp.Or(sums.Of[uint32(b)]-sums.Of[uint32(a)], cmp.Compare(uint32(a), uint32(b)))
		})
	}
	for _, key := range keys {
		yield(Share{int(uint32(key)), sums.Of[uint32(key)], windows})
	}
	return keys
}

// TotalGenomes is [Index.StreamGenomes] for all queries taken as one. Its first row
// is the genome nearest to a set of reads. The work of finding the genomes is done
// once for each distinct window, so it costs little more than the reads' matches do.
func (x *Index) TotalGenomes(ctx context.Context, q Queries, o GenomeOptions) (rows []Share, err error) {
	s, err := x.newWindowSearch(ctx, o.WindowOptions)
	if err != nil {
		return nil, err
	}
	tally := kmers.NewTally(s.GenomeCount(), threadsOf(q), func() *kmers.Walker { return s.newWindower(x.newWorker(o.Forward, 1)).walker })
	var windows atomic.Int64
	// No answer is given, so the sink is never called.
	err = stream(ctx, x, q, o.Forward, Each(func(*Answer[Share]) error { return nil }), func(out *outlet[Share]) func() error {
		w := s.newWindower(out.worker)
		return func() error {
			if err := w.search(out.searcher.MEMs); err != nil {
				return err
			}
			n := 0
			for record := range out.batch.Records {
				if n += kmers.Windows(out.batch, record, s.K); w.isShort(record) {
					genomes, err := w.genomesOfShort(record)
					if err != nil {
						return err
					}
					tally.AddOne(genomes)
				}
			}
			windows.Add(int64(n))
			return tally.Add(out.ctx, w.walker, &out.results)
		}
	})
	if err != nil {
		return nil, err
	}
	err = x.use(ctx, func(ctx context.Context) error {
		sums, err := tally.Sums(ctx)
		if err = x.store.Diagnose(err); err == nil {
			o.rank(nil, sums, int(windows.Load()), func(row Share) { rows = append(rows, row) })
		}
		return err
	})
	return rows, err
}

// StreamConservation gives how many genomes have each window of each query. A query's
// rows cover each start of a window once. A window with an N counts as in 0 genomes.
func (x *Index) StreamConservation(ctx context.Context, q Queries, o WindowOptions, to Sink[Level]) error {
	s, err := x.newWindowSearch(ctx, o)
	if err != nil {
		return err
	}
	return stream(ctx, x, q, o.Forward, to, func(out *outlet[Level]) func() error {
		w := s.newWindower(out.worker)
		level := func(from, to, genomes int) error {
			*out.row() = Level{Span{from, to}, genomes}
			return out.err
		}
		add := func(seeds []search.Match) error {
			if !w.isShort(out.record()) {
				return w.walker.Conservation(out.ctx, seeds, out.answer.Length-s.K+1, level)
			}
			genomes, err := w.genomesOfShort(out.record())
			if err != nil || out.answer.Length == 0 {
				return err
			}
			return level(0, 1, len(genomes))
		}
		return func() error {
			if err := w.search(out.searcher.Seeds); err != nil {
				return err
			}
			return deal(out, len(out.batch.Records), add, nil)
		}
	})
}
