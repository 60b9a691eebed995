// Package wrap compresses text in pieces that may be made on any thread and then
// laid end to end. Package unwrap undoes it.
package wrap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zstd"
)

// A Compressor is used by one goroutine.
type Compressor interface {
	// Append adds a piece that holds text to dst.
	Append(dst, text []byte) []byte
	// End returns what must follow the last piece.
	End() []byte
}

// New returns a Compressor for "gzip" or "zstd", or nil for "".
func New(format string) (Compressor, error) {
	switch format {
	case "":
		return nil, nil
	case "gzip":
		w, err := flate.NewWriter(nil, gzipLevel)
		return &bgzf{deflate: w}, err
	case "zstd":
		e, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20), zstd.WithZeroFrames(true), zstd.WithEncoderLevel(zstd.SpeedFastest))
		return frames{e}, err
	}
	return nil, fmt.Errorf("unknown compression %q: use gzip or zstd", format)
}

type frames struct{ encoder *zstd.Encoder }

func (f frames) Append(dst, text []byte) []byte {
	if len(text) == 0 {
		return dst
	}
	return f.encoder.EncodeAll(text, dst)
}

// End is an empty frame, since an empty file is not zstd.
func (f frames) End() []byte { return f.encoder.EncodeAll(nil, nil) }

// A bgzf writes gzip as bgzip does, so that a reader may use many cores, and can
// tell a file that was cut.
type bgzf struct {
	deflate *flate.Writer
	data    bytes.Buffer
}

const (
	gzipLevel = 2
	// bgzfText leaves room in a block of 64 KiB for text that does not shrink.
	bgzfText = 0xff00
)

func (z *bgzf) Append(dst, text []byte) []byte {
	for piece := range slices.Chunk(text, bgzfText) {
		z.data.Reset()
		z.deflate.Reset(&z.data)
		_, _ = z.deflate.Write(piece) // a buffer cannot fail
		_ = z.deflate.Close()
		dst = appendBlock(dst, z.data.Bytes(), piece)
	}
	return dst
}

func (z *bgzf) End() []byte { return appendBlock(nil, []byte{3, 0}, nil) }

func appendBlock(dst, deflated, text []byte) []byte {
	const header = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00"
	dst = binary.LittleEndian.AppendUint16(append(dst, header...), uint16(len(header)+2+len(deflated)+8-1))
	dst = binary.LittleEndian.AppendUint32(append(dst, deflated...), crc32.ChecksumIEEE(text))
	return binary.LittleEndian.AppendUint32(dst, uint32(len(text)))
}
