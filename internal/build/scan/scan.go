// Package scan is Weiner's right-to-left construction without the suffix tree.
//
// The head of a suffix is its longest prefix that was seen before. Weiner's
// algorithm moves from one suffix to the next longer one and keeps the head.
// Where the head cannot take in the new symbol, the old head is a new branching:
// it goes on with one symbol here, and with another at its source, the place where
// it was seen. These two extensions are marked. The supermaximal extensions are the
// marks that no other mark ends with, which package marks finds afterwards.
//
// All that the rule needs from a tree is the head and one place where it was
// seen. A sample of the suffixes gives both. Each suffix in it is called a sample
// too, and a lookup in it is a probe. It has two tiers:
//
//   - A shallow head is shorter than a key (20 bases). The [trie] has one sample
//     for each distinct key, so it answers alone: no step reads the text at its
//     source or depends on the step before, so a whole [tract] is probed at once.
//   - A deep head grows by comparing the text with its source. Where they part,
//     the [tree] is probed for another source. It holds the suffixes on both sides
//     of each such parting, which is enough: see [Scanner.deepStep].
//
// A sparse scan has another rule for shallow heads, which is in sparse.go.
package scan

import (
	"cmp"
	"context"
	"math"

	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/rlz"
)

// Limits are the sizes of the sample's structures. Tests lower them.
type Limits struct {
	KeyBits   int // the most bits in a key of the trie
	BaseBits  int // the most leading bits of a key that a leaf leaves out, since its place implies them
	LeafQuads int // a trie leaf holds at most four times this many samples; 1 to 4
	Tract     int // the most suffixes that go through the trie together; at most 60,000
	NodeSize  int // samples in a tree node: odd, 3 to nodeCapacity
	MostGap   int // the cap on a gap, the symbols that two neighbours in the tree share
	LinkSteps int // a probe that takes this many steps is remembered as a link
	Phrased   int // the tree may forget its samples' phrases once it has more samples than this
}

// DefaultLimits returns the sizes for real data.
func DefaultLimits() Limits {
	return Limits{KeyBits: 40, BaseBits: 16, LeafQuads: 4, Tract: 1 << 15, NodeSize: nodeCapacity, MostGap: math.MaxUint32, LinkSteps: 32, Phrased: 1 << 22}
}

// MarksAtOnce is the room that the scan needs on a pile: two marks for each of a
// run of shallow steps, and for a segment's last step.
const MarksAtOnce = 2*stepsAtOnce + 4

const stepsAtOnce = 128

// A head is a prefix of some suffix, and a place where it was seen before.
type head struct {
	length int
	source int
	// If the head is shallow, these are the suffix's key and the source's.
	key, sourceKey uint64
}

// A Scanner takes segments one by one and puts marks on a pile. Each deep head
// that stops growing is a copy.
type Scanner struct {
	spelling
	text    rlz.Comparer
	grower  rlz.Comparer // for growing heads, which reads each symbol once
	limits  Limits
	threads int
	rule    syncmer.Rule // of a sparse scan
	trie    trie
	table   table
	tree    tree
	links   links
	tract   tract
	ahead   tract
	filled  chan error // says that ahead is filled; nil if it is not being filled
	filler  filler
	pile    *marks.Pile
	copies  *copies.Builder
	census  Census
	probes  int

	branchings [stepsAtOnce]branching

	lo, hi int // the segment in hand
	step   int // its growth row
	passed int // in a sparse scan, the nearest syncmer to the right, while the head is not long
}

// New returns a scanner with an empty sample. It must be freed. Given a rule, it scans sparsely.
func New(a seq.Alphabet, rule syncmer.Rule, limits Limits, threads int, pile *marks.Pile, c *copies.Builder) (*Scanner, error) {
	s := &Scanner{spelling: newSpelling(a, limits), rule: rule, limits: limits, threads: threads, pile: pile, copies: c}
	s.text.Repeats = new(rlz.Repeats)
	s.tree.init(&s.text, limits)
	if s.sparse() {
		s.depth, s.census.depth, pile.Sparse = rule.Length, rule.Length, true
		return s, s.table.init(rule)
	}
	s.census.depth = s.depth
	return s, s.trie.init(&s.spelling, limits.LeafQuads)
}

// Free gives the sample's memory back.
func (s *Scanner) Free() {
	s.trie.free()
	s.table.slots.Free()
	s.tree.free()
	s.links, s.tract, s.ahead = nil, tract{}, tract{}
}

