package mem

import (
	"encoding/binary"
	"math/bits"
)

// A Spelling is one of the four ways to write the bases: ACGT, acgt, ACGU, acgu.
// The zero value is ACGT.
type Spelling uint8

// The two choices that make a Spelling.
const (
	LowerCase Spelling = 1 << iota
	WithU
)

// PackSlack is how many bytes PackBases may overwrite after its last base.
const PackSlack = 16

// PackBases packs the longest prefix of src that holds only line feeds and bases
// in the spelling s. The bases go to dst, two bits each from the lowest bit of a
// byte, starting at base number at. It returns how many bytes it read and how
// many of them were bases. dst must have room for all of src and PackSlack more.
func PackBases(dst []byte, at int, src []byte, s Spelling) (read, bases int) {
	_ = dst[(at+len(src))>>2+PackSlack-1]
	return packBases(dst, at, src, s)
}

// packWords is PackBases in plain Go, eight bytes at a time.
func packWords(dst []byte, at int, src []byte, s Spelling) (read, bases int) {
	const ones = 0x0101010101010101
	a, t := uint64(ones*'A'), uint64('T'-'A'-2-6)
	if s&LowerCase != 0 {
		a = ones * 'a'
	}
	if s&WithU != 0 {
		t++
	}
	// pending holds the bits that belong at dst[out:]; held is their number.
	out, held := at>>2, uint(at&3)*2
	pending := uint64(dst[out]) & (1<<held - 1)
	for {
		x := LoadPadded(src, read)
		// Bits 1 to 3 of a base give its code; spelling the codes again shows
		// which bytes were bases.
		codes := (x>>1 ^ x>>2) & (3 * ones)
		low, high := codes&ones, codes>>1&ones
		wrong := x ^ (a + low*2 + high*6 + (low&high)*t)
		codes = (codes | codes>>6) & 0x000f000f000f000f
		codes = (codes | codes>>12) & 0x000000ff000000ff
		codes = (codes | codes>>24) & 0xffff
		more := true
		if wrong == 0 {
			pending |= codes << (held & 63)
			held += 16
			read += 8
		} else {
			n := uint(bits.TrailingZeros64(wrong)) >> 3
			pending |= codes & (1<<(2*n&63) - 1) << (held & 63)
			held += 2 * n
			read += int(n)
			if more = read < len(src) && src[read] == '\n'; more {
				read++
			}
		}
		binary.LittleEndian.PutUint64(dst[out:], pending)
		out += int(held >> 3)
		pending >>= held & 56
		held &= 7
		if !more {
			return read, out<<2 + int(held>>1) - at
		}
	}
}

// LoadPadded returns the little-endian word at src[i:], with zeros past its end.
func LoadPadded(src []byte, i int) uint64 {
	if i+8 <= len(src) {
		return binary.LittleEndian.Uint64(src[i:])
	}
	var tail [8]byte
	copy(tail[:], src[i:])
	return binary.LittleEndian.Uint64(tail[:])
}
