package index

import (
	"context"
	"strings"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/query/typing"
)

// GeneOptions adjust [Index.StreamGenes].
type GeneOptions struct {
	MinIdentity float64 // the least share of equal columns; sxquery asks for 0.8
	MinCover    float64 // the least share of a gene that its pieces have together; sxquery asks for 0.8
}

// A Gene is a record of a database.
type Gene struct {
	Number int    // from 0, in input order
	Name   string // the header up to its first blank
	Header string
	Length int
}

// A GeneHit is a gene, or a piece of one, in a genome.
type GeneHit struct {
	Alignment
	Gene    *Gene
	Covered int // the gene's bases that this hit and its other pieces cover
	Pieces  int // how many pieces there are, counting this hit
}

// StreamGenes finds the genes of a database of alleles, and gives the best allele for each place:
// of two hits that share more than half of the shorter one's bases in a record, the one with the
// higher score, then identity, then the earlier in the database. Hits are those of
// [Index.StreamAlign] with AllSeeds. Pieces of an allele that are cut off by the end of a record,
// or by an N, are added up and judged as one hit.
//
// Each [Answer] is for a genome, and has the genome's name and number. Its rows go by record and
// start, and do not depend on the other genomes. The database is read into memory first, but
// Progress is told of its bytes in step with the search.
func (x *Index) StreamGenes(ctx context.Context, database Queries, o GeneOptions, to Sink[GeneHit]) error {
	c, err := x.aligning(ctx, o.MinIdentity, o.MinCover)
	if err != nil {
		return err
	}
	database.Threads, database.least = threadsOf(database), c.Depth
	batches, symbols, size, err := readWhole(ctx, x.routed(database), "database")
	if err != nil {
		return err
	}
	var found *typing.Genes
	err = x.whole(ctx, symbols, func(ctx context.Context, newSearcher func() *search.Searcher) (err error) {
		t := typing.New(c, newSearcher, typing.Options{MinIdentity: o.MinIdentity, MinCover: o.MinCover, Threads: database.Threads})
		found, err = t.Genes(ctx, batches, inShares(size, database.Progress))
		return err
	})
	if err != nil {
		return err
	}
	return streamGenomes(ctx, x, database.Threads, to, func(out *outlet[GeneHit]) func(genome int) {
		genes := map[int]*Gene{}
		return func(genome int) {
			for _, h := range found.Of(genome) {
				if genes[h.Allele] == nil {
					a := found.Alleles[h.Allele]
					genes[h.Allele] = &Gene{h.Allele, a.Name(), strings.TrimSpace(string(a.Batch.Header(a.Record))), a.Len()}
				}
				*out.row() = GeneHit{alignmentWith(&h.Hit, h.NewCigar()), genes[h.Allele], h.Covered, h.Pieces}
			}
		}
	})
}

// streamGenomes gives an answer for each genome, as if that were a query with no symbols.
func streamGenomes[R any](ctx context.Context, x *Index, threads int, to Sink[R], newAnswer func(*outlet[R]) func(genome int)) error {
	names, err := x.Genomes()
	if err != nil {
		return err
	}
	each := Queries{Threads: threads, Sequences: func(yield func(name, sequence []byte) bool) {
		for i := 0; i < len(names) && yield([]byte(names[i]), nil); i++ {
		}
	}}
	return stream(ctx, x, each, false, to, func(out *outlet[R]) func() error {
		answer := newAnswer(out)
		return func() (err error) {
			for record := 0; record < len(out.batch.Records) && err == nil; record++ {
				out.begin(record)
				answer(out.answer.Query)
				if err = out.end(); err == nil {
					err = out.ctx.Err()
				}
			}
			return err
		}
	})
}
