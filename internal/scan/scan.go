// Package scan is Weiner's right-to-left construction without the suffix tree.
//
// The head of a suffix is its longest prefix that was seen before. Weiner's
// algorithm moves from one suffix to the next longer one and keeps the head.
// Where the head cannot take in the new symbol, the old head is a new branching,
// and its two extensions are marked. The supermaximal extensions are the marks
// that no other mark ends with, which package marks finds afterwards.
//
// All that the rule needs from a tree is the head and one place where it was
// seen. A sample of the suffixes gives that, in two tiers:
//
//   - A shallow head is shorter than a key (20 bases). The [trie] has one sample
//     for each distinct key, so it answers alone: no step reads the text at its
//     source or depends on the step before, and all can be prefetched.
//   - A deep head grows by comparing the text with its source. Where they part,
//     the [tree] is probed for another source. It holds the suffixes on both sides
//     of each such parting, which is enough: see [Scanner.deepStep].
package scan

import (
	"cmp"
	"context"
	"math/bits"

	"github.com/sxindex/sx/internal/marks"
	"github.com/sxindex/sx/internal/packed"
	"github.com/sxindex/sx/internal/rlz"
	"github.com/sxindex/sx/internal/seq"
)

// Limits are the sizes of the sample's structures. Tests lower them.
type Limits struct {
	KeyBits   int // of a trie key: whole symbols, at most BaseBits+24
	BaseBits  int // the bits of a key that its place in the trie implies: whole symbols
	LeafQuads int // a trie leaf holds at most four times this many samples; 1 to 4
	NodeSize  int // samples in a tree node: odd, 3 to nodeCapacity
	LinkSteps int // a probe that takes this many steps is remembered as a link
}

// DefaultLimits returns the sizes for real data.
func DefaultLimits() Limits {
	return Limits{KeyBits: 40, BaseBits: 16, LeafQuads: 4, NodeSize: nodeCapacity, LinkSteps: 32}
}

// MarksAtOnce is the room that the scan needs on a pile: two marks for each step
// of a window, and for a segment's last.
const MarksAtOnce = 2*maxWindow + 4

// A head is a prefix of some suffix, and a place where it was seen before.
type head struct {
	length int
	source int
}

// A Scanner takes segments one by one and puts marks on a pile.
type Scanner struct {
	text   rlz.Comparer
	shift  uint
	depth  int // symbols in a key
	trie   trie
	tree   tree
	links  links
	window window
	pile   *marks.Pile
	census Census
	probes int

	lo, hi int // the segment in hand
	step   int // its growth row
}

// New returns a scanner with an empty sample. It must be freed.
func New(a seq.Alphabet, limits Limits, pile *marks.Pile) (*Scanner, error) {
	s := &Scanner{shift: a.Shift(), depth: limits.KeyBits >> a.Shift(), pile: pile}
	s.tree.init(&s.text, limits)
	s.links.least = limits.LinkSteps
	s.census.depth = s.depth
	return s, s.trie.init(a.Shift(), limits)
}

// Free gives the sample's memory back.
func (s *Scanner) Free() {
	s.trie.free()
	s.tree.free()
	s.links.known = nil
}

// Bytes returns the memory that the sample takes, with room for its next growth.
func (s *Scanner) Bytes() int {
	return s.trie.bytes() + s.tree.bytes() + s.links.bytes() + 32*len(s.census.Stretches)
}

// Work returns the probes made and the phrases, words and nodes read.
func (s *Scanner) Work() int { return s.probes + s.text.Steps }

// Census returns what the scan learned of the text's short substrings.
func (s *Scanner) Census() *Census { return &s.census }

// Segment scans text[lo:hi), a segment that follows all those scanned before.
func (s *Scanner) Segment(ctx context.Context, text *rlz.Text, lo, hi, step int) error {
	s.text.Text, s.lo, s.hi, s.step = text, lo, hi, step
	s.window.reset()
	s.trie.lastFound = 0
	p, h := hi, head{}
	for p > lo {
		if err := s.pile.MakeRoom(MarksAtOnce); err != nil {
			return err
		}
		if h.length < s.depth {
			p, h = s.shallowSteps(p, h)
		} else {
			p, h = s.deepStep(p, h)
		}
		if err := cmp.Or(s.trie.err, s.tree.err, ctx.Err()); err != nil {
			return err
		}
	}
	s.branch(p, h)
	return s.tree.err
}

