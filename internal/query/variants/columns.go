package variants

import (
	"iter"
	"slices"

	"github.com/sxindex/sx/internal/query/align"
)

// What a sequence has in place of a base.
const (
	noCall  = 'N'
	deleted = '-'
)

func isBase(letter byte) bool { return letter != noCall && letter != deleted }

// appendCore appends a haplotype's letter at each position of the core.
func (c *Comparison) appendCore(dst []byte, t *panel, h *haplotype) []byte {
	dst = append(dst, c.letters[t.core.from:t.core.to]...)
	core := dst[len(dst)-int(t.core.len()):]
	fill := func(s span, letter byte) {
		for x := max(s.from, t.core.from); x < min(s.to, t.core.to); x++ {
			core[x-t.core.from] = letter
		}
	}
	for _, s := range h.blanks {
		fill(s, noCall)
	}
	for _, i := range h.variants {
		if e := t.variants[i]; e.Kind == align.Substitution {
			core[e.At-t.core.from] = e.Bases[0]
		} else {
			fill(span{e.At, e.End()}, deleted)
		}
	}
	return dst
}

// columns are the positions of a panel at which some genome has a substitution.
type columns struct {
	of        []int32 // each genome's haplotype
	counts    []int   // each haplotype's genomes
	positions []int32
	letters   []byte // those of one haplotype after another
}

func (c *columns) row(haplotype int32) []byte {
	return c.letters[int(haplotype)*len(c.positions):][:len(c.positions)]
}

// columns fills cols for a panel. A core comparison leaves out the positions at which too few genomes have a base.
func (c *Comparison) columns(cols *columns, t *panel) {
	cols.of, cols.counts, cols.positions = c.assign(cols.of, t), make([]int, len(t.haplotypes)), cols.positions[:0]
	for _, id := range cols.of {
		cols.counts[id]++
	}
	had := make([]bool, len(t.variants))
	for id, h := range t.haplotypes {
		for _, i := range h.variants {
			had[i] = had[i] || cols.counts[id] > 0
		}
	}
	for i, e := range t.variants {
		if had[i] && e.Kind == align.Substitution {
			cols.positions = append(cols.positions, e.At)
		}
	}
	cols.positions = slices.Compact(cols.positions)
	if c.spell(cols, t); !c.core {
		return
	}
	called := make([]int, len(cols.positions))
	for id, n := range cols.counts {
		for i, letter := range cols.row(int32(id)) {
			if isBase(letter) {
				called[i] += n
			}
		}
	}
	kept := cols.positions[:0]
	for i, at := range cols.positions {
		if called[i] >= c.least {
			kept = append(kept, at)
		}
	}
	cols.positions = kept
	c.spell(cols, t)
}

func (c *Comparison) spell(cols *columns, t *panel) {
	var core []byte
	cols.letters = cols.letters[:0]
	for id := range t.haplotypes {
		core = c.appendCore(core[:0], t, &t.haplotypes[id])
		for _, at := range cols.positions {
			cols.letters = append(cols.letters, core[at-t.core.from])
		}
	}
}

// Sequences yields each genome's letters at all positions of the reference, or in a core
// comparison at its sites. The letters are good until the next genome is yielded.
func (c *Comparison) Sequences() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		cursors, cores := make([]cursor, len(c.panels)), make([]columns, len(c.panels))
		for i, t := range c.panels {
			if cursors[i] = t.cursor(); c.core {
				c.columns(&cores[i], t)
				cores[i].of, cores[i].counts = nil, nil
			}
		}
		var letters []byte
		for genome, s := range c.Genomes {
			letters = letters[:0]
			for i, t := range c.panels {
				id, at := t.common, &cursors[i]
				if at.genome < genome {
					at.next()
				}
				if s.Foreign {
					id = 0
				} else if at.genome == genome {
					id = at.haplotype
				}
				if c.core {
					letters = append(letters, cores[i].row(id)...)
				} else {
					letters = c.appendCore(letters, t, &t.haplotypes[id])
				}
			}
			if !yield(genome, letters) {
				return
			}
		}
	}
}
