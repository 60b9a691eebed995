// Package packed reads, compares and copies packed symbols a word at a time.
//
// Arrays are laid out as [seq.Batch.Packed] is, with [seq.Pad] bytes at each
// end. Places and lengths are in bits, so one routine serves every symbol width.
package packed

import (
	"encoding/binary"
	"math/bits"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/mem"
)

// WordBits is how many bits one load is sure to give, wherever it starts.
const WordBits = 56

// Size returns the bytes that an array of n bits takes, padding included.
func Size(n int) int { return 2*seq.Pad + (n+7)/8 }

// Load returns the little-endian word at byte i of b.
func Load(b []byte, i int) uint64 { return binary.LittleEndian.Uint64(b[i : i+8 : i+8]) }

// Byte returns the index of the byte that holds bit i.
func Byte(i int) int { return seq.Pad + i>>3 }

// From returns the bits from i on, the first of them lowest.
func From(a []byte, i int) uint64 { return Load(a, seq.Pad+i>>3) >> (i & 7) }

// Before returns the bits before i, the last of them highest. Such words
// compare as the symbols do when read backwards.
func Before(a []byte, i int) uint64 { return Load(a, seq.Pad+(i-57)>>3) << (-i & 7) }

// Low returns a mask of the lowest n bits, n < 64.
func Low(n int) uint64 { return 1<<(n&63) - 1 }

// High returns a mask of the highest n bits, n < 64.
func High(n int) uint64 { return ^(^uint64(0) >> (n & 63)) }

// Reverse puts the symbols of w, each 1<<shift bits wide, in the opposite order.
func Reverse(w uint64, shift uint) uint64 {
	if shift == 1 {
		return ^Mirror(w)
	}
	return bits.ReverseBytes64(w)
}

// Mirror returns the reverse complement of 32 bases.
func Mirror(w uint64) uint64 {
	const nibbles, pairs = 0x0f0f0f0f0f0f0f0f, 0x3333333333333333
	w = bits.ReverseBytes64(^w)
	w = w>>4&nibbles | w&nibbles<<4
	return w>>2&pairs | w&pairs<<2
}

// EqualFrom counts the equal bits from a's i and b's j on, up to n.
func EqualFrom(a []byte, i int, b []byte, j, n int) int {
	for done := 0; done < n; done += WordBits {
		if x := (From(a, i+done) ^ From(b, j+done)) << (64 - WordBits); x != 0 {
			return min(n, done+bits.TrailingZeros64(x)-(64-WordBits))
		}
	}
	return n
}

// EqualBefore counts the equal bits before a's i and b's j, up to n.
func EqualBefore(a []byte, i int, b []byte, j, n int) int {
	for done := 0; done < n; done += WordBits {
		if x := Before(a, i-done) ^ Before(b, j-done); x>>(64-WordBits) != 0 {
			return min(n, done+bits.LeadingZeros64(x))
		}
	}
	return n
}

// EqualMirrored counts the bits from a's i on that equal the reverse complement
// of the bases before b's j, up to n.
func EqualMirrored(a []byte, i int, b []byte, j, n int) int {
	for done := 0; done < n; done += WordBits {
		if x := (From(a, i+done) ^ Mirror(Before(b, j-done))) << (64 - WordBits); x != 0 {
			return min(n, done+bits.TrailingZeros64(x)-(64-WordBits))
		}
	}
	return n
}

// Put writes the lowest n bits of w at bit i, n <= WordBits. It keeps the bits
// before i and clears some of those that follow, so arrays are filled in order.
func Put(a []byte, i int, w uint64, n int) {
	at := a[seq.Pad+i>>3:][:8]
	binary.LittleEndian.PutUint64(at, uint64(at[0])&Low(i&7)|w&Low(n)<<(i&7))
}

// Copy puts the n bits from src's j on at dst's i, under the terms of [Put].
func Copy(dst []byte, i int, src []byte, j, n int) {
	done := min(-i&7, n)
	if done > 0 {
		Put(dst, i, From(src, j), done)
	}
	for ; n-done > WordBits; done += WordBits { // whole bytes, so that no store waits for the last
		store(dst, Byte(i+done), From(src, j+done))
	}
	if done < n {
		Put(dst, i+done, From(src, j+done), n-done)
	}
}

// CopyMirrored is [Copy] of the reverse complement of the n bits before src's j.
func CopyMirrored(dst []byte, i int, src []byte, j, n int) {
	done := min(-i&7, n)
	if done > 0 {
		Put(dst, i, Mirror(Before(src, j)), done)
	}
	done += mem.MirrorBases(dst[Byte(i+done):], src, 8*seq.Pad+j-done, n-done)
	for ; n-done > WordBits; done += WordBits {
		store(dst, Byte(i+done), Mirror(Before(src, j-done)))
	}
	if done < n {
		Put(dst, i+done, Mirror(Before(src, j-done)), n-done)
	}
}

func store(b []byte, i int, w uint64) { binary.LittleEndian.PutUint64(b[i:i+8:i+8], w) }
