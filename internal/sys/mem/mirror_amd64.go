//go:build !purego

package mem

import "golang.org/x/sys/cpu"

// MirrorBases writes to dst the reverse complement of the packed bases before a bit of src.
// It does whole vectors, of n bits at most, and returns their bits. The caller's plain loop
// does the rest, or all without AVX2. It reads up to a word past that bit.
func MirrorBases(dst, src []byte, bit, n int) int {
	const vector = 256
	if n &= -vector; n <= 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	_, _, _ = dst[n/8-1], src[(bit-n)>>3], src[bit>>3+7]
	mirrorAVX2(&dst[0], &src[(bit-vector)>>3], bit&7, n/vector)
	return n
}

//go:noescape
func mirrorAVX2(dst, src *byte, shift, vectors int)
