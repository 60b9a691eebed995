package scan

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// A key is the start of a suffix, its first symbol highest, and then a 1 bit.
// That bit comes early if the segment ends, so a key tells its own length. The
// key 0 is no suffix at all.

// makeKey returns the key of the first n bits of symbols.
func makeKey(symbols uint64, n int) uint64 { return symbols&packed.High(n) | 1<<((63-n)&63) }

// keyBits returns how many bits of a key are symbols.
func keyBits(key uint64) int { return 63 - bits.TrailingZeros64(key) }

// holds returns 1 if a key has at least width bits of symbols, else 0.
func holds(key uint64, width int) int {
	rest := key << (width & 63)
	return int((rest | -rest) >> 63)
}

// sharedBits returns how many bits of symbols two keys have in common. Counting zeros is slow
// on some processors, so the keys' ends are made to look like a difference.
func sharedBits(a, b uint64) int {
	return bits.LeadingZeros64(a ^ b | (a ^ (a - 1)) | (b ^ (b - 1)) | 1)
}

// A sample is one suffix, such as the trie keeps or is asked about: its key and its position.
type sample struct {
	key      uint64
	position int
}

// A spelling says how the trie's keys hold symbols.
type spelling struct {
	shift    uint // log2 of a symbol's bits in the text
	width    int  // how many of a symbol's lowest bits go into a key
	depth    int  // the symbols in a whole key
	baseBits int
	symbols  [64]uint8 // how many whole symbols fit in each number of bits
}

func newSpelling(a seq.Alphabet, limits Limits) spelling {
	s := spelling{shift: a.Shift(), width: 1 << a.Shift()}
	if a == seq.Protein { // at 8 bits a residue, nearly every key would occur, and every head be deep
		s.width = 5
	}
	s.baseBits = max(limits.BaseBits/s.width, 1) * s.width
	s.depth = min(max(limits.KeyBits, s.baseBits)/s.width, (s.baseBits+slotKeyBits)/s.width, packed.WordBits>>s.shift)
	for n := range 64 {
		s.symbols[n] = uint8(n / s.width)
	}
	return s
}

// narrow reports whether keys spell symbols in fewer bits than the text does.
func (s *spelling) narrow() bool { return s.width != 1<<s.shift }

// shared returns how many symbols two keys have in common.
func (s *spelling) shared(a, b uint64) int { return int(s.symbols[sharedBits(a, b)&63]) }

// keyOf returns the whole key with which a word of the text starts.
func (s *spelling) keyOf(word uint64) uint64 { return makeKey(s.spell(word), s.depth*s.width) }

// spell turns a word of the text, its first symbol lowest, into the bits of a key.
func (s *spelling) spell(word uint64) (symbols uint64) {
	if !s.narrow() {
		return packed.Reverse(word, s.shift)
	}
	for i := range s.depth {
		symbols |= word >> (i << s.shift) << (64 - s.width) >> (i * s.width)
	}
	return symbols
}
