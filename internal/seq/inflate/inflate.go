// Package inflate decodes DEFLATE (RFC 1951), and is made for sequence files.
//
// Deflated DNA is a run of short matches with a literal or two between them, in
// no order that a processor can predict. A decoder that asks of each symbol
// whether it is a literal spends most of its time on wrong guesses. Here one
// look-up gives a whole step: up to two literals, and the length of the match
// that follows them. The step is then done without a branch.
//
// Rare symbols, such as those with long codes, take a slow and plain path.
package inflate

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
)

// ErrCorrupt is the error for data that breaks the format.
var ErrCorrupt = errors.New("invalid deflate data")

const (
	history = 32 << 10  // how far back a match may reach
	outSize = 256 << 10 // a power of two
	// maxStep is more than one step writes: two literals, the longest match, and
	// the rest of its last word.
	maxStep = 2 + 258 + 32
	// MinBuffer is more than a block's header takes. So much input is in hand
	// whenever decoding goes on.
	MinBuffer = 1 << 10
	// margin is more than one step and the refill after it load.
	margin = 32
)

type state uint8

const (
	atHeader state = iota
	inStored
	inCoded
)

// A Reader decodes one stream. It takes no byte from its input past the stream's end.
type Reader struct {
	// The tables come first, where their offsets are short.
	steps     [1 << stepBits]step
	distances [1 << distanceBits]distance
	out       [outSize + maxStep]byte

	in       *bufio.Reader
	bit      int // how many bits of the next byte of in are used
	from, to int // out[from:to] is decoded and not yet read
	err      error

	state  state
	last   bool // the block is the stream's last
	stored int  // bytes left of a stored block
	fixed  bool // the tables are those of the fixed codes

	symbolCode, distanceCode code
	tail                     [2*MinBuffer + margin]byte
}

// Reset starts a stream. The buffer of in must hold MinBuffer bytes.
func (r *Reader) Reset(in *bufio.Reader) {
	r.in, r.bit, r.from, r.to, r.err, r.state, r.last = in, 0, 0, 0, nil, atHeader, false
}

func (r *Reader) Read(p []byte) (int, error) {
	for r.from == r.to {
		if r.err != nil {
			return 0, r.err
		}
		if r.to >= outSize-maxStep {
			r.to = copy(r.out[:], r.out[r.to-history:r.to])
			r.from = r.to
		}
		r.err = r.advance()
	}
	n := copy(p, r.out[r.from:r.to])
	r.from += n
	return n, nil
}

// advance decodes a header, or what it can of a block, from the input in hand.
// The end of the input is followed by zeros, so that no loop need look for it:
// it shows afterwards, as more bits used than there were.
func (r *Reader) advance() error {
	src, short := r.in.Peek(MinBuffer)
	if short == nil {
		src, _ = r.in.Peek(r.in.Buffered())
	}
	size := len(src)
	if short != nil {
		clear(r.tail[copy(r.tail[:], src):])
		src = r.tail[:]
	}
	in := cursor{src, r.bit}
	var err error
	switch r.state {
	case atHeader:
		err = r.header(&in)
	case inStored:
		r.copyStored(&in)
	case inCoded:
		err = r.block(&in)
	}
	if in.at > 8*size {
		if r.to = r.from; errors.Is(short, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		return short
	}
	if err == nil && r.state == atHeader && r.last {
		in.align()
		err = io.EOF
	}
	r.bit = in.at & 7
	_, _ = r.in.Discard(in.at >> 3) // cannot fail after the Peek
	return err
}

// A cursor is a place in the input, in bits.
type cursor struct {
	src []byte
	at  int
}

// peek returns at least the next 56 bits.
func (c *cursor) peek() uint64 { return binary.LittleEndian.Uint64(c.src[c.at>>3:]) >> (c.at & 7) }

func (c *cursor) take(n int) int {
	v := int(c.peek() & (1<<n - 1))
	c.at += n
	return v
}

func (c *cursor) align() { c.at = (c.at + 7) &^ 7 }

func (r *Reader) copyStored(in *cursor) {
	src := in.src[in.at>>3:]
	n := copy(r.out[r.to:outSize], src[:min(len(src), r.stored)])
	r.to, r.stored, in.at = r.to+n, r.stored-n, in.at+8*n
	if r.stored == 0 {
		r.state = atHeader
	}
}

// block decodes until the block ends, or the input in hand or the room does.
func (r *Reader) block(in *cursor) error {
	for r.state == inCoded {
		rare, length := r.run(in)
		if !rare {
			break
		}
		if err := r.rareStep(in, length); err != nil {
			return err
		}
	}
	return nil
}

// rareStep decodes one symbol without the tables, or, if a length is given, the
// distance that goes with it.
func (r *Reader) rareStep(in *cursor, length int) error {
	if length == 0 {
		switch symbol := r.symbolCode.decode(in); {
		case symbol < endOfBlock:
			r.out[r.to] = byte(symbol)
			r.to++
			return nil
		case symbol == endOfBlock:
			r.state = atHeader
			return nil
		case symbol >= symbols:
			return ErrCorrupt
		default:
			base, extra := lengthOf(symbol)
			length = base + in.take(extra)
		}
	}
	symbol := r.distanceCode.decode(in)
	if symbol >= distanceSymbols {
		return ErrCorrupt
	}
	base, extra := distanceOf(symbol)
	from := r.to - base - in.take(extra)
	if from < 0 {
		return ErrCorrupt
	}
	for end := r.to + length; r.to < end; {
		r.to += copy(r.out[r.to:end], r.out[from:r.to])
	}
	return nil
}
