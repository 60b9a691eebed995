package unwrap

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
)

const bzip2Magic = "BZh"

// A bzip2Reader finds the end of the last stream, which the library shows only
// by its complaint about the two bytes after it. So that there always are two,
// zeros are made up at the end of the input.
type bzip2Reader struct {
	*decompressor
	text   io.Reader
	last   [2]byte
	madeUp int
}

const afterBzip2 = bzip2.StructuralError("bad magic value in continuation file")

func newBzip2Reader(d *decompressor) *bzip2Reader {
	b := &bzip2Reader{decompressor: d}
	b.text = bzip2.NewReader(bzip2Input{b})
	return b
}

func (b *bzip2Reader) release() {}

func (b *bzip2Reader) Read(p []byte) (int, error) {
	n, err := b.text.Read(p)
	switch {
	case errors.Is(err, afterBzip2):
		err = b.end(io.MultiReader(bytes.NewReader(b.last[:len(b.last)-b.madeUp]), b.in), bzip2Magic)
	case err != nil && b.madeUp > 0:
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// A bzip2Input is what the library reads, always by ReadByte.
type bzip2Input struct{ *bzip2Reader }

func (b bzip2Input) ReadByte() (byte, error) {
	c, err := b.in.ReadByte()
	if err != nil && b.madeUp < len(b.last) {
		c, err = 0, nil
		b.madeUp++
	}
	b.last = [2]byte{b.last[1], c}
	return c, err
}
