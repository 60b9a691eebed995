package testenv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Compress writes text as gzip, zstd, xz, or one "bgzf" block.
func Compress(t testing.TB, format, text string) string {
	t.Helper()
	var buf bytes.Buffer
	var w io.WriteCloser
	var err error
	switch format {
	case "gzip":
		w = gzip.NewWriter(&buf)
	case "bgzf":
		z := gzip.NewWriter(&buf)
		z.Extra = []byte("BC\x02\x00..") // the block's size goes in below
		w = z
	case "zstd":
		w, err = zstd.NewWriter(&buf, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<16), zstd.WithEncoderLevel(zstd.SpeedFastest))
	case "xz":
		w, err = xz.WriterConfig{DictCap: 1 << 16}.NewWriter(&buf)
	}
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.WriteString(w, text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	if format == "bgzf" {
		binary.LittleEndian.PutUint16(buf.Bytes()[16:], uint16(buf.Len()-1))
	}
	return buf.String()
}
