package search

import (
	"math/bits"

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
// Most positions of new sequence are entries. So the key that ends at an arbitrary
// place of a read leads, more often than not, straight to where the read occurs.
// That is one probe, where a search that misses nothing takes several. Each round
// tries one place, on the strand that has lacked fewer tiles in the filter so far.
type guess struct {
	record  int
	starts  [2]int // of each strand, in the query
	length  int
	at      int    // the end of the next tile, counted from either start
	misses  [2]int // tiles that were absent
	round   int
	strands int
}

// A guesser holds the memory for guesses.
type guesser struct {
	guesses  [lanes]guess
	open     queue
	idle     queue
	tileBits [2 * lanes]uint64
	hints    [2 * lanes]int
	probes   [lanes]sarray.Probe
	tries    [lanes]try
	places   [lanes]int
	seeker   rlz.Seeker
}

// A try is the next place of a guess, on one strand.
type try struct {
	guess, strand uint8
}

// guessAll marks most of the records that have a match in a part.
func (s *Searcher) guessAll(p *part.Part, b *seq.Batch, minLen int, matched []bool) {
	first, choose := max(p.Filter.Tile(), p.KeySymbols()), (*guesser).choose
	if p.Syncmers != nil {
		first, choose = max(p.Span(), first), (*guesser).chooseSyncmer
	} else if p.Filter.Tile() == 0 {
		return
	}
	if minLen < first {
		return
	}
	if s.guesser == nil {
		s.guesser = new(guesser)
	}
	g, twoStrands := s.guesser, s.twoStrands(b)
	g.open.n, g.idle.n = 0, 0
	for id := range lanes {
		g.idle.push(uint8(id))
	}
	for record := 0; record < len(b.Records) || g.open.n > 0; {
		for ; record < len(b.Records) && g.idle.n > 0; record++ {
			x := longestSegment(b, record)
			if matched[record] || x.end-x.start < minLen {
				continue
			}
			g.idle.n--
			id := g.idle.ids[uint8(g.idle.n)]
			o := &g.guesses[id]
			o.record, o.length, o.at, o.round = record, x.end-x.start, first, 0
			o.starts[0], o.starts[1], o.misses[0], o.misses[1] = x.start, s.mirror(x).start, 0, 0
			if o.strands = 2; !twoStrands {
				o.strands = 1
				o.starts[1], o.misses[1] = x.start, guessRounds
			}
			g.open.push(id)
		}
		n := g.probe(p, s.query, choose(g, p, s.query))
		for i, c := range g.seeker.Seek(p.Text, g.places[:n]) {
			o := &g.guesses[g.tries[i].guess]
			at := o.starts[g.tries[i].strand&1] + o.at
			shared, _ := p.Text.MatchThrough(c, g.places[i], s.query, at, min(o.at, minLen))
			if shared < minLen {
				shared += p.Text.MatchAfter(c, g.places[i], s.query, at, min(o.length-o.at, minLen-shared))
			}
			if matched[o.record] = shared == minLen; shared == minLen {
				o.round = guessRounds
			}
		}
		g.advance(first)
	}
}

func longestSegment(b *seq.Batch, record int) (x span) {
	for _, segment := range b.SegmentsOf(record) {
		if segment.Len > x.end-x.start {
			x = spanOf(segment)
		}
	}
	return x
}

// choose asks the filter for the next tile of each strand of each open guess. It makes a try
// where the likelier strand has its tile, and returns the number of tries.
func (g *guesser) choose(p *part.Part, query []byte) (n int) {
	f, shift, open := *p.Filter, p.Text.Shift()&3, g.open.ids[:g.open.n]
	for i, id := range open {
		o, k := &g.guesses[id], 2*int(uint8(i))
		forward, other := packed.From(query, (o.starts[0]+o.at-f.Tile())<<shift), packed.From(query, (o.starts[1]+o.at-f.Tile())<<shift)
		g.hints[k], g.tileBits[k] = f.Locate(forward)
		g.hints[k+1], g.tileBits[k+1] = f.Locate(other)
	}
	f.Prefetch(g.hints[:2*len(open)])
	for i, id := range open {
		o, k := &g.guesses[id], 2*int(uint8(i))
		forward, other := f.Absent(g.hints[k], g.tileBits[k]), f.Absent(g.hints[k+1], g.tileBits[k+1])
		// A tie, as where the text has both strands, is broken only after the first round.
		lead, round := o.misses[1]+other-o.misses[0]-forward, o.round
		o.misses[0] += forward
		o.misses[1] += other
		g.tries[uint8(n)] = try{id, uint8(uint(lead) >> 63)}
		absent := forward ^ (forward^other)&(lead>>63)
		n += (1 - absent) & int(uint(lead|-lead|-round)>>63)
	}
	return n
}

// chooseSyncmer is choose for a sparse part, where an entry ends with each syncmer. It takes the
// next syncmer of the record, and the filter tells which strand has that.
func (g *guesser) chooseSyncmer(p *part.Part, query []byte) (n int) {
	f, open := p.Syncmers, g.open.ids[:g.open.n]
	for i, id := range open {
		o := &g.guesses[id]
		// Far from the record's ends, an error on one side leaves room on the other.
		from := (o.length/2 + o.round*f.Span()) % (o.length - f.Span() + 1)
		o.at = from + bits.TrailingZeros64(f.Starts(query, o.starts[0]+from, f.Gap()))
		g.hints[i], g.tileBits[i] = f.Locate(packed.From(query, 2*(o.starts[0]+o.at)))
	}
	f.Prefetch(g.hints[:len(open)])
	for i, id := range open {
		o := &g.guesses[id]
		forward, other := f.Absent(g.hints[i], g.tileBits[i])
		strand := int(forward) & (o.strands - 1)
		absent := int(forward ^ (forward^other)&-uint64(strand))
		o.at = [2]int{o.at + f.Length, o.length - o.at}[strand&1]
		o.misses[0], o.misses[1] = o.misses[0]+absent, o.misses[1]+absent
		g.tries[uint8(n)] = try{id, uint8(strand)}
		n += 1 - absent
	}
	return n
}

// probe keeps those of n tries whose keys some entry has, and sets their places.
func (g *guesser) probe(p *part.Part, query []byte, n int) (kept int) {
	shift, keyBits := p.Text.Shift()&3, p.Array.KeyBits()
	for i, t := range g.tries[:n] {
		o := &g.guesses[t.guess]
		g.probes[i].Word, g.probes[i].Bits = packed.Before(query, (o.starts[t.strand&1]+o.at)<<shift), keyBits
	}
	p.Array.Guess(g.probes[:n], g.places[:], g.hints[:])
	for i, place := range g.places[:n] {
		g.tries[uint8(kept)], g.places[uint8(kept)] = g.tries[i], place
		kept += 1 + place>>63
	}
	return kept
}

// advance moves each guess on by a step, and drops those that are settled or hopeless.
// Which those are cannot be predicted, so masks stand in for jumps.
func (g *guesser) advance(step int) {
	kept, idle := 0, g.idle.n
	for _, id := range g.open.take() {
		o := &g.guesses[id]
		round, at := o.round+1, o.at+step
		if at > o.length { // round again, a little further on
			at = min(step+round, o.length)
		}
		over := ((mostMisses - min(o.misses[0], o.misses[1])) | (guessRounds - 1 - round)) >> 63
		o.round, o.at = round, at
		g.open.ids[uint8(kept)], g.idle.ids[uint8(idle)] = id, id
		kept, idle = kept+1+over, idle-over
	}
	g.open.n, g.idle.n = kept, idle
}
