//go:build purego

package mem

import (
	"encoding/binary"
	"io"
)

// WriteWords writes words to scratch, in a form for this process only.
func WriteWords(w io.Writer, words []uint64) error {
	return binary.Write(w, binary.LittleEndian, words)
}

// ReadWordsAt reads back what WriteWords wrote, from the word numbered first on.
func ReadWordsAt(r io.ReaderAt, words []uint64, first int) error {
	return binary.Read(io.NewSectionReader(r, 8*int64(first), 8*int64(len(words))), binary.LittleEndian, words)
}
