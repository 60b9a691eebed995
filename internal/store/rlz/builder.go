package rlz

import (
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// PositionBits bounds a text: it has fewer than 2^PositionBits symbols.
const PositionBits = 39

// growingWidth is the bits of a directory entry while the text grows.
const growingWidth = 40

// Limits are the thresholds of the parse. Tests lower them.
type Limits struct {
	Phrase     int  // the longest phrase, in symbols
	BlockShift uint // log2 of the positions under a directory entry, at first
	AnchorBits int  // the length of an anchor
	AnchorRate uint // log2 of the positions for each anchor
	CopyBits   int  // the shortest copy that pays for leaving new sequence
}

// DefaultLimits returns the thresholds for real data.
func DefaultLimits() Limits {
	return Limits{Phrase: maxPhrase, BlockShift: 11, AnchorBits: 48, AnchorRate: 5, CopyBits: 4096}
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
	phrases   mem.Region[byte]
	directory mem.Region[byte]
	anchors   anchors
	novelty   int
	fitted    int // phrases and directory entries when the directory was last made
	// BeforeMove is called before memory moves. On its return no Text from this
	// builder may be in use.
	BeforeMove func()
}

// NewBuilder returns an empty builder. It must be freed.
func NewBuilder(a seq.Alphabet, limits Limits) *Builder {
	b := &Builder{limits: limits, BeforeMove: func() {}}
	b.text = Text{shift: a.Shift(), blockShift: limits.BlockShift, phraseCount: 1}
	b.text.setPhraseSize(phraseSize(a.Shift(), PositionBits))
	b.anchors.init(a, limits)
	return b
}

// phraseSize returns the bytes in a phrase whose source takes sourceBits.
func phraseSize(shift uint, sourceBits int) int { return (literalAt + 1<<shift + sourceBits + 7) / 8 }

// Text returns the text so far.
func (b *Builder) Text() Text { return b.text }

// Novelty estimates from above how many of the text's short substrings occur
// for the first time. It grows as segments are added.
func (b *Builder) Novelty() int { return b.novelty }

// Bytes returns the memory in use.
func (b *Builder) Bytes() int {
	t := &b.text
	return t.bits(t.referenced)/8 + t.phraseCount*t.phraseSize +
		t.directory.Byte(t.length>>t.blockShift) + 8*len(b.anchors.slots)
}

// Finish cuts the text back to an earlier one, which is not empty, and fits its
// directory to it. Nothing can be added afterwards.
func (b *Builder) Finish(earlier Text) (Text, error) {
	b.anchors.region.Free()
	t := &b.text
	t.length, t.segments = earlier.length, earlier.segments
	t.referenced, t.phraseCount = earlier.referenced, earlier.phraseCount
	err := b.fitDirectory(bits.Len(uint(t.phraseCount)))
	return *t, err
}

// fitDirectory makes the directory anew, with entries of the given width. A finer
// one means shorter walks, as long as it is small beside the rest of the text.
func (b *Builder) fitDirectory(width int) error {
	t := &b.text
	most := max(t.phraseCount/4, min(2*t.phraseCount, t.referenced/64), 1)
	t.blockShift = uint(min(bits.Len(uint(t.length/most)), maxBlockShift))
	b.fitted = t.phraseCount + t.length>>t.blockShift
	b.directory.Free()
	err := b.directory.Reserve(packed.Size((t.length>>t.blockShift + 1) * width))
	t.directory = packed.NewInts(b.directory.S, width)
	for c, p := (Cursor{last: -1}), 0; p < t.length && err == nil; p += 1 << t.blockShift {
		for c.last < p {
			c = t.next(c)
		}
		t.directory.Put(p>>t.blockShift, uint64(c.index))
	}
	return err
}

// Free ends the builder and every Text from it.
func (b *Builder) Free() {
	b.anchors.region.Free()
	b.reference.Free()
	b.phrases.Free()
	b.directory.Free()
}

// reserve makes room for n more symbols and the phrases that they may take.
func (b *Builder) reserve(n, phrases int) error {
	t := &b.text
	if t.phraseCount+t.length>>t.blockShift > 2*b.fitted+b.limits.Phrase {
		b.BeforeMove()
		if err := b.fitDirectory(growingWidth); err != nil {
			return err
		}
	}
	reference := packed.Size(t.bits(t.referenced + n))
	codes := (t.phraseCount+phrases)*t.phraseSize + 8
	directory := packed.Size(((t.length+n)>>t.blockShift + 1) * growingWidth)
	if reference <= len(t.reference) && codes <= len(t.phrases) && directory <= len(t.directory.Data) {
		return nil
	}
	b.BeforeMove()
	// Asking for twice as much makes moves, which stall the reader, rare.
	err := errors.Join(b.reference.Reserve(2*reference), b.phrases.Reserve(2*codes), b.directory.Reserve(2*directory))
	t.reference, t.phrases, t.directory = b.reference.S, b.phrases.S, packed.NewInts(b.directory.S, growingWidth)
	if err == nil && t.phraseCount == 1 {
		binary.LittleEndian.PutUint64(t.phrases, closesFlag|(maxPhrase-1))
	}
	return err
}

// A place is a border in the reference and a direction to read in from there.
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

// emit appends a phrase of body symbols from the reference, and the literal.
func (b *Builder) emit(from place, body int, literal uint64, closes bool) {
	t := &b.text
	last := t.length + body
	code := uint64(last&(maxPhrase-1)) | literal<<literalAt | uint64(from.at)<<t.sourceAt
	if from.mirrored {
		code |= mirroredFlag
	}
	if closes {
		code |= closesFlag
	}
	binary.LittleEndian.PutUint64(t.phrases[t.phraseCount*t.phraseSize:], code)
	for block := (t.length + 1<<t.blockShift - 1) >> t.blockShift; block<<t.blockShift <= last; block++ {
		t.directory.Put(block, uint64(t.phraseCount))
	}
	t.phraseCount++
	t.length = last + 1
}
