//go:build purego

package mem

import (
	"encoding/binary"
	"io"
)

// WritePairs writes pairs of words to scratch, in a form for this process only.
func WritePairs[T ~Pair](w io.Writer, pairs []T) error {
	return binary.Write(w, binary.LittleEndian, pairs)
}

// ReadPairsAt reads back what WritePairs wrote, from the pair numbered first on.
func ReadPairsAt[T ~Pair](r io.ReaderAt, pairs []T, first int) error {
	return binary.Read(io.NewSectionReader(r, 16*int64(first), 16*int64(len(pairs))), binary.LittleEndian, pairs)
}