// shallowSteps moves left from p while the head is shallow and the window lasts.
// Both marks of a branching are written at every step and kept only if it is one,
// which is as likely as not, and so is not worth a jump.
func (s *Scanner) shallowSteps(p int, h head) (int, head) {
	keys := s.keysBefore(p)
	key, sourceKey := s.window.keyAt(p), s.trie.lastFound
	out, n, start := s.pile.Room(), 0, p
	shift := s.shift & 3
	for i := len(keys) - 1; i >= 0 && h.length < s.depth; i-- {
		next, nextKey := s.trie.probe(keys[i], p-1)
		s.census.heads[next.length&63]++

		width := (h.length + 1) << shift
		branches := (next.length - h.length - 1) >> 63 & 1
		out[n] = marks.New(packed.Reverse(key, s.shift)<<((64-width)&63), h.length+1, p+h.length, s.step)
		n += branches & holds(key, width)
		out[n] = marks.New(packed.Reverse(sourceKey, s.shift)<<((64-width)&63), h.length+1, h.source+h.length, s.step)
		n += branches & holds(sourceKey, width)

		p, h, key, sourceKey = p-1, next, keys[i], nextKey
	}
	s.pile.Took(n)
	s.trie.lastFound = sourceKey
	s.probes += start - p
	s.census.add(p, min(start+s.depth-1, s.hi))
	return p, h
}

// holds returns 1 if a key has at least width bits of symbols, else 0.
func holds(key uint64, width int) int { return (width - 1 - keyBits(key)) >> 63 & 1 }

// keyBits returns how many bits of a key are symbols.
//
// A key is the start of a suffix, its first symbol highest, and then a 1 bit.
// That bit comes early if the segment ends, so a key tells its own length. The
// key 0 is no suffix at all.
func keyBits(key uint64) int { return 63 - bits.TrailingZeros64(key) }

// makeKey returns the key of the first n bits of symbols.
func makeKey(symbols uint64, n int) uint64 { return symbols&packed.High(n) | 1<<((63-n)&63) }

// sharedBits returns how many bits of symbols two keys have in common.
func sharedBits(a, b uint64) int { return min(bits.LeadingZeros64(a^b), keyBits(a), keyBits(b)) }

// deepStep lets the head grow to the left as far as its source agrees, then
// moves one symbol further.
//
// Why the probe is exact: say the head is x, the new symbol c, and the longest
// prefix of cx that was seen is cy. Then y has been seen after c and, at the
// source, after something else. At the step at which that first became true,
// the head began with y and did not extend, and the suffixes one to the left of
// it and of its source both joined the sample. One of them begins with cy.
func (s *Scanner) deepStep(p int, h head) (int, head) {
	grown, _ := s.text.Before(p, h.source, p-s.lo)
	p, h = p-grown, head{h.length + grown, h.source - grown}
	if p > s.lo {
		next := s.extend(p, h)
		if next.length <= h.length {
			s.branch(p, h)
		}
		return p - 1, next
	}
	return p, h
}

// branch marks the extensions of the head of suffix p, which is a new branching.
func (s *Scanner) branch(p int, h head) {
	if p+h.length < s.hi {
		s.mark(s.text.Seek(p+h.length), p+h.length, h.length+1)
	}
	if h.length == 0 {
		return
	}
	if c, ok := s.text.SeekWithin(h.source+h.length-1, 1); ok {
		s.mark(c, h.source+h.length, h.length+1)
	}
	if h.length < s.depth {
		return
	}
	if _, ok := s.text.SeekWithin(h.source, -1); ok {
		found := s.trie.lastFound
		s.probe(h.source-1, h.length+1)
		s.trie.lastFound = found
	}
}

// mark records the extension of the given length that ends at last, which c holds.
func (s *Scanner) mark(c rlz.Cursor, last, length int) {
	word, _ := s.text.WordThrough(c, last)
	s.pile.Add(word&packed.High(min(length<<s.shift, marks.KeyBits)), length, last, s.step)
}

// probe returns the sample that shares the longest prefix with suffix q, counted
// up to want, which is more than a key. If that is less, q joins the sample.
func (s *Scanner) probe(q, want int) head {
	s.probes++
	word, n := s.text.WordFrom(q)
	word = packed.Reverse(word, s.shift)
	best, key := s.trie.probe(makeKey(word, min(n, s.depth<<s.shift)), q)
	s.trie.lastFound = key
	if best.length < s.depth {
		s.census.heads[best.length]++
		s.census.add(q, q+s.depth)
		return best
	}
	if best.source == q {
		return head{want, q}
	}
	more, _ := s.text.After(q+s.depth-1, best.source+s.depth-1, want-s.depth)
	if best.length += more; best.length == want {
		return best
	}
	if other := s.tree.probe(makeKey(word, n), q, want); other.length > best.length {
		return other
	}
	return best
}
