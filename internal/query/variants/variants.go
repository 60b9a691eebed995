// Package variants compares every genome with a reference.
//
// The reference is cut into panels, outside its repeats (reference.go, repeats.go). Each is
// aligned with all genomes at once, from seeds that are unique in the reference. Each distinct
// alignment becomes a view: its edits in a standard form, and the stretches where they can be
// trusted (view.go, tidy.go, trust.go). A genome's views of a panel make its haplotype (merge.go),
// and a panel keeps each haplotype once (panel.go). So a genome costs a number for each panel
// in which it lacks the commonest haplotype, and its calls depend on no other genome.
//
// Sites, sequences and distances are then read from the haplotypes.
package variants

import (
	"context"
	"fmt"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

const (
	// seedLength is the shortest match that a sparse index serves, so full and sparse ones give the same calls.
	seedLength = 31
	// leastIdentity is the least identity of an alignment, in which its gaps and Ns count as differences.
	leastIdentity = 0.7
)

// Options say which genomes get calls, and where.
type Options struct {
	MinIdentity, MinCover float64
	SkipRepeats           bool // make no call in the reference's repeats, even where a unique flank leads into one
	Threads               int
}

// A Summary counts the bases of the reference at which a genome could be called, even if it is Foreign.
type Summary struct {
	Called        int // as a base or as deleted
	Unique        int // those of them that lie outside the repeats
	Substitutions int
	Repeated      int  // those substitutions that lie in the repeats
	Foreign       bool // it is too unlike the reference, and gets no calls
}

// A Comparison holds the calls of all genomes, and does not refer to the index.
type Comparison struct {
	*Reference
	Genomes []Summary
	threads int
	panels  []*panel
	core    bool
	least   int // with core, how many genomes must have a base at a site; see [Comparison.Core]
}

// Compare makes the calls of all genomes against a reference. It tells progress of each
// share of the reference that is done.
func Compare(ctx context.Context, c *locate.Collection, newSearcher func() *search.Searcher, r *Reference, o Options, progress func(share float64)) (*Comparison, error) {
	all := &Comparison{Reference: r, Genomes: make([]Summary, c.GenomeCount()), threads: o.Threads, panels: r.cut()}
	crew := pipeline.NewCrew(o.Threads, func() *caller {
		f := c.NewFinder(newSearcher(), false)
		return &caller{Reference: r, skipRepeats: o.SkipRepeats, finder: f, aligner: align.New(f, align.Options{MinSeed: max(seedLength, c.Depth), MinIdentity: leastIdentity, AllSeeds: true, Pieces: true})}
	})
	err := crew.Each(ctx, len(all.panels), func(w *caller, i int) error {
		t := all.panels[i]
		if err := w.call(ctx, t); err != nil {
			record := r.Records[t.record]
			return fmt.Errorf("the reference at %.100s:%d: %w", record.Name, t.core.from-record.from+1, err)
		}
		progress(float64(t.core.len()) / float64(len(r.letters)))
		return nil
	})
	if err != nil {
		return nil, err
	}
	all.summarize(o)
	return all, nil
}

func (c *Comparison) summarize(o Options) {
	var of []int32
	for _, t := range c.panels {
		of = c.assign(of, t)
		for genome, id := range of {
			s, h := &c.Genomes[genome], &t.haplotypes[id]
			s.Called, s.Unique = s.Called+int(h.called), s.Unique+int(h.unique)
			s.Substitutions, s.Repeated = s.Substitutions+int(h.substitutions), s.Repeated+int(h.repeated)
		}
	}
	for i := range c.Genomes {
		s := &c.Genomes[i]
		s.Foreign = s.Unique == 0 || c.Cover(i) < o.MinCover || c.Identity(i) < o.MinIdentity
	}
}

// Cover is the share of the reference's bases outside repeats at which a genome could be called.
func (c *Comparison) Cover(genome int) float64 {
	return float64(c.Genomes[genome].Unique) / float64(max(c.Unique, 1))
}

// Identity is the share of a genome's called bases that are no substitution.
func (c *Comparison) Identity(genome int) float64 {
	s := c.Genomes[genome]
	return float64(s.Called-s.Substitutions) / float64(max(s.Called, 1))
}

// InRepeats is the share of the called substitutions that lie in the repeats.
func (c *Comparison) InRepeats() float64 {
	repeated, all := 0, 0
	for _, s := range c.Genomes {
		if !s.Foreign {
			repeated, all = repeated+s.Repeated, all+s.Substitutions
		}
	}
	return float64(repeated) / float64(max(all, 1))
}

// Core returns the comparison with only the substitutions, at sites where a share of the
// genomes that get calls have a base.
func (c *Comparison) Core(share float64) *Comparison {
	core, n := *c, 0
	for _, s := range c.Genomes {
		if !s.Foreign {
			n++
		}
	}
	for core.core, core.least = true, 0; float64(core.least)/float64(n) < share && core.least <= n; {
		core.least++
	}
	return &core
}

// A caller is what one thread keeps from panel to panel.
type caller struct {
	*Reference
	skipRepeats bool
	finder      *locate.Finder
	aligner     *align.Aligner
	batch       seq.Batch
	seeds       search.Results

	panel        *panel
	repeats      spans // the repeats in the panel, counted from its start as its views are
	tandems      spans // likewise
	haplotypes   map[string]int32
	edits        [][]align.Edit // of each haplotype
	of           []int32        // each genome's haplotype
	key, spelled []byte
	merged       []align.Edit
	spare        [2][]align.Edit
}

// call fills a panel.
func (w *caller) call(ctx context.Context, t *panel) (err error) {
	w.start(t)
	w.batch.Reset(seq.DNA)
	if err := seqio.AppendNamed(&w.batch, []byte("panel"), w.letters[t.from:t.to]); err != nil {
		return err
	}
	if w.finder.Searcher.Parts, err = w.finder.Store.PartsForBatch(ctx, w.batch.Symbols); err != nil {
		return err
	}
	if err := w.finder.Searcher.Seeds(ctx, &w.batch, w.aligner.Window(), &w.seeds); err != nil {
		return err
	}
	repeats := make([]seq.Span, len(w.repeats))
	for i, r := range w.repeats {
		repeats[i] = seq.Span{From: int(r.from), To: int(r.to)}
	}
	hits, err := w.aligner.AlignApart(ctx, &w.batch, 0, w.seeds.Of(0), repeats)
	if err != nil {
		return err
	}
	w.assign(hits)
	w.finish()
	return nil
}

// assign gives each genome the haplotype of its hits.
func (w *caller) assign(hits []align.Hit) {
	known := map[*align.Alignment]*view{}
	first, more := make([]*view, len(w.of)), map[int][]*view{}
	for _, h := range hits {
		v := known[h.Alignment]
		if v == nil {
			v = w.view(h.Alignment)
			known[h.Alignment] = v
		}
		if v.len() == 0 {
			continue
		}
		if genome := w.finder.GenomeOf(h.Record); first[genome] == nil {
			first[genome] = v
		} else if first[genome] != v {
			more[genome] = append(more[genome], v)
		}
	}
	for genome, v := range first {
		if others := more[genome]; others != nil {
			w.of[genome] = w.haplotype(merge(w.merged, append(others, v), w.repeats))
		} else if v != nil {
			if v.alone < 0 {
				v.alone = w.haplotype(within(v.sure, append(w.merged[:0], v.edits...)))
			}
			w.of[genome] = v.alone
		}
	}
}
