package search

import (
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/sarray"
)

const (
	// guessRounds bounds the places of a record that are tried.
	guessRounds = 16
	// mostMisses is how many tiles the likelier strand may lack before a record is left to the full search.
	mostMisses = 2
)

// A guess looks for any match in a record's longest segment, and may miss it.
//
// Most positions of the first copy of a sequence are entries. So the key that ends at
// an arbitrary place of a read leads, more often than not, straight to the read's
// locus. That is one probe, where a search that misses nothing takes several. Each round
// tries one place, on the strand of which the filter has had more tiles so far.
type guess struct {
	record int
	starts [2]int // of each strand, in the query
	length int
	at     int      // the end of the next tile, counted from either start
	misses [2]int32 // tiles that were absent
	round  int
}

// A guesser holds the memory for guesses.
type guesser struct {
	open     []guess
	tileBits [2 * lanes]uint64
	hints    [2 * lanes]int
	probes   [lanes]sarray.Probe
	tries    [lanes]try
	places   [lanes]int
	seeker   rlz.Seeker
}

// A try is a place of the query, and the strand of a segment that holds it.
type try struct {
	guess int
	span
	at int
}

// guessAll marks most of the records that have a match in a part.
func (s *Searcher) guessAll(p *part.Part, b *seq.Batch, minLen int, matched []bool) {
	tile, key := p.Filter.Tile(), (p.Array.KeyBits()-1)>>p.Text.Shift()+1
	first := max(tile, key)
	if tile == 0 || minLen < first {
		return
	}
	if s.guesser == nil {
		s.guesser = new(guesser)
	}
	g, twoStrands := s.guesser, s.twoStrands(b)
	g.open = g.open[:0]
	for record := 0; record < len(b.Records) || len(g.open) > 0; {
		for ; record < len(b.Records) && len(g.open) < lanes; record++ {
			var x span
			for _, segment := range b.SegmentsOf(record) {
				if segment.Len > x.end-x.start {
					x = spanOf(segment)
				}
			}
			if matched[record] || x.end-x.start < minLen {
				continue
			}
			next := guess{record: record, starts: [2]int{x.start, x.start}, length: x.end - x.start, at: first}
			if twoStrands {
				next.starts[1] = s.mirror(x).start
			} else {
				next.misses[1] = guessRounds
			}
			g.open = append(g.open, next)
		}
		n := g.probe(p, s.query, g.choose(p, s.query))
		for i, c := range g.seeker.Seek(p.Text, g.places[:n]) {
			t := &g.tries[i]
			shared, _ := p.Text.MatchThrough(c, g.places[i], s.query, t.at, min(t.at-t.start, minLen))
			if shared < minLen {
				shared += p.Text.MatchAfter(c, g.places[i], s.query, t.at, min(t.end-t.at, minLen-shared))
			}
			matched[g.open[t.guess].record] = shared == minLen
		}
		g.advance(first, matched)
	}
}

// choose asks the filter for the next tile of each strand. It makes a try where the
// likelier strand has that tile, and counts them.
func (g *guesser) choose(p *part.Part, query []byte) (n int) {
	f, shift := p.Filter, p.Text.Shift()&3
	for i := range g.open {
		for k, start := range g.open[i].starts {
			g.hints[2*i+k], g.tileBits[2*i+k] = f.Locate(packed.From(query, (start+g.open[i].at-f.Tile())<<shift))
		}
	}
	f.Prefetch(g.hints[:2*len(g.open)])
	for i := range g.open {
		o := &g.open[i]
		absent := [2]int{f.Absent(g.hints[2*i], g.tileBits[2*i]), f.Absent(g.hints[2*i+1], g.tileBits[2*i+1])}
		o.misses[0] += int32(absent[0])
		o.misses[1] += int32(absent[1])
		// A tie, as where the text has both strands, is broken only after the first round.
		lead := int(o.misses[1] - o.misses[0])
		strand := uint(lead) >> 63
		start := o.starts[strand]
		g.tries[n] = try{i, span{start, start + o.length}, start + o.at}
		n += (1 - absent[strand]) & int(uint((lead|-lead)|-o.round)>>63)
	}
	return n
}

// probe keeps those of n tries whose keys some entry has, and sets their places.
func (g *guesser) probe(p *part.Part, query []byte, n int) (kept int) {
	for i, t := range g.tries[:n] {
		g.probes[i] = sarray.Probe{Word: packed.Before(query, t.at<<(p.Text.Shift()&3)), Bits: p.Array.KeyBits()}
	}
	p.Array.Narrow(g.probes[:n], g.hints[:])
	for i := range g.probes[:n] {
		lo, hi := g.probes[i].Lo, g.probes[i].Hi
		g.tries[kept], g.places[kept] = g.tries[i], p.Array.Position((lo+hi)>>1)
		kept += int(uint(lo-hi) >> 63)
	}
	return kept
}

// advance moves each guess on by a step, and drops those that are settled or hopeless.
func (g *guesser) advance(step int, matched []bool) {
	n := 0
	for i := range g.open {
		o := &g.open[i]
		if o.round++; matched[o.record] || min(o.misses[0], o.misses[1]) > mostMisses || o.round == guessRounds {
			continue
		}
		if o.at += step; o.at > o.length { // round again, a little further on
			o.at = min(step+o.round, o.length)
		}
		g.open[n] = *o
		n++
	}
	g.open = g.open[:n]
}
