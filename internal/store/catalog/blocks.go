package catalog

import (
	"encoding/binary"
	"io"
	"sort"

	"github.com/klauspost/compress/zstd"

	"github.com/sxindex/sx/internal/sys/scratch"
)

const (
	// A block is closed once it has blockSize bytes. A block is decoded
	// whole, so this is what one region of an extraction costs.
	blockSize = 32 << 10
	// maxBlock bounds what a damaged block can make us allocate. It leaves room
	// for the longest header.
	maxBlock = 8 << 20
)

// A blockList is a section of zstd frames, then a key and an end offset for
// each, then their number. The keys ascend. A list of no blocks has no bytes.
type blockList struct {
	section string
	data    []byte
}

func (l blockList) count() int {
	if len(l.data) == 0 {
		return 0
	}
	return word(l.data[len(l.data)-8:], 0)
}

func (l blockList) directory() []byte { return l.data[len(l.data)-8-16*l.count():] }

func (l blockList) key(block int) int { return word(l.directory(), 2*block) }

func (l blockList) frame(block int) []byte {
	directory, start := l.directory(), 0
	if block > 0 {
		start = word(directory, 2*block-1)
	}
	return l.data[start:word(directory, 2*block+1)]
}

// find returns the last block whose key is at most key, or else the first.
func (l blockList) find(key int) int {
	return max(0, sort.Search(l.count(), func(block int) bool { return l.key(block) > key })-1)
}

// An inflater decodes blocks. Its zero value is ready.
type inflater struct{ decoder *zstd.Decoder }

// block decodes a block of l into buffer's memory.
func (z *inflater) block(l blockList, block int, buffer []byte) (data []byte, err error) {
	if z.decoder == nil {
		z.decoder, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxBlock))
		if err != nil {
			return nil, err
		}
	}
	frame, decoder := l.frame(block), z.decoder
	z.decoder = nil // a decoder that faults midway would block the next call for ever
	data, err = decoder.DecodeAll(frame, buffer[:0])
	z.decoder = decoder
	if err != nil {
		return nil, damage(l.section, err.Error())
	}
	return data, nil
}

// A blockWriter makes a blockList. Callers append whole items to open.
type blockWriter struct {
	encoder   *zstd.Encoder
	frames    *scratch.Spool
	directory []byte
	open      []byte
	frame     []byte
}

// begin is called before each item, with its key. It reports whether the item
// is the first of a block.
func (w *blockWriter) begin(key int) bool {
	if len(w.open) >= blockSize {
		w.closeBlock()
	}
	if len(w.open) > 0 {
		return false
	}
	w.directory = binary.LittleEndian.AppendUint64(w.directory, uint64(key))
	return true
}

func (w *blockWriter) closeBlock() {
	w.frame = w.encoder.EncodeAll(w.open, w.frame[:0])
	w.frames.Append(w.frame)
	w.directory = binary.LittleEndian.AppendUint64(w.directory, uint64(w.frames.Len()))
	w.open = w.open[:0]
}

func (w *blockWriter) writeTo(out io.Writer) error {
	if len(w.open) == 0 {
		return nil
	}
	w.closeBlock()
	if _, err := io.Copy(out, w.frames.Reader()); err != nil {
		return err
	}
	_, err := out.Write(binary.LittleEndian.AppendUint64(w.directory, uint64(len(w.directory)/16)))
	return err
}
