package unwrap

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"sync"
)

// compression names the compressed format that starts with head, if any.
func compression(head string) string {
	switch {
	case strings.HasPrefix(head, gzipMagic):
		return "gzip"
	case strings.HasPrefix(head, zstdMagic), isSkippableFrame(head):
		return "zstd"
	case strings.HasPrefix(head, xzMagic):
		return "xz"
	case strings.HasPrefix(head, bzip2Magic) && len(head) >= 4 && head[3]-'0' < 10:
		return "bzip2"
	}
	return ""
}

// inputSize holds some thirty BGZF blocks of DNA.
const inputSize = 512 << 10

var inputs = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, inputSize) }}

// A decoder reads one compressed format.
type decoder interface {
	io.Reader
	release()
}

// A decompressor reads a compressed stream, and tells its damage from a failure
// of the reader below.
type decompressor struct {
	format  string
	below   *peeker
	in      *bufio.Reader // of below
	options *Options
	decoder decoder
	err     error
}

func newDecompressor(format string, below *peeker, o *Options) *decompressor {
	d := &decompressor{format: format, below: below, in: inputs.Get().(*bufio.Reader), options: o}
	d.in.Reset(below)
	switch format {
	case "gzip":
		d.decoder = newGzipReader(d)
	case "zstd":
		d.decoder = newZstdReader(d)
	case "xz":
		d.decoder = newXZReader(d)
	default:
		d.decoder = newBzip2Reader(d)
	}
	return d
}

func (d *decompressor) close() {
	d.decoder.release()
	d.in.Reset(nil)
	inputs.Put(d.in)
}

// Read fills p if it can: decoders hand over a few kilobytes at a time.
func (d *decompressor) Read(p []byte) (n int, err error) {
	for n < len(p) && d.err == nil {
		m, err := d.decoder.Read(p[n:])
		n += m
		if err != nil {
			d.err = explain(d.format+" data", d.below.err, err)
		}
	}
	if n > 0 {
		return n, nil
	}
	return 0, d.err
}

// next returns the next n bytes without taking them, or as many as there are.
func (d *decompressor) next(n int) string {
	head, _ := d.in.Peek(n) // a failure stays in d.below
	return string(head)
}

// end judges what follows a whole stream and does not start another, whose magic
// number is given. It returns io.EOF if no records can be lost with it: it is
// zeros, too short to hold any, or a note in plain text.
func (d *decompressor) end(rest io.Reader, magic string) error {
	const tooShort, longestNote = 10, 64 << 10
	tail, err := io.ReadAll(io.LimitReader(rest, longestNote))
	if err != nil {
		return err
	}
	if len(tail) > 0 && strings.HasPrefix(magic, string(tail)) {
		return io.ErrUnexpectedEOF
	}
	more := false
	if len(tail) == longestNote {
		if more, err = SkipZeros(d.in); err != nil {
			return err
		}
	}
	switch stray := bytes.TrimRight(tail, "\x00"); {
	case more, len(tail) >= tooShort && !isNote(stray):
		return Refuse(ErrMalformed, "the "+d.format+" data is corrupt: a whole stream is followed by what may be a damaged one, or another file")
	case len(stray) > 0 && d.options.Warn != nil:
		d.options.Warn("stray bytes after the end of the " + d.format + " data were ignored")
	}
	return io.EOF
}

// isNote reports whether text is ASCII, and no line of it starts a record.
func isNote(text []byte) bool {
	before := byte('\n')
	for _, c := range text {
		if c > '~' || c < ' ' && c != '\n' && c != '\r' && c != '\t' || before == '\n' && (c == '>' || c == '@') {
			return false
		}
		before = c
	}
	return true
}

// SkipZeros passes zeros, and reports whether anything follows them.
func SkipZeros(in *bufio.Reader) (more bool, err error) {
	for {
		switch c, err := in.ReadByte(); {
		case errors.Is(err, io.EOF):
			return false, nil
		case err != nil:
			return false, err
		case c != 0:
			return true, in.UnreadByte()
		}
	}
}
