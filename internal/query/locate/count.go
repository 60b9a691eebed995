package locate

import (
	"cmp"
	"context"
	"slices"

	"github.com/sxindex/sx/internal/query/search"
)

// A Count says how often a pattern occurs, and in how many genomes.
type Count struct {
	Occurrences, Genomes int
	Cut                  bool // there are more than were counted
}

// A counter marks each genome with the number of the last count that met it.
type counter struct {
	Count
	round   uint32
	met     []uint32
	ids     []int32 // the genomes met, and room for one more
	order   []turn
	pattern Pattern
}

// Count counts a pattern's occurrences, but no more than most if that is positive.
func (f *Finder) Count(ctx context.Context, p *Pattern, most int) (_ Count, err error) {
	f.ctx, most = ctx, unlimited(most)
	c := &f.counter
	if c.round++; c.met == nil || c.round == 0 {
		c.round, c.met, c.ids = 1, make([]uint32, f.genomes), make([]int32, f.genomes+1)
	}
	c.Count = Count{}
	add := func(base int, positions []int) error {
		room := most - c.Occurrences
		if c.add(f.Genomes, base, positions[:min(room, len(positions))]); len(positions) > room {
			return errEnough
		}
		return nil
	}
	if p.scan {
		err = f.scan(p, func(hits []Hit) error {
			f.kept = f.kept[:0]
			for _, h := range hits {
				f.kept = append(f.kept, h.Pos())
			}
			return add(0, f.kept)
		})
	} else {
		err = f.each(p, func(found find) error { return add(f.Store.PartStart(found.part), found.positions) })
	}
	c.Cut, err = ended(err)
	return c.Count, err
}

// A turn is the places [from, to) of one match, and a position near its trees.
type turn struct{ near, from, to int }

// CountAll counts each match of [search.Searcher.PlacedMEMs], and puts the count
// beside the first of its places. It reuses the memory of counts.
//
// Matches that lie near each other walk the same rows of the copies, so they are
// taken in that order, and find those in the cache.
func (f *Finder) CountAll(ctx context.Context, placed *search.Results, most int, counts []Count) (_ []Count, err error) {
	c, from := &f.counter, 0
	c.order = c.order[:0]
	for _, end := range placed.Ends {
		for from < end {
			t := turn{placed.Matches[from].Pos, from, from + search.Alike(placed.Matches[from:end])}
			for _, m := range placed.Matches[t.from:t.to] {
				t.near = min(t.near, m.Pos)
			}
			c.order, from = append(c.order, t), t.to
		}
	}
	slices.SortFunc(c.order, func(a, b turn) int { return cmp.Compare(a.near, b.near) })
	counts = slices.Grow(counts[:0], from)[:from]
	for i := 0; i < len(c.order) && err == nil; i++ {
		t := c.order[i]
		f.SetExact(&c.pattern, placed.Matches[t.from:t.to])
		counts[t.from], err = f.Count(ctx, &c.pattern, most)
	}
	return counts, err
}

// Counted returns the IDs of the genomes of the last count.
func (f *Finder) Counted() []int32 { return f.counter.ids[:f.counter.Genomes] }

func (c *counter) add(genomes *GenomeMap, base int, positions []int) {
	n, met, ids, round := c.Genomes, c.met, c.ids, c.round
	for _, pos := range positions {
		id := genomes.known(base + pos)
		if id < 0 {
			id = genomes.search(base + pos)
		}
		ids[n] = int32(id)
		n += int((uint64(met[id]^round) + 1<<32 - 1) >> 32)
		met[id] = round
	}
	c.Genomes, c.Occurrences = n, c.Occurrences+len(positions)
}
