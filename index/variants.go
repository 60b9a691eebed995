package index

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/query/variants"
	"github.com/sxindex/sx/internal/seq"
)

// VariantOptions adjust [Index.Compare].
type VariantOptions struct {
	// Genome, if set, names the genome of the index that is the reference. The queries are then
	// not read, and their Progress is told of the reference's length.
	Genome string
	// A genome gets calls only if its Cover and Identity, as in [Compared], reach these.
	// For MinCover sxquery asks 0.5. MinIdentity defaults to 0.9, or to 0.8 for a
	// reference under 100 kbp.
	MinCover, MinIdentity float64
	// SkipRepeats makes no call in the reference's repeats, not even where the flanks tell them apart.
	SkipRepeats bool
}

// ErrUnlike fails a comparison in which no genome gets calls.
var ErrUnlike = errors.New("no genome matches the reference")

// A Comparison holds the calls of all genomes against a reference, in memory that follows their
// differences. It stays good when the index is closed, and serves any number of goroutines.
type Comparison struct {
	Reference []Record // with no Genome
	Genomes   []Compared
	// Repeats is the share of the reference's bases that lie in its repeats, and
	// InRepeats is the share of the genomes' substitutions that lie there.
	Repeats, InRepeats float64
	calls              *variants.Comparison
}

// Compared says how like the reference a genome is. Cover is the share of the reference's bases
// outside repeats at which the genome could be called. Identity is the share of all bases at
// which it could be called that have no substitution.
type Compared struct {
	Name            string
	Cover, Identity float64
	Foreign         bool // it is too unlike, and gets no calls
}

// Compare calls the substitutions, insertions and deletions of every genome against a reference:
// all of the queries' records, or a genome of the index. A genome is called only well within an
// alignment that has an exact match which is unique in the reference, and where no other
// alignment disagrees that is not clearly worse; docs/variants.md has the rules. Its calls do not
// depend on the other genomes, nor on whether the index is sparse.
func (x *Index) Compare(ctx context.Context, reference Queries, o VariantOptions) (*Comparison, error) {
	c, err := x.aligning(ctx, o.MinIdentity, o.MinCover)
	if err != nil {
		return nil, err
	}
	names, err := x.Genomes()
	if err != nil {
		return nil, err
	}
	reference.Threads = threadsOf(reference)
	r, size, err := x.readReference(ctx, x.routed(reference), o.Genome)
	if err != nil {
		return nil, err
	}
	if o.MinIdentity == 0 {
		// Within a species a gene or a virus may differ more than a whole genome does.
		if o.MinIdentity = 0.9; r.Bases < 100_000 {
			o.MinIdentity = 0.8
		}
	}
	all := &Comparison{Repeats: 1 - float64(r.Unique)/float64(r.Bases)}
	err = x.whole(ctx, int64(r.Bases), func(ctx context.Context, newSearcher func() *search.Searcher) (err error) {
		all.calls, err = variants.Compare(ctx, c, newSearcher, r, variants.Options{MinIdentity: o.MinIdentity, MinCover: o.MinCover, SkipRepeats: o.SkipRepeats, Threads: reference.Threads},
			inShares(size, reference.Progress))
		return err
	})
	if err != nil {
		return nil, err
	}
	all.InRepeats = all.calls.InRepeats()
	for _, record := range r.Records {
		all.Reference = append(all.Reference, Record{Name: record.Name, Length: record.Len()})
	}
	for genome, name := range names {
		all.Genomes = append(all.Genomes, Compared{name, all.calls.Cover(genome), all.calls.Identity(genome), all.calls.Genomes[genome].Foreign})
	}
	if err := all.unlike(); err != nil {
		return nil, err
	}
	return all, nil
}

