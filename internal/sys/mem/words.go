//go:build !purego

package mem

import (
	"io"
	"unsafe"
)

func wordBytes(words []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words))
}

// WriteWords writes words to scratch, in a form for this process only.
func WriteWords(w io.Writer, words []uint64) error {
	_, err := w.Write(wordBytes(words))
	return err
}

// ReadWordsAt reads back what WriteWords wrote, from the word numbered first on.
func ReadWordsAt(r io.ReaderAt, words []uint64, first int) error {
	_, err := r.ReadAt(wordBytes(words), 8*int64(first))
	return err
}
