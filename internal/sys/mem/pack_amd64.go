//go:build !purego

package mem

import "golang.org/x/sys/cpu"

func packBases(dst []byte, at int, src []byte, s Spelling) (read, bases int) {
	// The kernel loads whole vectors, so it keeps a vector away from the end of
	// src's array.
	n := min(len(src), cap(src)-32)
	if n <= 0 || !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 {
		return packWords(dst, at, src, s)
	}
	read, bases = packAVX2(&dst[0], at, &src[0], n, int(s&3))
	if read < n || n == len(src) {
		return read, bases
	}
	moreRead, moreBases := packWords(dst, at+bases, src[n:], s)
	return read + moreRead, bases + moreBases
}

//go:noescape
func packAVX2(dst *byte, at int, src *byte, n, spelling int) (read, bases int)
