package unwrap

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// maxWindow is the most history that a compressed file may ask for: that of zstd --long=31.
const maxWindow = 1 << 31

// xzReaders saves each small file from clearing a dictionary of 8 MB or more.
var xzReaders sync.Pool

// compression names the compressed format that starts with head, if any.
func compression(head []byte) string {
	switch {
	case hasPrefix(head, gzipMagic):
		return "gzip"
	case hasPrefix(head, "\x28\xb5\x2f\xfd"),
		len(head) >= 4 && head[0]>>4 == 5 && hasPrefix(head[1:], "\x2a\x4d\x18"): // a skippable frame, as pzstd writes
		return "zstd"
	case hasPrefix(head, "\xfd7zXZ\x00"):
		return "xz"
	case hasPrefix(head, "BZh") && len(head) >= 4 && head[3]-'0' < 10:
		return "bzip2"
	}
	return ""
}

// A decompressor reads a compressed stream, and tells its damage from a failure
// of the reader below.
type decompressor struct {
	format  string
	below   *peeker
	decoder io.Reader
	release func()
	err     error
}

func newDecompressor(format string, below *peeker, threads int, warn func(string)) *decompressor {
	d := &decompressor{format: format, below: below, release: func() {}}
	var err error
	switch format {
	case "gzip":
		g := newGzipReader(below, threads, warn)
		d.decoder, d.release = g, g.release
	case "zstd":
		var z *zstd.Decoder
		// In its low-memory mode the decoder moves its whole window for each megabyte.
		z, err = zstd.NewReader(below, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(false), zstd.WithDecoderMaxWindow(maxWindow))
		if err == nil {
			d.decoder, d.release = z, z.Close
		}
	case "xz":
		x, pooled := xzReaders.Get().(*xz.Reader)
		if pooled {
			err = x.Reset(below)
		} else {
			x, err = xz.NewReader(below, maxWindow)
		}
		d.decoder, d.release = x, func() { xzReaders.Put(x) }
	default:
		d.decoder = bzip2.NewReader(bufio.NewReaderSize(below, 64<<10))
	}
	if err != nil {
		d.err = d.explain(err)
	}
	return d
}

// Read fills p if it can: decoders hand over a few kilobytes at a time.
func (d *decompressor) Read(p []byte) (n int, err error) {
	for n < len(p) && d.err == nil {
		m, err := d.decoder.Read(p[n:])
		n += m
		if err != nil {
			d.err = d.explain(err)
		}
	}
	if n > 0 {
		return n, nil
	}
	return 0, d.err
}

func (d *decompressor) explain(err error) error {
	switch {
	case d.below.err != nil && !errors.Is(d.below.err, io.EOF):
		return d.below.err
	case errors.Is(err, io.EOF):
		return io.EOF
	case errors.Is(err, ErrTruncated):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, xz.ErrBuf):
		return Refuse(ErrTruncated, fmt.Sprintf("the %s data is incomplete: the file is cut short; copy or download it again", d.format))
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded), errors.Is(err, xz.ErrMemlimit):
		return Refuse(ErrLimit, "the "+d.format+" data is corrupt or incomplete, or needs a window over the limit of 2 GiB")
	}
	return Refuse(ErrMalformed, fmt.Sprintf("the %s data is corrupt or incomplete (%v); copy or download the file again", d.format, err))
}
