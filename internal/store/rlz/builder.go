package rlz

import (
	"errors"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// PositionBits bounds a text: it has fewer than 2^PositionBits symbols.
const PositionBits = 39

// Limits are the thresholds of the parse. Tests lower them.
type Limits struct {
	Phrase      int  // the longest phrase, in symbols
	BlockShift  uint // log2 of the positions under a directory entry, at first
	AnchorBits  int  // the length of an anchor, in bits
	AnchorRate  uint // log2 of the positions for each anchor
	AnchorSlots int  // if not 0, the anchors' table stops growing here, and anchors get rarer instead
	CopyBits    int  // the shortest copy that pays for leaving new sequence
	BreakBits   int  // less new sequence than this is only a break in a copy
	RejoinBits  int  // the shortest copy that pays for leaving a break
	PlaceBits   uint // log2 of the longest phrase of a text with a pool; 12 to 20
	Lot         int  // the phrases that go into the pool together
	PoolEighths int  // the most that a pooled text may take, in eighths of the plain one's size
}

// DefaultLimits returns the thresholds for real data.
func DefaultLimits() Limits {
	return Limits{
		Phrase: maxPhrase, BlockShift: 11, AnchorBits: 48, AnchorRate: 5, CopyBits: 4096,
		PlaceBits: 15, Lot: 128, PoolEighths: 7, BreakBits: 512, RejoinBits: 160,
	}
}

// A Builder compresses segments as they come.
//
// It only appends, so a [Text] that it returned may be read by another
// goroutine meanwhile. (A load may then take in bytes that are being written,
// but they lie past that text's end and are masked off.)
type Builder struct {
	text      Text
	limits    Limits
	reference mem.Region[byte]
	phrases   lister
	anchors   anchors
	detours   memo // by the symbols at which a copy broke off, the phrase that came next
	strands   strands
	novelty   int
	// BeforeMove is called before memory moves. From its return on, no earlier Text
	// of this builder may be used.
	BeforeMove func()
}

// NewBuilder returns an empty builder. It must be freed.
func NewBuilder(a seq.Alphabet, limits Limits) *Builder {
	b := &Builder{text: newText(a.Shift()), limits: limits, BeforeMove: func() {}}
	b.phrases.init(&b.text.list, plainPlaceBits, b.text.codeBits(1<<PositionBits-1), limits.BlockShift)
	b.anchors.init(a, limits)
	return b
}

// Text returns the text so far.
func (b *Builder) Text() Text { return b.text }

// Novelty is a high estimate of how many of the text's short substrings occur
// for the first time. It grows as segments are added.
func (b *Builder) Novelty() int { return b.novelty }

// Bytes returns the memory in use.
func (b *Builder) Bytes() int {
	return b.text.bits(b.text.referenced)/8 + b.phrases.bytes() + 8*(len(b.anchors.slots)+len(b.detours.slots)) + 2*cap(b.strands)
}

// CutTo returns an earlier text as it lies in memory now.
func (b *Builder) CutTo(earlier Text) Text {
	t := b.text
	t.length, t.segments = earlier.length, earlier.segments
	t.referenced, t.count = earlier.referenced, earlier.count
	return t
}

// Finish cuts the text back to an earlier one, which is not empty, and fits its
// directory to it. Nothing can be added afterwards.
func (b *Builder) Finish(earlier Text) (Text, error) {
	b.anchors.region.Free()
	b.detours.region.Free()
	b.text = b.CutTo(earlier)
	err := b.phrases.fit(b.text.directoryFor(b.text.count))
	return b.text, err
}

// Free ends the builder and every Text from it.
func (b *Builder) Free() {
	b.anchors.region.Free()
	b.detours.region.Free()
	b.reference.Free()
	b.phrases.free()
}

// reserve makes room for n more symbols and the phrases that they may take.
func (b *Builder) reserve(n, phrases int) error {
	t := &b.text
	if b.phrases.outgrown(b.limits.Phrase) {
		b.BeforeMove()
		if err := b.phrases.fit(t.directoryFor(t.count)); err != nil {
			return err
		}
	}
	reference := packed.Size(t.bits(t.referenced + n))
	if reference <= len(t.reference) && b.phrases.hasRoom(n, phrases) {
		return nil
	}
	b.BeforeMove()
	// Asking for twice as much makes moves, which stall the reader, rare.
	err := errors.Join(b.reference.Reserve(2*reference), b.phrases.reserve(2*n, 2*phrases))
	t.reference = b.reference.S
	return err
}

// A place is a border between two symbols of the reference or the pool, and a direction to read
// in from there. Mirrored means downwards and complemented.
type place struct {
	at       int
	mirrored bool
}

// moved returns the place n symbols further in its direction.
func (p place) moved(n int) place {
	if p.mirrored {
		n = -n
	}
	return place{p.at + n, p.mirrored}
}

// placeOf returns the place from which c's body is copied, from position p on.
func (t *Text) placeOf(c Cursor, p int) place { return place{t.facing(c, p), c.mirrored()} }

// encode returns the code of a phrase.
func (t *Text) encode(from place, literal uint64, closes bool) uint64 {
	code := literal<<literalAt | uint64(from.at)<<(t.sourceAt&63)
	if from.mirrored {
		code |= mirroredFlag
	}
	if closes {
		code |= closesFlag
	}
	return code
}
