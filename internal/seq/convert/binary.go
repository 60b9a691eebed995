package convert

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A binaryInput reads fields. After a failure they are empty or zero, so a
// format's code need check only before it acts on them.
type binaryInput struct {
	in     *bufio.Reader
	what   string // for messages
	order  binary.ByteOrder
	offset int
	err    error
}

func newBinaryInput(r io.Reader, what string) binaryInput {
	return binaryInput{in: bufio.NewReaderSize(r, chunk), what: what, order: binary.LittleEndian}
}

func (b *binaryInput) note(err error) {
	if errors.Is(err, io.EOF) {
		err = unwrap.Explain(b.what, io.ErrUnexpectedEOF)
	}
	if b.err == nil {
		b.err = err
	}
}

func (b *binaryInput) corrupt(why string) { b.note(unwrap.Explain(b.what, errors.New(why))) }

// take returns n <= chunk bytes, which are good until the next read.
func (b *binaryInput) take(n int) []byte {
	data, err := b.in.Peek(n)
	if b.note(err); b.err != nil {
		return make([]byte, n)
	}
	b.skip(n)
	return data
}

// appendTo takes any number of bytes. Memory grows only with the bytes that the input really has.
func (b *binaryInput) appendTo(dst []byte, n int) []byte {
	for ; n > 0 && b.err == nil; n -= chunk {
		dst = append(dst, b.take(min(n, chunk))...)
	}
	return dst
}

func (b *binaryInput) skip(n int) {
	if b.err == nil {
		_, err := b.in.Discard(n)
		b.offset += n
		b.note(err)
	}
}

func (b *binaryInput) number() int { return int(b.order.Uint32(b.take(4))) }

// atEnd reports whether the input is over. It is for places where an end is no error.
func (b *binaryInput) atEnd() bool {
	_, err := b.in.Peek(1)
	return b.err == nil && errors.Is(err, io.EOF)
}
