package variants

import (
	"context"
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/query/pipeline"
)

// NoDistance is the distance to a genome that gets no calls.
const NoDistance = -1

// blockCells bounds the part of the table that a thread fills at a time.
const blockCells = 1 << 20

// planes are a panel's columns as bits: for each haplotype and 64 columns, whether it has a base, and which.
type planes struct {
	words    int
	bits     [][3]uint64
	toCommon []int32 // each haplotype's distance to the panel's common one
}

func planesOf(cols *columns, t *panel) *planes {
	p := &planes{words: (len(cols.positions) + 63) / 64}
	p.bits = make([][3]uint64, p.words*len(t.haplotypes))
	for id := range t.haplotypes {
		for i, letter := range cols.row(int32(id)) {
			if w := &p.bits[id*p.words+i/64]; isBase(letter) {
				w[0], w[1], w[2] = w[0]|1<<(i%64), w[1]|uint64(letter>>1&1)<<(i%64), w[2]|uint64(letter>>2&1)<<(i%64)
			}
		}
	}
	for id := range t.haplotypes {
		p.toCommon = append(p.toCommon, p.distance(int32(id), t.common))
	}
	return p
}

func (p *planes) distance(a, b int32) (n int32) {
	others := p.bits[int(b)*p.words:]
	for i, x := range p.bits[int(a)*p.words:][:p.words] {
		y := &others[i]
		n += int32(bits.OnesCount64(x[0] & y[0] & (x[1] ^ y[1] | (x[2] ^ y[2]))))
	}
	return n
}

// Distances calls visit with each genome's row of the table, in order: the sites at which both
// have a base and they differ. With upper, only the cells after the genome's own are filled.
//
// The distance of two genomes is the sum of their distances to the common haplotypes, except in
// the panels where neither has the common one. So only those panels cost time for the pair.
func (c *Comparison) Distances(ctx context.Context, upper bool, visit func(genome int, row []int32) error) error {
	crew, n := pipeline.NewCrew(c.threads, func() *columns { return new(columns) }), len(c.Genomes)
	all := make([]*planes, len(c.panels))
	err := crew.Each(ctx, len(all), func(cols *columns, i int) error {
		c.columns(cols, c.panels[i])
		all[i] = planesOf(cols, c.panels[i])
		return nil
	})
	if err != nil {
		return err
	}
	far := make([]int32, n)
	for i, t := range c.panels {
		for at := t.cursor(); at.next(); {
			far[at.genome] += all[i].toCommon[at.haplotype]
		}
	}
	rows := max(min(blockCells/n, (n+4*c.threads-1)/(4*c.threads)), 1)
	held, mirrored := min(c.threads*rows, n), !upper && n*n <= c.Limits.Table
	if mirrored {
		held, upper = n, true
	}
	cells := make([]int32, held*n)
	for first := 0; first < n; first += held {
		last := min(first+held, n)
		err := crew.Each(ctx, (last-first+rows-1)/rows, func(_ *columns, i int) error {
			b := block{first: first + i*rows, last: min(first+(i+1)*rows, last), width: n, upper: upper, cells: cells[i*rows*n:]}
			return c.fill(ctx, &b, all, far)
		})
		for genome := first; genome < last && err == nil; genome++ {
			for other := 0; other < genome && mirrored; other++ {
				cells[genome*n+other] = cells[other*n+genome]
			}
			err = visit(genome, cells[(genome-first)*n:][:n])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A block is the rows of the genomes from first up to last.
type block struct {
	first, last, width int
	upper              bool
	cells              []int32

	others []member
	lastOf []int32   // each haplotype's last genome
	less   [][]int32 // less[a][b] is by how much the way through the common haplotype overstates the distance of a and b
	arena  []int32   // the memory of the rows of less
}

type member struct{ genome, haplotype int32 }

func (b *block) row(genome int) []int32 { return b.cells[(genome-b.first)*b.width:][:b.width] }

func (c *Comparison) fill(ctx context.Context, b *block, all []*planes, far []int32) error {
	for genome := b.first; genome < b.last; genome++ {
		for other, row := 0, b.row(genome); other < len(row); other++ {
			row[other] = far[genome] + far[other]
		}
	}
	for i, t := range c.panels {
		if all[i].words > 0 {
			b.correct(t, all[i])
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for genome := b.first; genome < b.last; genome++ {
		row := b.row(genome)
		for other := range row {
			if c.Genomes[genome].Foreign || c.Genomes[other].Foreign {
				row[other] = NoDistance
			}
		}
		row[genome] = 0
	}
	return nil
}

// correct mends the pairs in which neither has a panel's common haplotype.
func (b *block) correct(t *panel, p *planes) {
	b.others, b.arena, b.less = b.others[:0], b.arena[:0], make([][]int32, len(t.haplotypes))
	b.lastOf = slices.Grow(b.lastOf[:0], len(t.haplotypes))[:len(t.haplotypes)]
	clear(b.lastOf)
	for at := t.cursor(); at.next(); {
		b.lastOf[at.haplotype] = int32(at.genome)
		b.others = append(b.others, member{int32(at.genome), at.haplotype})
	}
	for i, m := range b.others {
		if int(m.genome) < b.first || int(m.genome) >= b.last {
			continue
		}
		less := b.less[m.haplotype]
		if less == nil {
			n := len(t.haplotypes)
			b.arena = slices.Grow(b.arena, n)[:len(b.arena)+n]
			less = b.arena[len(b.arena)-n:]
			for id, last := range b.lastOf {
				if last > m.genome || !b.upper {
					less[id] = p.toCommon[m.haplotype] + p.toCommon[id] - p.distance(m.haplotype, int32(id))
				}
			}
			b.less[m.haplotype] = less
		}
		row, others := b.row(int(m.genome)), b.others
		if b.upper {
			others = others[i+1:]
		}
		for _, o := range others {
			row[o.genome] -= less[o.haplotype]
		}
	}
}
