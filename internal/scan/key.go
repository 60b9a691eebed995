package scan

import (
	"math/bits"

	"github.com/sxindex/sx/internal/packed"
)

// A key is the start of a suffix, its first symbol highest, and then a 1 bit.
// That bit comes early if the segment ends, so a key tells its own length. The
// key 0 is no suffix at all.

// makeKey returns the key of the first n bits of symbols.
func makeKey(symbols uint64, n int) uint64 { return symbols&packed.High(n) | 1<<((63-n)&63) }

// keyBits returns how many bits of a key are symbols.
func keyBits(key uint64) int { return 63 - bits.TrailingZeros64(key) }

// holds returns 1 if a key has at least width bits of symbols, else 0.
func holds(key uint64, width int) int { return (width - 1 - keyBits(key)) >> 63 & 1 }

// sharedBits returns how many bits of symbols two keys have in common.
func sharedBits(a, b uint64) int { return min(bits.LeadingZeros64(a^b), keyBits(a), keyBits(b)) }

// A sample is a suffix: its key and its position.
type sample struct {
	key      uint64
	position int
}
