// Package typing finds the best allele of a database at each place of each genome.
//
// Alleles that share an exact match with the same text are a family (family.go). The
// trees of the copies are walked once for a family, which gives its places. Places with the
// same bases are a class, and the alleles are aligned with one place of each (class.go).
// So no work is done for each allele in each genome.
//
// One rule then chooses among a genome's hits (best.go). For genes, the pieces of an allele that
// contig ends or Ns have cut are summed first (genes.go). For a scheme, exact alleles are located
// first, and only the genomes without one are aligned (locus.go). A locus here is a gene of a scheme.
package typing

import (
	"context"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/copies"
)

// An Allele is a record of a database.
type Allele struct {
	Batch  *seq.Batch
	Record int
}

// Len counts its symbols.
func (a Allele) Len() int { return a.Batch.Records[a.Record].Length }

// Name is its header up to the first blank.
func (a Allele) Name() string { return string(a.Batch.Name(a.Record)) }

// allelesOf returns the records of all batches, and the number of each batch's first allele.
func allelesOf(batches []*seq.Batch) (alleles []Allele, firsts []int) {
	for _, b := range batches {
		firsts = append(firsts, len(alleles))
		for record := range b.Records {
			alleles = append(alleles, Allele{b, record})
		}
	}
	return alleles, firsts
}

// Options say which hits count.
type Options struct {
	MinIdentity, MinCover float64
	Threads               int
	LastOfTies            bool // of a locus's alleles that are equally near, the last is taken
}

// A Typer serves one search of a collection, and is safe for use by many goroutines.
type Typer struct {
	Options
	collection *locate.Collection
	crew       *pipeline.Crew[*worker]
}

// A worker is what one thread keeps from task to task.
type worker struct {
	*locate.Finder
	aligner *align.Aligner
	walker  copies.Walker
	seeds   search.Results
	locals  []align.Local
	bases   []byte
}

// New returns a typer that gets a searcher of both strands for each thread.
func New(c *locate.Collection, newSearcher func() *search.Searcher, o Options) *Typer {
	return &Typer{o, c, pipeline.NewCrew(o.Threads, func() *worker {
		f := c.NewFinder(newSearcher(), false)
		// Whether a repeat is masked would depend on the other genomes.
		return &worker{Finder: f, aligner: align.New(f, align.Options{MinSeed: c.Depth, MinIdentity: o.MinIdentity, MinCover: o.MinCover, AllSeeds: true, Pieces: true})}
	})}
}

// each runs tasks that read the index.
func (t *Typer) each(ctx context.Context, n int, f func(w *worker, task int) error) error {
	return t.crew.Each(ctx, n, func(w *worker, task int) error {
		if err := w.expect(ctx, 0); err != nil {
			return err
		}
		return f(w, task)
	})
}

// expect readies the searcher for so many symbols.
func (w *worker) expect(ctx context.Context, symbols int) (err error) {
	w.Searcher.Parts, err = w.Store.PartsForBatch(ctx, symbols)
	return err
}
