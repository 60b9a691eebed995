package unwrap

import (
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// The format is that of RFC 8878.
const (
	zstdMagic    = "\x28\xb5\x2f\xfd"
	zstdMaxBlock = 128 << 10
)

// isSkippableFrame knows the frames that hold no data, such as pzstd starts with.
func isSkippableFrame(head string) bool {
	return len(head) >= 4 && head[0]>>4 == 5 && head[1:4] == "\x2a\x4d\x18"
}

var zstdDecoders sync.Pool

type zstdReader struct {
	frames  *framer
	decoder *zstd.Decoder
}

func newZstdReader(d *decompressor) *zstdReader {
	return &zstdReader{frames: newFramer(d, walkZstd)}
}

func (z *zstdReader) Read(p []byte) (n int, err error) {
	if z.decoder == nil {
		if z.decoder, _ = zstdDecoders.Get().(*zstd.Decoder); z.decoder != nil {
			err = z.decoder.Reset(z.frames)
		} else {
			// In its low-memory mode the decoder moves its whole window for each megabyte.
			z.decoder, err = zstd.NewReader(z.frames, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false), zstd.WithDecoderMaxWindow(maxWindow))
		}
		if err != nil {
			return 0, err
		}
	}
	return z.decoder.Read(p)
}

func (z *zstdReader) release() {
	if z.decoder != nil && z.decoder.Reset(nil) == nil && z.frames.reusable() {
		zstdDecoders.Put(z.decoder)
	}
	z.decoder = nil
	z.frames.finish()
}

func walkZstd(f *framer) {
	for f.ok() {
		switch head := f.next(8); {
		case len(head) >= 4 && head[:4] == zstdMagic:
			zstdFrame(f)
		case isSkippableFrame(head) && len(head) == 8:
			_, err := io.CopyN(io.Discard, f.in, 8+int64(binary.LittleEndian.Uint32([]byte(head[4:]))))
			f.fail(noEOF(err))
		case isSkippableFrame(head):
			f.fail(io.ErrUnexpectedEOF)
		default:
			f.fail(f.end(f.in, zstdMagic))
		}
	}
}

func zstdFrame(f *framer) {
	var h zstd.Header
	if err := h.Decode([]byte(f.next(zstd.HeaderMaxSize))); err != nil {
		f.fail(err)
		return
	}
	if h.DictionaryID != 0 {
		f.fail(unsupported("zstd data with a dictionary", "zstd -d -D"))
	}
	header, declared := f.take(h.HeaderSize), h.WindowSize
	if h.SingleSegment {
		declared = h.FrameContentSize
	}
	f.pieces(int(min(declared, 1<<40)), func() (int, bool) { return zstdBlock(f) }, func(need int) {
		if h.SingleSegment {
			f.fail(errors.New("a frame is shorter than its header says"))
			return
		}
		// The window also bounds a block's size before it is decoded.
		smallest := byte(0)
		for (8+int(smallest&7))<<(7+smallest>>3) < max(need, zstdMaxBlock) {
			smallest++
		}
		const windowAt = 5
		header[windowAt] = min(header[windowAt], smallest)
	})
	if h.HasCheckSum {
		f.take(4)
		f.flush()
	}
}

func zstdBlock(f *framer) (size int, last bool) {
	const repeated, compressed = 1, 2
	head := f.take(3)
	size, last = int(head[0]>>3)|int(head[1])<<5|int(head[2])<<13, head[0]&1 != 0
	switch head[0] >> 1 & 3 {
	case repeated:
		f.take(1)
	case compressed:
		f.take(size)
		size = max(size, zstdMaxBlock)
	default:
		f.take(size)
	}
	return size, last
}
