package rlz

import (
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A list is a run of phrases, and a directory that names the phrase under every
// 2^blockShift-th position.
//
// A phrase is stored as the low placeBits of its literal's position, and above them its
// code. This file calls those bits the phrase's place; they are not a [place]. Phrase 0 is
// an empty segment that ends at position -1, so that every true phrase has one before it.
type list struct {
	length    int // in symbols
	count     int // of phrases
	phrases   []byte
	size      int // of a phrase, in bytes
	mask      uint64
	placeBits uint
	placeMask int // no phrase is longer than placeMask+1, so its start and its place tell where it ends

	directory  packed.Ints
	blockShift uint
}

// shape sizes the phrases for places and codes of so many bits.
func (l *list) shape(placeBits uint, codeBits int) {
	l.placeBits, l.placeMask = placeBits, 1<<placeBits-1
	l.size = (int(placeBits) + codeBits + 7) / 8
	l.mask = ^uint64(0) >> ((64 - 8*l.size) & 63)
}

// maxBlockShift bounds the walk from a directory entry.
func (l *list) maxBlockShift() uint { return l.placeBits + 2 }

func (l *list) load(index int) uint64 { return packed.Load(l.phrases, index*l.size) }

func (l *list) code(phrase uint64) uint64 { return phrase & l.mask >> (l.placeBits & 63) }

// firstFrom returns the first position from p on that has the phrase's place.
func (l *list) firstFrom(p int, phrase uint64) int { return p + (int(phrase)-p)&l.placeMask }

// startBefore returns where the phrase that ends at last starts, given the one before it.
func (l *list) startBefore(last int, previous uint64) int {
	return last - (last-int(previous)-1)&l.placeMask
}

// after returns the phrase that follows c.
func (l *list) after(c Cursor) Cursor {
	phrase := l.load(c.index + 1)
	return Cursor{c.index + 1, c.last + 1, l.firstFrom(c.last+1, phrase), l.code(phrase)}
}

// before returns the phrase that precedes c, which is not the first.
func (l *list) before(c Cursor) Cursor {
	return Cursor{c.index - 1, l.startBefore(c.start-1, l.load(c.index-2)), c.start - 1, l.code(l.load(c.index - 1))}
}

// near returns the phrase that the directory names for position p.
func (l *list) near(p int) int { return int(l.directory.At(p >> (l.blockShift & 63))) }

// walk returns the phrase that holds position p, starting at the one near it.
func (l *list) walk(index, p int) Cursor {
	shift := l.blockShift & 63
	within := 1<<shift - 1
	if within > l.placeMask { // a place does not tell where in the block it is
		for last := l.firstFrom(p&^within, l.load(index)); last < p; last = l.firstFrom(last+1, l.load(index)) {
			index++
		}
	} else {
		// The phrases before the next block's first all end in this block, so their places ascend.
		end := l.count - 1
		if p|within+1 < l.length {
			end = l.near(p | within + 1)
		}
		for n := end - index; n > 0; n >>= 1 {
			early := (int(l.load(index+n>>1))&within - p&within) >> 63
			index += (n + 1) >> 1 & early
		}
	}
	return l.holding(index, p)
}

// holding returns a phrase by its number and a position that it holds.
func (l *list) holding(index, p int) Cursor {
	phrase := l.load(index)
	last := l.firstFrom(p, phrase)
	// Even in a damaged list the phrase holds p, so that a reader always moves on.
	return Cursor{index, min(l.startBefore(last, l.load(index-1)), p), last, l.code(phrase)}
}

func (l *list) find(p int) Cursor { return l.walk(l.near(p), p) }

// growingWidth is the bits of a directory entry while its list grows.
const growingWidth = 40

// A lister appends to a list, and owns its memory.
type lister struct {
	*list
	phraseMemory, directoryMemory mem.Region[byte]
	fitted                        int // phrases and directory entries when the directory was last made
}

func (l *lister) init(into *list, placeBits uint, codeBits int, blockShift uint) {
	l.list = into
	l.count, l.blockShift = 1, blockShift
	l.shape(placeBits, codeBits)
}

func (l *lister) free() {
	l.phraseMemory.Free()
	l.directoryMemory.Free()
}

// entries returns the size of the directory.
func (l *list) entries() int { return l.length>>l.blockShift + 1 }

func (l *lister) bytes() int { return l.count*l.size + l.directory.Byte(l.entries()) }

// outgrown reports whether the directory should be made anew.
func (l *lister) outgrown(slack int) bool { return l.count+l.entries() > 2*l.fitted+slack }

// needs returns the bytes of phrases and directory after so many more symbols and phrases.
func (l *lister) needs(symbols, phrases int) (int, int) {
	return (l.count+phrases)*l.size + 8, packed.Size(((l.length+symbols)>>l.blockShift + 1) * growingWidth)
}

func (l *lister) hasRoom(symbols, phrases int) bool {
	codes, directory := l.needs(symbols, phrases)
	return codes <= len(l.phrases) && directory <= len(l.directory.Data)
}

// reserve makes room, and may move the list.
func (l *lister) reserve(symbols, phrases int) error {
	if l.hasRoom(symbols, phrases) {
		return nil
	}
	// Asking for twice as much makes moves, which stall a reader, rare.
	codes, directory := l.needs(symbols, phrases)
	err := errors.Join(l.phraseMemory.Reserve(2*codes), l.directoryMemory.Reserve(2*directory))
	l.phrases, l.directory = l.phraseMemory.S, packed.NewInts(l.directoryMemory.S, growingWidth)
	if err == nil && l.count == 1 {
		binary.LittleEndian.PutUint64(l.phrases, l.emptyPhrase())
	}
	return err
}

func (l *list) emptyPhrase() uint64 { return closesFlag<<l.placeBits | uint64(l.placeMask) }

// append adds a phrase with a body of so many symbols.
func (l *lister) append(body int, code uint64) {
	last, shift := l.length+body, l.blockShift&63
	binary.LittleEndian.PutUint64(l.phrases[l.count*l.size:], code<<(l.placeBits&63)|uint64(last&l.placeMask))
	for block := (l.length + 1<<shift - 1) >> shift; block<<shift <= last; block++ {
		l.directory.Put(block, uint64(l.count))
	}
	l.count++
	l.length = last + 1
}

// blockShiftFor returns the blockShift that gives a directory of at most so many entries.
func (l *list) blockShiftFor(most int) uint {
	return min(uint(bits.Len(uint(l.length/max(most, 1)))), l.maxBlockShift())
}

// eachEntry calls f with the entries of a directory that has the given blockShift.
func (l *list) eachEntry(blockShift uint, f func(block, index int)) {
	for c, p := (Cursor{last: -1}), 0; p < l.length; p += 1 << blockShift {
		for c.last < p {
			c = l.after(c)
		}
		f(p>>blockShift, c.index)
	}
}

// fit makes the directory anew, with at most so many entries.
func (l *lister) fit(most int) error {
	l.blockShift = l.blockShiftFor(most)
	l.fitted = l.count + l.entries()
	l.directoryMemory.Free()
	err := l.directoryMemory.Reserve(packed.Size(l.entries() * growingWidth))
	l.directory = packed.NewInts(l.directoryMemory.S, growingWidth)
	if err == nil {
		l.eachEntry(l.blockShift, func(block, index int) { l.directory.Put(block, uint64(index)) })
	}
	return err
}
