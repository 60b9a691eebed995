package rlz

import (
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// maxBlockShift bounds the walk from a directory entry.
const maxBlockShift = placeBits + 2

// directoryBits returns the size of a finished text's directory.
func (t *Text) directoryBits() int {
	return ((t.length-1)>>t.blockShift + 1) * bits.Len(uint(t.phraseCount))
}

// Write stores a finished text, with each number as narrow as this text allows.
func (t *Text) Write(w io.Writer) error {
	if err := packed.WriteHeader(w, t.length, t.segments, t.referenced, t.phraseCount, int(t.blockShift)); err != nil {
		return err
	}
	if err := packed.WriteArray(w, t.reference, t.bits(t.referenced)); err != nil {
		return err
	}
	phrases, size := packed.NewWriter(w), phraseSize(t.shift, bits.Len(uint(t.referenced)))
	for i := range t.phraseCount {
		phrases.Put(t.code(i)&0xff, 8) // a code may be wider than one Put
		phrases.Put(t.code(i)>>8, 8*(size-1))
	}
	if err := phrases.Close(); err != nil {
		return err
	}
	return packed.WriteArray(w, t.directory.Data, t.directoryBits())
}

// Open reads a text in place from what Write stored.
func Open(a seq.Alphabet, section []byte) (*Text, error) {
	t := &Text{shift: a.Shift()}
	var blockShift int
	data, err := packed.ReadHeader(section, &t.length, &t.segments, &t.referenced, &t.phraseCount, &blockShift)
	if err != nil {
		return nil, err
	}
	if t.segments < 1 || t.segments >= t.phraseCount || t.phraseCount > t.length+1 || t.referenced>>PositionBits != 0 ||
		t.length > t.phraseCount*maxPhrase || t.length>>PositionBits != 0 || blockShift > maxBlockShift {
		return nil, packed.ErrShape
	}
	t.blockShift = uint(blockShift)
	t.setPhraseSize(phraseSize(t.shift, bits.Len(uint(t.referenced))))
	arrays, err := packed.Split(data, t.bits(t.referenced), 8*t.phraseSize*t.phraseCount, t.directoryBits())
	if err != nil {
		return nil, err
	}
	t.reference, t.phrases = arrays[0], arrays[1][seq.Pad:]
	t.directory = packed.NewInts(arrays[2], bits.Len(uint(t.phraseCount)))
	return t, nil
}

// Check verifies that the phrases, the reference and the directory fit each other.
func (t *Text) Check() error {
	c := Cursor{last: -1, code: t.code(0)}
	if c.code != closesFlag|(maxPhrase-1) {
		return errors.New("the first phrase is not the empty one")
	}
	segments, block := 0, 0
	for c.index+1 < t.phraseCount {
		c = t.next(c)
		from, to := t.source(c, c.start), t.source(c, c.last)
		if c.last >= t.length || min(from, to) < 0 || max(from, to) > t.bits(t.referenced) ||
			c.mirrored() && t.shift != seq.DNA.Shift() {
			return fmt.Errorf("phrase %d is out of range", c.index)
		}
		for ; block<<t.blockShift <= c.last; block++ {
			if int(t.directory.At(block)) != c.index {
				return fmt.Errorf("directory entry %d names the wrong phrase", block)
			}
		}
		if c.closes() {
			segments++
		}
	}
	if c.last+1 != t.length || !c.closes() || segments != t.segments {
		return errors.New("the phrases do not add up to the text")
	}
	return nil
}
