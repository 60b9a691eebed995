package report

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"
)

// Numbers below 10^8 are spelled in the bytes of a word, all digits at once and
// with no branch on their count, which the processor could not predict.

// digits returns the four decimal digits of first, then those of second, one a
// byte from the lowest. Each step halves the lanes; the multiplications divide
// by 100 and by 10.
func digits(first, second uint32) uint64 {
	x := uint64(first) | uint64(second)<<32
	high := x * 10486 >> 20 & 0x0000007f0000007f
	x = high | (x-100*high)<<16
	high = x * 103 >> 10 & 0x000f000f000f000f
	return high | (x-10*high)<<8
}

// putDigits stores a word of digits without its leading zeros, and returns how
// many are left. It overwrites 8 bytes.
func putDigits(dst []byte, x uint64) int {
	skip := bits.TrailingZeros64(x|1<<56) & 56
	binary.LittleEndian.PutUint64(dst, (x|'0'*ones)>>skip)
	return 8 - skip>>3
}

// appendInt appends n in decimal.
func appendInt(dst []byte, n int) []byte {
	if uint(n) >= 1e8 {
		return strconv.AppendInt(dst, int64(n), 10)
	}
	at := len(dst)
	dst = slices.Grow(dst, 8)[:at+8]
	return dst[:at+putDigits(dst[at:], digits(uint32(n)/1e4, uint32(n)%1e4))]
}

// appendSpan appends from, a tab and to, where 0 <= from <= to. Most of a row
// is two of these, and coordinates in a read fit one word together.
func appendSpan(dst []byte, from, to int) []byte {
	var x, y uint64
	switch {
	case to < 1e4:
		both := digits(uint32(from), uint32(to))
		x, y = both<<32, both>>32<<32
	case to < 1e8:
		x, y = digits(uint32(from)/1e4, uint32(from)%1e4), digits(uint32(to)/1e4, uint32(to)%1e4)
	default:
		return appendInt(append(appendInt(dst, from), '\t'), to)
	}
	at := len(dst)
	dst = slices.Grow(dst, 17)
	room := dst[at : at+17]
	n := putDigits(room, x)
	room[n] = '\t'
	return dst[:at+n+1+putDigits(room[n+1:], y)]
}
