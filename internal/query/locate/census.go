package locate

import (
	"context"
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/store/copies"
)

// A census counts many exact strings together, one in each lane of a walk.
type census struct {
	order   []int // a sort key for each string: its least position in the high bits, and its first match's number in the low
	pattern Pattern

	lengths [copies.Lanes]int
	counts  [copies.Lanes]Count // until the end, Occurrences has only a genome's second and later
	roots   [][]int             // in each part
	met     []uint64            // for each genome, the lanes that have met it
	dirty   []byte              // 1 for each 64 genomes of which any were met
	ids     []int32
}

// CountAll counts each match of [search.Searcher.PlacedMEMs], and puts the count
// beside the first of its places. It reuses the memory of counts.
//
// Matches that lie near each other walk the same rows of the copies. So they are
// taken by position, and find those rows in the cache.
func (f *Finder) CountAll(ctx context.Context, placed *search.Results, most int, counts []Count) (_ []Count, err error) {
	c, from := &f.census, 0
	counts = slices.Grow(counts[:0], len(placed.Matches))[:len(placed.Matches)]
	numberBits := bits.Len(uint(len(counts)))
	coarse := max(bits.Len(uint(f.Store.Len()))+numberBits-63, 0)
	c.order = c.order[:0]
	for _, end := range placed.Ends {
		for from < end {
			places := placed.Matches[from:][:search.Alike(placed.Matches[from:end])]
			// Which genomes a limited count meets depends on the order of its walk.
			if n := places[0].End - places[0].Start; most > 0 || n < f.Depth || n > copies.Longest || f.Wanted != nil {
				f.SetExact(&c.pattern, places)
				if counts[from], err = f.Count(ctx, &c.pattern, most); err != nil {
					return nil, err
				}
			} else {
				near := places[0].Pos
				for _, m := range places[1:] {
					near = min(near, m.Pos)
				}
				c.order, counts[from].Occurrences = append(c.order, near>>coarse<<numberBits|from), len(places)
			}
			from += len(places)
		}
	}
	slices.Sort(c.order)
	for i := range c.order {
		c.order[i] &= 1<<numberBits - 1
	}
	for firsts := range slices.Chunk(c.order, copies.Lanes) {
		if err := f.countLanes(ctx, placed.Matches, firsts, counts); err != nil {
			return nil, err
		}
	}
	return counts, nil
}

// countLanes counts the strings whose places begin at firsts. Their counts hold, so far,
// how many places they have.
func (f *Finder) countLanes(ctx context.Context, places []search.Match, firsts []int, counts []Count) error {
	c := &f.census
	if c.met == nil {
		c.roots, c.dirty = make([][]int, len(f.tails)), make([]byte, f.genomes/64+1)
		c.met = make([]uint64, 64*len(c.dirty))
	}
	for lane, first := range firsts {
		c.lengths[lane] = places[first].End - places[first].Start
		for _, m := range places[first:][:counts[first].Occurrences] {
			part, pos := f.Store.PartAt(m.Pos)
			root, err := f.part(part).Copies.Root(pos, c.lengths[lane])
			if err != nil {
				return err
			}
			c.roots[part] = append(c.roots[part], copies.Node(root, lane))
		}
	}
	for part, roots := range c.roots {
		c.roots[part] = roots[:0]
		base := f.Store.PartStart(part)
		err := f.walker.Forest(f.part(part).Copies, roots, c.lengths[:], func(nodes []int) error {
			c.add(f.Genomes, base, nodes)
			return f.Spend(ctx, len(nodes))
		})
		if err != nil {
			return err
		}
	}
	c.sum()
	for lane, first := range firsts {
		counts[first] = c.counts[lane]
	}
	clear(c.counts[:])
	return nil
}

func (c *census) add(genomes *GenomeMap, base int, nodes []int) {
	c.ids = slices.Grow(c.ids[:0], len(nodes))
	ids, met, dirty := c.ids[:len(nodes)], c.met, c.dirty
	for i, node := range nodes {
		id := genomes.known(base + copies.Position(node))
		if id < 0 {
			id = genomes.search(base + copies.Position(node))
		}
		ids[i] = int32(id)
	}
	for i, id := range ids {
		lane, lanes := copies.Lane(nodes[i]), met[id]
		met[id], dirty[id>>6] = lanes|1<<lane, 1
		if lanes>>lane&1 != 0 {
			c.counts[lane].Occurrences++
		}
	}
}

// sum counts the genomes that each lane has met, and forgets them.
func (c *census) sum() {
	const ones = 0x0101010101010101
	for at, dirty := range c.dirty {
		if dirty == 0 {
			continue
		}
		var sums [8]uint64 // lane 8i+k is in byte i of word k
		met := c.met[64*at:][:64]
		for _, lanes := range met {
			if lanes == 0 {
				continue
			}
			for k := range sums {
				sums[k] += lanes >> k & ones
			}
		}
		for lane := range c.counts {
			c.counts[lane].Genomes += int(uint8(sums[lane&7] >> (lane &^ 7)))
		}
		clear(met)
		c.dirty[at] = 0
	}
	for lane := range c.counts {
		c.counts[lane].Occurrences += c.counts[lane].Genomes
	}
}
