//go:build !purego

package mem

import "golang.org/x/sys/cpu"

// These work on bases that are one a byte. Each does whole vectors and returns how many
// bytes that is. The caller's plain loop does the rest, or all without AVX2.

// UnpackCodes fills dst with the first packed bases of src.
func UnpackCodes(dst, src []byte) int {
	n := wholeVectors(len(dst))
	if n > 0 {
		_ = src[n/4-1]
		unpackAVX2(&dst[0], &src[0], n)
	}
	return n
}

// ReverseCodes starts dst, which is as long as src, with src backwards and flip XORed in.
func ReverseCodes(dst, src []byte, flip byte) int {
	n := wholeVectors(len(src))
	if n > 0 {
		_ = dst[n-1]
		reverseAVX2(&dst[0], &src[len(src)-32], n, flip)
	}
	return n
}

// EqualCodes counts the equal bytes that a and b start with, in whole vectors only.
func EqualCodes(a, b []byte) int {
	if n := wholeVectors(min(len(a), len(b))); n > 0 {
		return equalAVX2(&a[0], &b[0], n)
	}
	return 0
}

func wholeVectors(n int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n &^ 31
}

//go:noescape
func unpackAVX2(dst, src *byte, n int)

//go:noescape
func reverseAVX2(dst, last *byte, n int, flip byte)

//go:noescape
func equalAVX2(a, b *byte, n int) int
