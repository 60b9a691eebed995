// Package marks turns the extensions that the scan marks into the entries of the
// suffixient array.
//
// Marks pile up in a scratch file, in runs that are grouped into bins by their
// last symbols. Each bin is then sorted by the marks' strings read backwards. In
// that order a mark that is a suffix of another is a suffix of the next, so one
// pass leaves the supermaximal extensions, sorted.
package marks

import (
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Mark is an extension. The high word is its key, which is its last symbols,
// the last one highest, padded with zeros; then its length. So the words of
// marks that fit their keys sort as their strings do. The low word is the
// position of its last symbol, then the growth step that made it.
type Mark mem.Pair

const (
	// KeyBits is the length of a mark's key.
	KeyBits = 40
	// MaxStep is the last growth step that a mark can name.
	MaxStep = 1<<stepBits - 1

	lengthBits = 64 - KeyBits
	stepBits   = 64 - rlz.PositionBits
	binBits    = 8
	bins       = 1 << binBits
)

// New returns the mark of an extension that fits its key.
func New(key uint64, length, last, step int) Mark {
	return Mark{High: key | uint64(length), Low: uint64(last)<<stepBits | uint64(step)}
}

func (m Mark) key() uint64 { return m.High >> lengthBits << lengthBits }
func (m Mark) bin() int    { return int(m.High >> (64 - binBits)) }
func (m Mark) last() int   { return int(m.Low >> stepBits) }
func (m Mark) step() int   { return int(m.Low & MaxStep) }

// lengthCode is the length, or stands for a long one: see [Pile.length].
func (m Mark) lengthCode() int { return int(m.High & (1<<lengthBits - 1)) }

// An Entry is a supermaximal extension. Its high bits are the text read backwards from its
// end, without the first binBits, which its bin tells. Its low bits are the position of its
// last symbol.
type Entry = uint64

// entryKeyBits is how many bits of the text, read backwards, an entry and its bin can tell.
const entryKeyBits = binBits + 64 - rlz.PositionBits

func makeEntry(word uint64, last int) Entry {
	return word<<binBits>>rlz.PositionBits<<rlz.PositionBits | uint64(last)
}
