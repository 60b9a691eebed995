package locate

import (
	"context"
)

// A Count says how often a pattern occurs, and in how many genomes.
type Count struct {
	Occurrences, Genomes int
	Cut                  bool // there are more than were counted
}

// A counter marks each genome with the number of the last count that met it.
type counter struct {
	Count
	round uint32
	met   []uint32
	ids   []int32 // the genomes met, and room for one more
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
