package variants

import (
	"iter"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/query/align"
)

// NoCall stands for a genome that has none of a site's alleles for sure.
const NoCall = -1

// A Site is the substitutions at one position, or one gap with the base before it.
type Site struct {
	Record, Pos int
	Alleles     []string // the reference's first
	Calls       []int8   // each genome's
}

// Sites yields, in order, the sites at which some genome differs from the reference. Each is good until the next.
func (c *Comparison) Sites() iter.Seq[*Site] {
	return func(yield func(*Site) bool) {
		s := &siteMaker{Comparison: c, Site: Site{Calls: make([]int8, len(c.Genomes))}}
		for i, t := range c.panels {
			c.columns(&s.cols, t)
			s.Record, s.codes = t.record, make([]int8, len(t.haplotypes))
			column := 0
			for number, e := range t.variants {
				made := false
				if e.IsGap() {
					made = !c.core && t.core.has(position(e)) && s.gap(i, int32(number))
				} else if made = column < len(s.cols.positions) && s.cols.positions[column] == e.At; made {
					s.substitutions(column)
					column++
				}
				if s.Pos = int(position(e) - c.Records[t.record].from); made && !yield(&s.Site) {
					return
				}
			}
		}
	}
}

type siteMaker struct {
	*Comparison
	Site
	cols  columns
	codes []int8 // each haplotype's call
	next  []int32
}

func (s *siteMaker) deal() {
	calls, codes := s.Calls[:len(s.cols.of)], s.codes
	for genome, id := range s.cols.of {
		calls[genome] = codes[id]
	}
}

func (s *siteMaker) substitutions(column int) {
	const bases = "ACGT"
	var codes [256]int8
	for id, n := range s.cols.counts {
		if n > 0 {
			codes[s.cols.row(int32(id))[column]] = 1
		}
	}
	own := strings.IndexByte(bases, s.letters[s.cols.positions[column]])
	s.Alleles = append(s.Alleles[:0], bases[own:own+1])
	for i, base := range []byte(bases) {
		if i != own && codes[base] > 0 {
			codes[base], s.Alleles = int8(len(s.Alleles)), append(s.Alleles, bases[i:i+1])
		}
	}
	codes[bases[own]], codes[noCall], codes[deleted] = 0, NoCall, NoCall
	for id := range s.codes {
		s.codes[id] = codes[s.cols.row(int32(id))[column]]
	}
	s.deal()
}

// gap makes the site of one of a panel's variants, if a genome has it.
func (s *siteMaker) gap(panel int, number int32) (had bool) {
	t := s.panels[panel]
	e := t.variants[number]
	reach := s.reach(e, s.Records[t.record].to)
	for id := range t.haplotypes {
		switch h := &t.haplotypes[id]; {
		case slices.Contains(h.variants, number):
			s.codes[id], had = 1, had || s.cols.counts[id] > 0
		case t.plain(h, reach):
			s.codes[id] = 0
		default:
			s.codes[id] = NoCall
		}
	}
	if !had {
		return false
	}
	own := string(s.letters[e.At-1 : e.End()])
	s.Alleles = append(s.Alleles[:0], own, own[:1]+e.Bases)
	s.deal()
	for _, next := range s.panels[panel+1:] {
		if next.core.from >= reach.to {
			break
		}
		s.next = s.assign(s.next, next)
		for genome, id := range s.next {
			if s.Calls[genome] == 0 && !next.plain(&next.haplotypes[id], reach) {
				s.Calls[genome] = NoCall
			}
		}
	}
	return true
}

// reach returns the bases that tell whether a genome has a gap: all where it could lie, and one on each side.
func (c *Comparison) reach(e align.Edit, end int32) span {
	unit, to := e.Bases, e.End()
	if e.Kind == align.Deletion {
		unit = string(c.letters[e.At:to])
	}
	for i := 0; to < end && c.letters[to] == unit[i%len(unit)]; i++ {
		to++
	}
	return span{e.At - 1, min(to+1, end)}
}

// plain reports whether a haplotype is called throughout a span, and has no gap within it.
func (t *panel) plain(h *haplotype, s span) bool {
	return len(h.blanks.meeting(s)) == 0 && !slices.ContainsFunc(h.variants, func(i int32) bool {
		e := &t.variants[i]
		return e.IsGap() && e.At < s.to && e.End() > s.from
	})
}
