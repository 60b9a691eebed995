package seqio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"
)

const (
	gzipMagic        = "\x1f\x8b"
	compressedBuffer = 64 << 10
)

// A gzipReader reads one member at a time, so as to see what follows the last:
// a file that is cut between two members would otherwise look whole.
type gzipReader struct {
	in       *bufio.Reader
	member   gzip.Reader
	warn     func(string)
	inMember bool
	bgzf     bool // the latest member is a BGZF block
	size     int  // its bytes so far; an empty block is BGZF's end marker
}

var gzipReaders = sync.Pool{New: func() any {
	return &gzipReader{in: bufio.NewReaderSize(nil, compressedBuffer)}
}}

func newGzipReader(r io.Reader, warn func(string)) *gzipReader {
	g := gzipReaders.Get().(*gzipReader)
	g.in.Reset(r)
	g.warn, g.inMember, g.bgzf = warn, false, false
	return g
}

func (g *gzipReader) release() {
	g.in.Reset(nil)
	g.warn = nil
	gzipReaders.Put(g)
}

func (g *gzipReader) Read(p []byte) (int, error) {
	if !g.inMember {
		if err := g.nextMember(); err != nil {
			return 0, err
		}
	}
	n, err := g.member.Read(p)
	g.size += n
	if errors.Is(err, io.EOF) {
		g.inMember, err = false, nil
	}
	return n, err
}

func (g *gzipReader) nextMember() error {
	head, err := g.in.Peek(len(gzipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	unfinished := g.bgzf && g.size > 0
	switch {
	case string(head) == gzipMagic:
	case unfinished:
		return refuse(ErrTruncated, "the BGZF data is incomplete: its end marker is missing; copy or download the file again")
	case string(head) == gzipMagic[:1]:
		return io.ErrUnexpectedEOF
	default:
		if len(head) > 0 {
			g.warn("stray bytes after the end of the gzip data were ignored")
		}
		return io.EOF
	}
	if err := g.member.Reset(g.in); errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	} else if err != nil {
		return err
	}
	g.member.Multistream(false)
	g.inMember, g.size, g.bgzf = true, 0, isBGZF(g.member.Extra)
	return nil
}

// isBGZF looks for the subfield "BC" in a member's extra field.
func isBGZF(extra []byte) bool {
	for len(extra) >= 4 {
		if hasPrefix(extra, "BC\x02\x00") {
			return true
		}
		extra = extra[min(len(extra), 4+int(binary.LittleEndian.Uint16(extra[2:]))):]
	}
	return false
}
