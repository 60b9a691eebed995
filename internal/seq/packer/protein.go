package packer

import (
	"encoding/binary"
	"math/bits"

	"github.com/sxindex/sx/internal/sys/mem"
)

// copyResidues is to protein what mem.PackBases is to DNA: it takes line feeds
// and the letters of one case but X, and writes the letters in upper case. It
// may overwrite eight bytes after them.
func copyResidues(dst, src []byte, lower bool) (read, n int) {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	var flip uint64
	if lower {
		flip = 0x20 * ones
	}
	for {
		x := mem.LoadPadded(src, read)
		x ^= flip
		binary.LittleEndian.PutUint64(dst[n:], x)
		// Adding 0x80-c to an ASCII byte sets its top bit if it is at least c. Only
		// a byte that is wrong anyway can carry into those after it.
		fromA, pastZ, notX := x+(0x80-'A')*ones, x+(0x80-'Z'-1)*ones, (x^'X'*ones)+0x7f*ones
		wrong := (x | ^fromA | pastZ | ^notX) & tops
		if wrong == 0 {
			read, n = read+8, n+8
			continue
		}
		good := bits.TrailingZeros64(wrong) >> 3
		read, n = read+good, n+good
		if read == len(src) || src[read] != '\n' {
			return read, n
		}
		read++
	}
}
