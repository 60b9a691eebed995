package locate

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// MaxMismatches is the most that a [Hit] can tell.
const MaxMismatches = 1<<mismatchBits - 1

// ErrVague refuses a pattern whose rows would say nothing.
var ErrVague = errors.New("it would match nearly everywhere")

// A Pattern is what to look for. Its memory is reused when it is set again.
type Pattern struct {
	length     int
	mismatches int
	exact      bool
	seeds      []search.Match // of an exact one: an occurrence for each strand and part that has any
	strands    []strand       // as given, then reverse-complemented; an exact one has them for a scan only
	both       [2]strand

	scan     bool    // reading the text is the cheapest way
	pieces   int     // without a scan, into how many pieces an inexact pattern is cut
	expected float64 // its occurrences in a random text

	swept         bool // a sweep gives its roots
	roots         []root
	expectedRoots float64
}

// A strand spells a pattern.
type strand struct {
	shift   uint
	symbols []byte   // packed, with 0 at the codes
	care    []byte   // packed: the lowest bit of each symbol that is no code
	codes   []code   // by offset
	fixed   seq.Span // where no mismatch is allowed
}

func (s *strand) isFixed(at int) bool { return s.fixed.From <= at && at < s.fixed.To }

// A code stands for a set of bases, each a bit. In another alphabet it stands for nothing.
type code struct {
	at    int
	bases uint8
}

var iupac = [256]uint8{
	'R': 0b0101, 'Y': 0b1010, 'S': 0b0110, 'W': 0b1001, 'K': 0b1100, 'M': 0b0011,
	'B': 0b1110, 'D': 0b1101, 'H': 0b1011, 'V': 0b0111, 'N': 0b1111,
}

// IsCode reports whether an upper-case letter is an IUPAC code for several bases.
func IsCode(letter byte) bool { return iupac[letter] != 0 }

// SetExact makes p the string that the seeds spell, which are all of one stretch
// of a query: one for each strand and part in which it occurs.
func (f *Finder) SetExact(p *Pattern, seeds []search.Match) {
	p.exact, p.seeds, p.mismatches, p.scan, p.expected, p.strands = true, seeds, 0, false, 0, nil
	p.swept, p.roots = false, nil
	if len(seeds) == 0 {
		return
	}
	if p.length = seeds[0].End - seeds[0].Start; p.length < f.Depth {
		f.planShort(p)
	}
}

// setInexact makes p a record of a batch, with its codes and so many mismatches.
func (f *Finder) setInexact(p *Pattern, b *seq.Batch, record, mismatches int) error {
	n := b.Records[record].Length
	if n == 0 || n > f.Store.Len() {
		f.SetExact(p, nil)
		return nil
	}
	p.exact, p.length, p.mismatches, p.swept, p.roots = false, n, mismatches, false, nil
	s := &p.both[0]
	s.reset(b.Alphabet.Shift(), n)
	if end := min(f.loaded.ExactEnd, n); end > 0 && mismatches > 0 {
		s.fixed = seq.Span{From: n - end, To: n}
	}
	for _, segment := range b.SegmentsOf(record) {
		packed.Copy(s.symbols, segment.Offset<<s.shift, b.Packed, segment.Start<<s.shift, segment.Len<<s.shift)
	}
	for _, run := range b.RunsOf(record) {
		for at := run.Offset; run.Kind == seq.Other && at < run.Offset+run.Len; at++ {
			if s.codes = append(s.codes, code{at: at}); b.Alphabet == seq.DNA {
				s.codes[len(s.codes)-1].bases = iupac[run.Symbol]
			}
		}
	}
	f.completeStrands(p)
	chance := s.chance(0, n, mismatches, f.alphabetSize(), nil)
	if chance > 0.5 {
		return fmt.Errorf("%w: at %.0f%% of the places in random sequence, and the limit is 50%%", ErrVague, 100*chance)
	}
	f.planInexact(p, chance)
	return nil
}

// spell gives an exact pattern its strands, from the text at a seed.
func (f *Finder) spell(p *Pattern) {
	seed := p.seeds[0]
	number, pos := f.Store.PartAt(seed.Pos)
	s, text := &p.both[0], f.part(number).Text
	s.reset(text.Shift(), p.length)
	text.Pack(s.symbols, 0, pos, pos+p.length)
	if f.completeStrands(p); seed.Reverse {
		p.both[0], p.both[1] = p.both[1], p.both[0]
	}
}

