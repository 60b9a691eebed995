// Package locate gives all occurrences of a pattern: their places, their number
// and their genomes.
//
// A search gives one occurrence on each strand of each part, and package copies
// makes a tree of the rest. That needs an exact string of the copies' depth, the least
// length that they serve, so other patterns are turned into such strings first:
//
//   - A shorter one is extended to the right in each way that the text has (short.go).
//   - One with codes or mismatches is spelled out in each way that it allows (spellings.go).
//
// A sparse index allows neither, so its new sequence is swept instead (sweep.go).
// Where that would cost more than reading the whole text, the text is read (scan.go).
// Which of these is done depends only on the index and the pattern.
package locate

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/part"
)

// Limits are the thresholds between the ways to search. Tests move them.
type Limits struct {
	Sorted   int     // the most occurrences that are sorted in memory
	Chunk    int     // the starts that a scan takes at a time
	ScanCost float64 // nanoseconds a symbol
	Unsorted int     // the lookups in the segments' tails before those are sorted
	Block    int     // the windows that package kmers walks together
	Pages    int     // the pages of counts that a tally of package kmers fills before it sums them up
	Piece    int     // the most bases in a piece of a pattern; from the copies' depth to a word's worth
	Gram     int     // the bases by which a sweep looks up a start
	Sweep    int     // the positions that a thread sweeps at a time
	Spelled  int     // the spellings of grams that one sweep takes
	Roots    int     // the roots that one sweep may find for a group of patterns
}

// A Collection holds what all finders of a store share.
type Collection struct {
	Store  *store.Store
	Depth  int
	Limits Limits
	Rules  []syncmer.Rule // of the sparse parts
	Sweeps atomic.Int64   // how many have been made

	genomeIDs []int32
	genomes   int
	oriented  bool
	tails     []tails // of each part
}

// New returns the collection of a store, and fails if the store lacks copies. Like all
// else here, it reads the store under the terms that package store sets.
func New(s *store.Store) (*Collection, error) {
	depth, err := s.Depth()
	if err != nil {
		return nil, err
	}
	c := &Collection{Store: s, Depth: depth, oriented: s.Oriented(), tails: make([]tails, len(s.Parts()))}
	c.genomeIDs, c.genomes = s.GenomeIDs()
	for _, p := range s.Parts() {
		if p.Syncmers != nil && !slices.Contains(c.Rules, p.Syncmers.Rule) {
			c.Rules = append(c.Rules, p.Syncmers.Rule)
		}
	}
	c.Limits = Limits{
		// Past this a scan costs each occurrence a thousand symbols at most, on all but huge texts.
		Sorted: min(max(s.Len()>>10, 1<<18), 1<<24),
		Chunk:  1 << 16, ScanCost: 0.7, Unsorted: 64,
		Block: min(max(1<<26/c.genomes, 256), 1<<18), // a bit for each window and genome
		Pages: 1 << 19,
		Piece: packed.WordBits >> s.Alphabet().Shift(), Gram: 10, Sweep: 1 << 18, Spelled: 1 << 22, Roots: 1 << 23,
	}
	return c, nil
}

// A Finder serves one goroutine.
type Finder struct {
	*Collection
	Searcher *search.Searcher
	Genomes  *GenomeMap
	// Wanted, if not nil, says by ID in which genomes to look.
	Wanted []bool

	forward  bool
	ctx      context.Context
	walker   copies.Walker
	letters  [][]byte // the symbols that each part has
	short    extender
	speller  speller
	scanner  scanner
	loaded   loaded
	net      net
	sweepers []*sweeper
	counter  counter
	census   census
	hits     []Hit
	sorter   sorter
	kept     []int
	unspent  int
}

// NewFinder returns a finder that looks strings up with s. With forward it leaves out
// the other strand, and s must then do so too.
func (c *Collection) NewFinder(s *search.Searcher, forward bool) *Finder {
	return &Finder{Collection: c, Searcher: s, Genomes: c.NewGenomeMap(), forward: forward, letters: make([][]byte, len(c.tails))}
}

func (f *Finder) part(number int) *part.Part { return f.Searcher.Parts[number] }

// Spend counts work that reads the index at so many places. Enough work warms the index, and a
// cancelled ctx gives an error. It is cheap enough to call for each step.
func (f *Finder) Spend(ctx context.Context, places int) error {
	if f.unspent += places + 1; f.unspent < 1<<10 {
		return nil
	}
	places, f.unspent = f.unspent, 0
	parts, err := f.Store.PartsFor(ctx, places)
	if err != nil {
		return err
	}
	f.Searcher.Parts = parts
	return ctx.Err()
}

// A find is some occurrences of a pattern that are alike but for their positions.
type find struct {
	part       int
	reverse    bool
	mismatches int
	positions  []int // within the part
}

// errEnough ends a search that has found as much as was wanted.
var errEnough = errors.New("enough")

// each calls visit with all occurrences in the wanted genomes, in an order that
// depends only on the index and the pattern. It must not be called if p.scan is set.
func (f *Finder) each(p *Pattern, visit func(find) error) error {
	if f.Wanted != nil {
		visit = f.onlyWanted(visit)
	}
	if p.swept {
		return f.eachSwept(p, visit)
	}
	if !p.exact {
		return f.eachInexact(p, visit)
	}
	for _, seed := range p.seeds {
		number, pos := f.Store.PartAt(seed.Pos)
		if err := f.eachExact(find{part: number, reverse: seed.Reverse}, pos, p.length, visit); err != nil {
			return err
		}
	}
	return nil
}

func (f *Finder) onlyWanted(visit func(find) error) func(find) error {
	return func(found find) error {
		base, kept := f.Store.PartStart(found.part), f.kept[:0]
		for _, pos := range found.positions {
			if f.Wanted[f.Genomes.At(base+pos)] {
				kept = append(kept, pos)
			}
		}
		f.kept, found.positions = kept, kept
		return visit(found)
	}
}

// eachExact visits the occurrences, in one part, of the n symbols at pos.
func (f *Finder) eachExact(like find, pos, n int, visit func(find) error) error {
	table := f.part(like.part).Copies
	if n < table.Depth() {
		return f.eachShort(like, pos, n, visit)
	}
	root, err := table.Root(pos, n)
	if err != nil {
		return err
	}
	return f.eachInTree(like, root, n, visit)
}

// eachInTree visits a root and its descendants that share n symbols with it.
func (f *Finder) eachInTree(like find, root, n int, visit func(find) error) error {
	return f.walker.Occurrences(f.part(like.part).Copies, root, n, func(positions []int) error {
		if err := f.Spend(f.ctx, len(positions)); err != nil {
			return err
		}
		like.positions = positions
		return visit(like)
	})
}