func (c *Comparison) unlike() error {
	var best Compared
	for _, g := range c.Genomes {
		if !g.Foreign {
			return nil
		} else if g.Cover > best.Cover {
			best = g
		}
	}
	const manyRecords, longestRead = 1000, 400
	switch {
	case len(c.Reference) >= manyRecords && c.calls.Bases < longestRead*len(c.Reference):
		return fmt.Errorf("%w: its %d records look like reads; assemble them, or find their nearest genome with genomes --total", ErrUnlike, len(c.Reference))
	case c.Repeats > 0.5:
		return fmt.Errorf("%w: %.0f%% of it is repeats, as when it holds several alleles or genomes; genes takes a database of alleles", ErrUnlike, 100*c.Repeats)
	case best.Cover == 0:
		return fmt.Errorf("%w: none shares 31 bases with it", ErrUnlike)
	}
	return fmt.Errorf("%w: the nearest, %.100q, has %.1f%% of it at %.1f%% identity", ErrUnlike, best.Name, 100*best.Cover, 100*best.Identity)
}

// readReference also returns the size by which progress is told.
func (x *Index) readReference(ctx context.Context, q Queries, genome string) (r *variants.Reference, size int64, err error) {
	var batches []*seq.Batch
	if genome == "" {
		batches, _, size, err = readWhole(ctx, q, "reference")
	} else {
		batches, size, err = x.replayGenome(ctx, genome)
	}
	if err == nil {
		r, err = variants.NewReference(batches)
	}
	if err == nil && r.Bases == 0 {
		err = fmt.Errorf("%w: it has no bases", ErrUnlike)
	}
	return r, size, err
}

// replayGenome returns a genome's records, and their length.
func (x *Index) replayGenome(ctx context.Context, name string) (batches []*seq.Batch, length int64, err error) {
	wanted, err := x.wanted([]string{name})
	if err != nil {
		return nil, 0, err
	}
	b := new(seq.Batch)
	b.Reset(seq.DNA)
	err = x.use(ctx, func(context.Context) error {
		c, err := x.loadCollection()
		reader := x.store.NewReader()
		for record := 0; record < x.info.Records && err == nil; record++ {
			if wanted[c.GenomeOf(record)] {
				length, err = length+int64(x.store.Length(record)), reader.Replay(b, record)
			}
		}
		return err
	})
	return []*seq.Batch{b}, length, err
}

// Core returns the comparison with only the substitutions at sites where at least this share of the
// genomes have a base. Foreign genomes do not count.
func (c *Comparison) Core(share float64) *Comparison {
	core := *c
	core.calls = c.calls.Core(share)
	return &core
}

// NoCall stands for a genome that is not known to have any of a site's alleles.
const NoCall = variants.NoCall

// A Site is the substitutions at one position, or else one insertion or deletion, moved to the
// left and with the base before it.
type Site struct {
	Record, Pos int      // in the reference
	Alleles     []string // the reference's allele comes first
	Calls       []int8   // for each genome an index in Alleles, or NoCall
}

// Sites yields the sites at which some genome differs from the reference, in the reference's order.
// A Site is good only until the next is yielded.
func (c *Comparison) Sites() iter.Seq[*Site] {
	return func(yield func(*Site) bool) {
		for s := range c.calls.Sites() {
			if !yield((*Site)(s)) {
				return
			}
		}
	}
}

// Sequences yields each genome's number and its letters at all positions of the reference's records,
// back to back, with N for no call and - for a deletion. After [Comparison.Core] a sequence has only
// the sites. It is good only until the next is yielded.
func (c *Comparison) Sequences() iter.Seq2[int, []byte] { return c.calls.Sequences() }

// NoDistance is given as the distance between a foreign genome and any other.
const NoDistance = variants.NoDistance

// Distances calls each once for every genome, with a row of its distances to all genomes. A distance
// counts the sites where both genomes have a base and the bases differ. A row is good only during
// its call, and the table is never held as a whole.
func (c *Comparison) Distances(ctx context.Context, each func(genome int, row []int32) error) error {
	return c.calls.Distances(ctx, false, each)
}

// Within calls each for every pair of genomes a < b whose distance is no more than most, by a and then b.
func (c *Comparison) Within(ctx context.Context, most int, each func(a, b, distance int) error) error {
	return c.calls.Distances(ctx, true, func(a int, row []int32) (err error) {
		for b := a + 1; b < len(row) && err == nil; b++ {
			if row[b] != NoDistance && int(row[b]) <= most {
				err = each(a, b, int(row[b]))
			}
		}
		return err
	})
}