// completeStrands takes the symbols and codes of the first strand, and fills in the rest.
func (f *Finder) completeStrands(p *Pattern) {
	s, other := &p.both[0], &p.both[1]
	if p.strands = p.both[:1]; !f.forward && f.Store.Alphabet() == seq.DNA {
		p.strands = p.both[:]
		other.reset(s.shift, p.length)
		other.fixed = seq.Span{To: s.fixed.To - s.fixed.From}
		packed.CopyMirrored(other.symbols, 0, s.symbols, p.length<<s.shift, p.length<<s.shift)
		for _, c := range slices.Backward(s.codes) {
			other.codes = append(other.codes, code{p.length - 1 - c.at, bits.Reverse8(c.bases) >> 4})
		}
	}
	for _, s := range p.strands {
		for i := range s.care {
			s.care[i] = byte(lowest(s.shift))
		}
		for _, c := range s.codes {
			bit := c.at << s.shift
			s.care[packed.Byte(bit)] &^= 1 << (bit & 7)
			s.symbols[packed.Byte(bit)] &^= byte(packed.Low(1<<s.shift)) << (bit & 7)
		}
	}
}

func (s *strand) reset(shift uint, n int) {
	size := packed.Size(n << shift)
	s.shift, s.codes, s.fixed = shift, s.codes[:0], seq.Span{}
	s.symbols, s.care = slices.Grow(s.symbols[:0], size)[:size], slices.Grow(s.care[:0], size)[:size]
	clear(s.symbols)
}

// lowest returns the lowest bit of each symbol in a word.
func lowest(shift uint) uint64 {
	if shift == 1 {
		return 0x5555555555555555
	}
	return 0x0101010101010101
}

// nonzero sets the lowest bit of each symbol of x that is not 0. Its other bits mean nothing.
func nonzero(x uint64, shift uint) uint64 {
	if shift > 1 {
		x |= x >> 4
		x |= x >> 2
	}
	return x | x>>1
}

func (s *strand) symbol(at int) uint64 {
	return packed.From(s.symbols, at<<s.shift) & packed.Low(1<<s.shift)
}

// codesFrom returns the codes from an offset on.
func (s *strand) codesFrom(at int) []code {
	if at == 0 {
		return s.codes
	}
	return s.codes[sort.Search(len(s.codes), func(i int) bool { return s.codes[i].at >= at }):]
}

// distance counts the mismatches between the pattern's [from, to) and a text in
// which the pattern starts at symbol start. It may stop once they exceed most, as
// a single one does where the pattern is fixed.
func (s *strand) distance(text []byte, start, from, to, most int) int {
	if from, to := max(from, s.fixed.From), min(to, s.fixed.To); from < to && s.differences(text, start, from, to, 0) > 0 {
		return most + 1
	}
	return s.differences(text, start, from, to, most)
}

func (s *strand) differences(text []byte, start, from, to, most int) (n int) {
	shift := s.shift & 3
	for bit := from << shift; bit < to<<shift && n <= most; bit += packed.WordBits {
		differ := nonzero(packed.From(text, start<<shift+bit)^packed.From(s.symbols, bit), shift)
		n += bits.OnesCount64(differ & packed.From(s.care, bit) & packed.Low(min(to<<shift-bit, packed.WordBits)))
	}
	for _, c := range s.codesFrom(from) {
		if c.at >= to || n > most {
			break
		}
		n += int(^c.bases >> (packed.From(text, (start+c.at)<<shift) & 3) & 1)
	}
	return n
}

// chance returns the share of all strings over so many letters that match the
// pattern's [from, to) with at most so many mismatches. It fills prefixes, if that
// is not nil, with the same for each length from 1.
func (s *strand) chance(from, to, mismatches int, letters float64, prefixes []float64) (sum float64) {
	var room [MaxMismatches + 1]float64
	shares, codes := room[:mismatches+1], s.codesFrom(from) // by their mismatches so far
	shares[0], sum = 1, 1
	for at := from; at < to && sum > 1e-30; at++ {
		match := 1 / letters
		if len(codes) > 0 && codes[0].at == at {
			match, codes = match*float64(bits.OnesCount8(codes[0].bases)), codes[1:]
		}
		fewer, miss := 0.0, 1-match
		if sum = 0; s.isFixed(at) {
			miss = 0
		}
		for k, share := range shares {
			shares[k], fewer = share*match+fewer*miss, share
			sum += shares[k]
		}
		if prefixes != nil {
			prefixes[at-from] = sum
		}
	}
	return sum
}
