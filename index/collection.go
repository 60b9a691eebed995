package index

import (
	"context"
	"fmt"
	"slices"

	"github.com/sxindex/sx/internal/query/locate"
)

// collection returns what the queries for all occurrences share, or [ErrNoCopies].
func (x *Index) collection(ctx context.Context) (c *locate.Collection, err error) {
	err = x.use(ctx, func(context.Context) (err error) {
		c, err = x.loadCollection()
		return err
	})
	return c, err
}

// loadCollection is collection for a caller that is reading the index already.
func (x *Index) loadCollection() (c *locate.Collection, err error) {
	if c = x.located.Load(); c == nil {
		if c, err = locate.New(x.store); err == nil {
			x.store.WantCopies()
			x.located.Store(c)
		}
	}
	return c, err
}

// MinWindow returns the least length of a window in [WindowOptions], and of a match for
// [Index.StreamMaximal]: 20 bases, 7 residues or 5 bytes, and 31 bases on a sparse index.
func (x *Index) MinWindow() (int, error) {
	c, err := x.collection(context.Background())
	if err != nil {
		return 0, err
	}
	return max(c.Depth, x.MinMatch()), nil
}

// Genomes returns the genomes' names in order of first appearance. Rows name a
// genome by its place in this list.
func (x *Index) Genomes() (names []string, err error) {
	err = x.use(context.Background(), func(context.Context) error {
		ids, _ := x.store.GenomeIDs()
		for genome := range x.store.Genomes() {
			if ids == nil || int(ids[genome]) == len(names) {
				names = append(names, string(x.store.GenomeName(genome)))
			}
		}
		return nil
	})
	return names, err
}

// wanted tells for each genome whether it is among the names. With no names it returns nil.
func (x *Index) wanted(names []string) ([]bool, error) {
	if len(names) == 0 {
		return nil, nil
	}
	all, err := x.Genomes()
	if err != nil {
		return nil, err
	}
	wanted := make([]bool, len(all))
	for _, name := range names {
		genome := slices.Index(all, name)
		if genome < 0 {
			return nil, fmt.Errorf("%w: %q", ErrNoGenome, name)
		}
		wanted[genome] = true
	}
	return wanted, nil
}
