package align

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/mem"
)

// Bases are codes here, one a byte. Any other symbol has a code that equals nothing
// in the other sequence, also when it is complemented.
const (
	otherInTarget = 4
	otherInQuery  = 8
)

// A side is a direction in which to read from a border, the point between two bases. Read
// leftwards, the border at x has the coordinate -x, so that one routine extends both ways.
type side int

const (
	rightwards side = iota
	leftwards
)

const everyByte = 0x0101010101010101

// unpack fills dst with the first bases of a padded array from its base at on.
func unpack(dst, array []byte, at int) {
	if array = array[seq.Pad+at>>2:]; at&3 == 0 {
		n := mem.UnpackCodes(dst, array)
		dst, array = dst[n:], array[n/4:]
	}
	for shift := at & 3 * 2; len(dst) > 0; array = array[2:] {
		x := uint64(uint16(binary.LittleEndian.Uint32(array) >> shift))
		x = (x | x<<24) & 0x000000ff000000ff
		x = (x | x<<12) & 0x000f000f000f000f
		x = (x | x<<6) & (3 * everyByte)
		if len(dst) < 8 {
			copy(dst, binary.LittleEndian.AppendUint64(make([]byte, 0, 8), x))
			return
		}
		binary.LittleEndian.PutUint64(dst, x)
		dst = dst[8:]
	}
}

// reversed returns src backwards and with flip XORed in, in the memory of dst.
func reversed(dst, src []byte, flip byte) []byte {
	dst = sized(dst, len(src))
	n := mem.ReverseCodes(dst, src, flip)
	rest := dst[n:]
	for src = src[:len(src)-n]; len(src) >= 8; rest, src = rest[8:], src[:len(src)-8] {
		binary.LittleEndian.PutUint64(rest, binary.BigEndian.Uint64(src[len(src)-8:])^uint64(flip)*everyByte)
	}
	for i, code := range src {
		rest[len(src)-1-i] = code ^ flip
	}
	return dst
}

// common returns the length of the prefix that a and b share.
func common(a, b []byte) int {
	n, i := min(len(a), len(b)), 0
	for ; i+8 <= n; i += 8 {
		if x := binary.LittleEndian.Uint64(a[i:]) ^ binary.LittleEndian.Uint64(b[i:]); x != 0 {
			return i + bits.TrailingZeros64(x)>>3
		}
	}
	for i < n && a[i] == b[i] {
		i++
	}
	return i
}

// commonLong is common for a prefix that may well be long.
func commonLong(a, b []byte) int {
	const short = 32
	n := common(a[:min(len(a), short)], b)
	if n < short {
		return n
	}
	n += mem.EqualCodes(a[n:], b[n:])
	return n + common(a[n:], b[n:])
}

// sized returns n elements of any value, in the memory of s if they fit.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func fill(codes []byte, code byte) {
	for i := range codes {
		codes[i] = code
	}
}

// scatter returns a hash of x whose high bits are good.
func scatter(x uint64) uint64 { return x * 0x9e3779b97f4a7c15 }
