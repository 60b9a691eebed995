package unwrap

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"sync"

	"github.com/mikelolasagasti/xz"
)

// The format is that of https://tukaani.org/xz/xz-file-format.txt.
const xzMagic = "\xfd7zXZ\x00"

var errXZOptions = unsupported("a filter or option of this xz data", "xz -d")

// xzDecoders saves each small file from clearing a dictionary.
var xzDecoders sync.Pool

type xzReader struct {
	streams *framer
	decoder *xz.Reader
}

func newXZReader(d *decompressor) *xzReader { return &xzReader{streams: newFramer(d, walkXZ)} }

func (x *xzReader) Read(p []byte) (n int, err error) {
	if x.decoder == nil {
		if x.decoder, _ = xzDecoders.Get().(*xz.Reader); x.decoder != nil {
			err = x.decoder.Reset(x.streams)
		} else {
			x.decoder, err = xz.NewReader(x.streams, maxWindow)
		}
	}
	if err == nil {
		n, err = x.decoder.Read(p)
	}
	switch {
	case errors.Is(err, xz.ErrOptions):
		err = errXZOptions
	case errors.Is(err, xz.ErrUnsupportedCheck):
		err = unsupported("the checksum of this xz data", "xz -d")
	}
	return n, err
}

func (x *xzReader) release() {
	if x.decoder != nil && x.streams.reusable() {
		xzDecoders.Put(x.decoder)
	}
	x.decoder = nil
	x.streams.finish()
}

func walkXZ(f *framer) {
	for f.ok() && f.next(len(xzMagic)) == xzMagic {
		sumSize := 0
		if kind := f.take(12)[7] & 15; kind > 0 {
			sumSize = 4 << ((kind - 1) / 3)
		}
		for f.ok() && f.next(1) != "\x00" {
			xzBlock(f, sumSize)
		}
		xzIndex(f)
		for f.next(4) == "\x00\x00\x00\x00" { // streams may have padding between them
			_, _ = f.in.Discard(4) // cannot fail after next
		}
	}
	if f.ok() {
		f.fail(f.end(f.in, xzMagic))
	}
}

func xzDictionarySize(code byte) int { return (2 + int(code&1)) << (11 + code/2) }

func xzBlock(f *framer, sumSize int) {
	first := f.next(1)
	if first == "" {
		f.fail(io.ErrUnexpectedEOF)
		return
	}
	header := f.take(4 + 4*int(first[0]))
	fields, sum := header[:len(header)-4], header[len(header)-4:]
	if crc32.ChecksumIEEE(fields) != binary.LittleEndian.Uint32(sum) {
		f.fail(errors.New("a block's header has an invalid checksum"))
		return
	}
	dictionary := xzDictionary(fields)
	if dictionary == nil {
		f.fail(errXZOptions)
		return
	}
	length := 0
	f.pieces(xzDictionarySize(*dictionary), func() (int, bool) {
		size, taken := lzma2Chunk(f)
		length += taken
		return size, size == 0
	}, func(need int) {
		for *dictionary > 0 && xzDictionarySize(*dictionary-1) >= need {
			*dictionary--
		}
		binary.LittleEndian.PutUint32(sum, crc32.ChecksumIEEE(fields))
	})
	f.take(-length&3 + sumSize)
	f.flush()
}

// xzDictionary finds the size of LZMA2's dictionary in a block's header, if it has one.
func xzDictionary(header []byte) *byte {
	const lzma2, largest = 0x21, 40
	flags, rest := header[1], header[2:]
	number := func() uint64 {
		v, n := binary.Uvarint(rest)
		rest = rest[max(n, 0):]
		return v
	}
	for range flags>>6&1 + flags>>7 { // the block's two sizes
		number()
	}
	for range flags&3 + 1 {
		filter, size := number(), number()
		if size > uint64(len(rest)) {
			break
		}
		if filter == lzma2 && size == 1 && rest[0] <= largest {
			return &rest[0]
		}
		rest = rest[size:]
	}
	return nil
}

// lzma2Chunk takes a chunk, and returns its size when decoded and as it is. The
// one that ends a block holds nothing.
func lzma2Chunk(f *framer) (size, taken int) {
	length := func() int { return 1 + int(binary.BigEndian.Uint16(f.take(2))) }
	switch control := f.take(1)[0]; {
	case control == 0:
		return 0, 1
	case control <= 2: // stored
		size = length()
		return size, 3 + len(f.take(size))
	case control < 0x80:
		f.fail(errors.New("invalid chunk"))
		return 0, 1
	default:
		size = int(control&0x1f)<<16 + length()
		return size, 5 + len(f.take(length()+int(control>>6&1))) // from 0xc0 on, with a byte of properties
	}
}

// xzIndex passes on the index and the footer that end a stream.
func xzIndex(f *framer) {
	length := 0
	number := func() (v int) {
		for shift := 0; shift < 63; shift += 7 {
			c := f.take(1)[0]
			length++
			if v |= int(c&0x7f) << shift; c < 0x80 {
				break
			}
		}
		return v
	}
	number() // the zero that marks it
	for blocks := number(); blocks > 0 && f.ok(); blocks-- {
		number()
		number()
		f.flush()
	}
	f.take(-length&3 + 4 + 12)
	f.flush()
}
