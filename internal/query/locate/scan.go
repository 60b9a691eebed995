package locate

import (
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store"
)

const (
	// sieveMismatches is the most mismatches for which a sieve is faster than comparing at every start.
	sieveMismatches = 7
	// A sieve tests so many symbols at most.
	sieveSymbols = 32
)

// A scanner reads the text a chunk at a time. It gives occurrences in their final
// order, so it needs no memory for them however many they are.
type scanner struct {
	text    []byte
	sieves  [2][]test
	matcher [2]matcher
}

// A test asks whether a symbol of the text is one of two. A code of three bases
// or four has none.
type test struct {
	bit    int
	either [2]uint64 // each repeated through a word
}

// scan calls visit with the occurrences in the wanted genomes, in order.
func (f *Finder) scan(p *Pattern, visit func([]Hit) error) error {
	if p.exact {
		f.spell(p)
	}
	for i := range p.strands {
		f.scanner.sieves[i] = p.strands[i].appendTests(f.scanner.sieves[i][:0], p.length)
		if p.exact {
			f.scanner.matcher[i].reset(&p.strands[i], p.length)
		}
	}
	for from, to := 0, 0; from < f.Store.Len(); from = to {
		// A flipped record is taken whole, from its end. Any other is taken a segment at a time.
		first := f.Store.SegmentAt(from)
		for to = first.To; first.Flipped && to < f.Store.Len() && f.Store.SegmentAt(to).Record == first.Record; {
			to = f.Store.SegmentAt(to).To
		}
		for end := to; end > from && (f.Wanted == nil || f.Wanted[f.GenomeOf(first.Record)]); {
			segment := f.Store.SegmentAt(end - 1)
			segment.From, segment.To = max(segment.From, from), end // changes nothing unless the index is damaged
			if err := f.scanSegment(p, segment, visit); err != nil {
				return err
			}
			end = segment.From
		}
	}
	return nil
}

func (f *Finder) scanSegment(p *Pattern, segment store.Segment, visit func([]Hit) error) error {
	starts, chunk := segment.To-segment.From-p.length+1, max(f.Limits.Chunk, p.length)
	for done := 0; done < starts; done += chunk {
		from, n := segment.From+done, min(chunk, starts-done)
		if segment.Flipped {
			from = segment.From + starts - done - n
		}
		if err := f.Spend(f.ctx, n>>8); err != nil {
			return err
		}
		number, pos := f.Store.PartAt(from)
		text := f.part(number).Text
		size := packed.Size((n + p.length) << text.Shift())
		f.scanner.text = slices.Grow(f.scanner.text[:0], size)[:size]
		text.Pack(f.scanner.text, 0, pos, pos+n+p.length-1)
		if f.hits = f.scanner.appendHits(f.hits[:0], p, from, n); len(f.hits) == 0 {
			continue
		}
		if segment.Flipped {
			slices.Reverse(f.hits)
		}
		if err := visit(f.hits); err != nil {
			return err
		}
	}
	return nil
}

// appendHits appends the occurrences at the first n starts of the text, which is at position base.
func (sc *scanner) appendHits(hits []Hit, p *Pattern, base, n int) []Hit {
	shift := p.strands[0].shift & 3
	sc.matcher[0].forget()
	sc.matcher[1].forget()
	for bit := 0; bit < n<<shift; bit += packed.WordBits {
		starts := lowest(shift) & packed.Low(min(n<<shift-bit, packed.WordBits))
		var passed [2]uint64
		for i := range p.strands {
			passed[i] = sieve(sc.sieves[i], sc.text, bit, starts, shift, p.mismatches)
		}
		for either := passed[0] | passed[1]; either != 0; either &= either - 1 {
			at := (bit + bits.TrailingZeros64(either)) >> shift
			for i := range p.strands {
				switch {
				case passed[i]&either&-either == 0:
				case !p.exact:
					if k := p.strands[i].distance(sc.text, at, 0, p.length, p.mismatches); k <= p.mismatches {
						hits = append(hits, newHit(base+at, i == 1, k))
					}
				case p.length <= sieveSymbols || sc.matcher[i].matches(sc.text, at):
					hits = append(hits, newHit(base+at, i == 1, 0))
				}
			}
		}
	}
	return hits
}

func (s *strand) appendTests(tests []test, length int) []test {
	codes := s.codes
	for at := 0; at < length && len(tests) < sieveSymbols; at++ {
		first, second := s.symbol(at), s.symbol(at)
		if len(codes) > 0 && codes[0].at == at {
			bases := codes[0].bases
			if codes = codes[1:]; bits.OnesCount8(bases) != 2 {
				continue
			}
			first, second = uint64(bits.TrailingZeros8(bases)), uint64(bits.Len8(bases)-1)
		}
		tests = append(tests, test{at << s.shift, [2]uint64{first * lowest(s.shift), second * lowest(s.shift)}})
	}
	return tests
}

// sieve takes a word's worth of starts, a bit each, and returns those at which no
// more than so many tests fail.
func sieve(tests []test, text []byte, bit int, starts uint64, shift uint, mismatches int) uint64 {
	if mismatches > sieveMismatches {
		return starts
	}
	var failed [sieveMismatches]uint64 // failed[k] is where more than k have
	for i := 0; i < len(tests) && starts != 0; i++ {
		t := &tests[i]
		word := packed.From(text, bit+t.bit)
		fails := nonzero(word^t.either[0], shift) & nonzero(word^t.either[1], shift)
		for k := range failed[:mismatches] {
			failed[k], fails = failed[k]|fails, failed[k]&fails
		}
		starts &^= fails
	}
	return starts
}

// A matcher compares a long exact pattern with ascending starts, and reads each
// symbol of the text once, however periodic the two are: the Z algorithm.
type matcher struct {
	s        *strand
	shared   []int // what each suffix of the pattern shares with the whole
	from, to int   // the text's [from, to) is a prefix of the pattern
}

func (m *matcher) reset(s *strand, length int) {
	m.s, m.shared = s, slices.Grow(m.shared[:0], length)[:length]
	m.forget()
	m.shared[0] = length
	for at := 1; at < length; at++ {
		m.shared[at] = m.share(s.symbols, at, length-at)
	}
}

func (m *matcher) forget() { m.from, m.to = 0, 0 }

func (m *matcher) matches(text []byte, at int) bool {
	return m.share(text, at, len(m.shared)) == len(m.shared)
}

// share returns how many symbols of the text from at on, up to limit, begin the pattern.
func (m *matcher) share(text []byte, at, limit int) int {
	if at < m.to && m.shared[at-m.from] < m.to-at {
		return m.shared[at-m.from]
	}
	known, shift := max(m.to-at, 0), m.s.shift&3
	known += packed.EqualFrom(text, (at+known)<<shift, m.s.symbols, known<<shift, (limit-known)<<shift) >> shift
	m.from, m.to = at, at+known
	return known
}
