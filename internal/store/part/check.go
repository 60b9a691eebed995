package part

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
)

// Check verifies the text's structure, that each entry's key is what the text
// says and passes the filter, that the entries are in order, and the copies. The
// error starts with the name of a section.
func (p *Part) Check(ctx context.Context) error {
	if err := p.Text.Check(); err != nil {
		return fmt.Errorf("%s: %w", TextSection, err)
	}
	if p.Copies != nil {
		if err := p.Copies.Check(ctx, p.Text); err != nil {
			return fmt.Errorf("%s: %w", CopiesSection, err)
		}
	}
	c := checker{Part: p, text: rlz.Comparer{Text: p.Text}}
	var broken error
	for i, key := range p.Array.Keys(&broken) {
		position := p.Array.Position(i)
		if position >= p.Len() {
			return fmt.Errorf("%s: entry %d is past the end of the text", ArraySection, i)
		}
		if c.keys, c.positions = append(c.keys, key), append(c.positions, position); len(c.keys) == 256 {
			if err := cmp.Or(ctx.Err(), c.flush()); err != nil {
				return err
			}
		}
	}
	if broken != nil {
		return fmt.Errorf("%s: %w", TableSection, broken)
	}
	return c.flush()
}

// A checker reads the text at a batch of entries at a time.
type checker struct {
	*Part
	text      rlz.Comparer
	seeker    rlz.Seeker
	keys      []uint64
	positions []int

	done         int // entries checked
	lastWord     uint64
	lastPosition int
}

func (c *checker) flush() error {
	tileBits := c.Filter.Tile() << c.Text.Shift()
	for i, cursor := range c.seeker.Seek(c.Text, c.positions) {
		position := c.positions[i]
		word, n := c.Text.WordThrough(cursor, position)
		if word&packed.High(c.Array.KeyBits()) != c.keys[i] {
			return fmt.Errorf("%s: the key of entry %d differs from the text", ArraySection, c.done)
		}
		if tileBits > 0 && n >= tileBits && c.Filter.Absent(c.Filter.Locate(word>>(64-tileBits))) != 0 {
			return fmt.Errorf("%s: it lacks the text at entry %d", FilterSection, c.done)
		}
		if c.lacksSyncmer(word, n) {
			return fmt.Errorf("%s: it lacks the text at entry %d", SyncmersSection, c.done)
		}
		if c.done > 0 && (word < c.lastWord || word == c.lastWord && !c.before(c.lastPosition, position)) {
			return fmt.Errorf("%s: entry %d is out of order", ArraySection, c.done)
		}
		c.done, c.lastWord, c.lastPosition = c.done+1, word, position
	}
	c.keys, c.positions = c.keys[:0], c.positions[:0]
	return nil
}

// lacksSyncmer reports whether a word of n bits ends with a syncmer that the filter of a
// sparse part denies.
func (c *checker) lacksSyncmer(word uint64, n int) bool {
	f := c.Syncmers
	if f == nil || n < 2*f.Length {
		return false
	}
	var bases [2*seq.Pad + 8]byte
	word >>= 64 - 2*f.Length
	packed.Put(bases[:], 0, word, 2*f.Length)
	absent, _ := f.Absent(f.Locate(word))
	return absent != 0 && f.Starts(bases[:], 0, 1) != 0
}

// before reports whether the text before a, read backwards, sorts lower than the text before b.
func (c *checker) before(a, b int) bool {
	_, order := c.text.Before(a, b, c.Len())
	return order < 0
}
