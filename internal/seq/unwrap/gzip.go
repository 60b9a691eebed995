package unwrap

import (
	"bufio"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"
)

const gzipMagic = "\x1f\x8b"

// gzipBuffer holds some thirty BGZF blocks of DNA.
const gzipBuffer = 512 << 10

// A gzipReader reads one member at a time, so as to see what follows the last:
// a file that is cut between two members would otherwise look whole.
type gzipReader struct {
	in       *bufio.Reader
	member   gzip.Reader
	warn     func(string)
	inMember bool
	bgzf     bool // the latest member is a BGZF block
	size     int  // its bytes so far; an empty block is BGZF's end marker

	threads int
	blocks  bgzfBlocks
	ready   []byte // what blocks has inflated and Read has not yet returned
}

var gzipReaders = sync.Pool{New: func() any {
	return &gzipReader{in: bufio.NewReaderSize(nil, gzipBuffer)}
}}

func newGzipReader(r io.Reader, threads int, warn func(string)) *gzipReader {
	g := gzipReaders.Get().(*gzipReader)
	g.in.Reset(r)
	g.warn, g.threads, g.inMember, g.bgzf, g.ready = warn, threads, false, false, nil
	return g
}

func (g *gzipReader) release() {
	g.in.Reset(nil)
	g.warn = nil
	gzipReaders.Put(g)
}

func (g *gzipReader) Read(p []byte) (int, error) {
	if len(g.ready) == 0 && !g.inMember && g.bgzf && g.threads > 1 {
		g.inflateAhead()
	}
	if len(g.ready) > 0 {
		n := copy(p, g.ready)
		g.ready = g.ready[n:]
		return n, nil
	}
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

// inflateAhead takes the sound BGZF blocks that come next, all at once. It
// reports nothing: whatever stops it is met again, one member at a time.
func (g *gzipReader) inflateAhead() {
	data, _ := g.in.Peek(gzipBuffer)
	text, used := g.blocks.inflate(data, g.threads)
	if used > 0 {
		_, _ = g.in.Discard(used) // cannot fail after the Peek
		g.ready, g.size = text, len(text)
	}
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
		return Refuse(ErrTruncated, "the BGZF data is incomplete: its end marker is missing; copy or download the file again")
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