// Bytes returns the memory that the sample takes, with room for its next growth.
func (s *Scanner) Bytes() int {
	shallow := s.trie.bytes
	if s.sparse() {
		shallow = s.table.bytes
	}
	return shallow() + s.tree.bytes() + s.links.bytes() + 32*len(s.census.Stretches)
}

// Work returns the probes made and the phrases, words and nodes read.
func (s *Scanner) Work() int { return s.probes + s.filler.probes + s.text.Steps + s.grower.Steps }

// Census returns what the scan learned of the text's short substrings.
func (s *Scanner) Census() *Census { return &s.census }

// Segment scans text[lo:hi), a segment that follows all those scanned before.
func (s *Scanner) Segment(ctx context.Context, text *rlz.Text, lo, hi, step int) error {
	s.text.Text, s.grower.Text, s.lo, s.hi, s.step = text, text, lo, hi, step
	s.tract.from, s.tract.to, s.tract.fresh, s.passed = 0, 0, 0, none
	// With far fewer phrases than samples, the text's directory stays in the cache, and the tree
	// gains little by remembering each sample's phrase.
	if samples := s.tree.samples; samples > s.limits.Phrased && samples-s.limits.Phrased > 4*int(rlz.SpotAt(text.Seek(lo), lo).Phrase) {
		s.tree.forgetPhrases()
	}
	p, h := s.knownEnd()
	var err error
	for p > lo && err == nil {
		p, h, err = s.steps(p, h)
		err = cmp.Or(err, s.tree.err, ctx.Err())
	}
	if err := cmp.Or(err, s.takeAhead()); err != nil {
		return err
	}
	if s.sparse() && h.length == 0 {
		s.markOpening(lo)
	} else {
		s.branch(p, h)
	}
	return cmp.Or(s.tree.err, s.copies.Err())
}

// knownEnd returns the suffix at which the scan of a segment starts, and its head. It skips the
// segment's last key if that was seen before, as in most draft genomes: the head would take in
// each of the key's symbols, and nothing would be marked.
func (s *Scanner) knownEnd() (int, head) {
	if p := s.hi - s.depth; p >= s.lo && s.lo > 0 && !s.sparse() {
		word, _ := s.text.WordFrom(p)
		if h := s.lookUp(s.keyOf(word)); h.length > 0 {
			s.census.countEnd()
			return p, h
		}
	}
	return s.hi, head{}
}

// steps moves left from suffix p, whose head is h, by a symbol or more.
func (s *Scanner) steps(p int, h head) (int, head, error) {
	if err := s.pile.MakeRoom(MarksAtOnce); err != nil {
		return p, h, err
	}
	if h.length >= s.depth {
		return s.deepStep(p, h)
	}
	held, err := s.reach(p - 1)
	if !held && err == nil {
		err = s.advance(p)
	}
	switch {
	case err != nil:
	case s.sparse():
		p, h = s.sparseSteps(p)
	case s.narrow():
		p, h = p-1, s.shallowStep(p, h)
	default:
		p, h = s.shallowSteps(p, h)
	}
	return p, h, err
}

// branch marks the extensions of the head of suffix p, which is a new branching.
func (s *Scanner) branch(p int, h head) {
	var below search
	sampled := false
	if h.length >= s.depth {
		s.copies.Add(copies.Copy{At: p, Length: h.length, Source: h.source})
		if _, sampled = s.text.SeekWithin(h.source, -1); sampled {
			s.tree.begin(&below, h.source-1, h.length+1)
			s.tree.descend(&below, 0) // its leaf arrives while the marks are made
		}
	}
	if p+h.length < s.hi {
		s.mark(s.text.Seek(p+h.length), p+h.length, h.length+1)
	}
	if h.length == 0 {
		return
	}
	if c, ok := s.text.SeekWithin(h.source+h.length-1, 1); ok {
		s.mark(c, h.source+h.length, h.length+1)
	}
	if sampled {
		s.tree.finish(&below)
	}
}

// mark records the extension of the given length that ends at last, which c holds.
func (s *Scanner) mark(c rlz.Cursor, last, length int) {
	word, _ := s.text.WordThrough(c, last)
	s.pile.Add(word&packed.High(min(length<<s.shift, marks.KeyBits)), length, last, s.step)
}
