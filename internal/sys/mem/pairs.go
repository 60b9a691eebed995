//go:build !purego

package mem

import (
	"io"
	"unsafe"
)

func pairBytes[T ~Pair](pairs []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(pairs))), 16*len(pairs))
}

// WritePairs writes pairs of words to scratch, in a form for this process only.
func WritePairs[T ~Pair](w io.Writer, pairs []T) error {
	_, err := w.Write(pairBytes(pairs))
	return err
}

// ReadPairsAt reads back what WritePairs wrote, from the pair numbered first on.
func ReadPairsAt[T ~Pair](r io.ReaderAt, pairs []T, first int) error {
	_, err := r.ReadAt(pairBytes(pairs), 16*int64(first))
	return err
}
