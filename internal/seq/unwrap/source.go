// Package unwrap undoes compression, archives and UTF-16. It knows each by its
// content, and knows nothing of sequence.
package unwrap

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// maxLayers bounds how often a file may have been compressed.
const maxLayers = 4

// Options say how to decode. Each may be left out.
type Options struct {
	// Threads is how many goroutines may decompress BGZF.
	Threads int
	// Warn is told of bytes that are ignored.
	Warn func(string)
	// Reserve is asked before so many more bytes are taken for a window of zstd
	// or xz, and may wait or refuse. It is told of their return by a negative number.
	Reserve func(bytes int) error
}

// A peeker lets the first bytes of a stream be seen before they are read, and
// remembers how the stream ended.
type peeker struct {
	r    io.Reader
	head string // what has been seen and not yet read
	err  error
}

func peek(r io.Reader) *peeker {
	const longestMagic = 6
	p := &peeker{r: r}
	space, n := make([]byte, tarBlock), 0
	for n < len(space) && p.err == nil {
		n += p.read(space[n:])
		// A short line from a terminal must not wait for more. No magic number
		// holds a line feed or comes after one, but UTF-16 may.
		if n >= longestMagic && bytes.IndexByte(space[:n], '\n') >= 0 ||
			n > 1 && space[n-1] == '\n' && space[0] != 0 && space[1] != 0 {
			break
		}
	}
	p.head = string(space[:n])
	return p
}

// read reads at least one byte, or sets p.err.
func (p *peeker) read(buf []byte) (n int) {
	for range 100 {
		if n, p.err = p.r.Read(buf); n > 0 || p.err != nil {
			return n
		}
	}
	p.err = io.ErrNoProgress
	return 0
}

func (p *peeker) Read(buf []byte) (int, error) {
	n := copy(buf, p.head)
	p.head = p.head[n:]
	if n == 0 && p.err == nil && len(buf) > 0 {
		n = p.read(buf)
	}
	if n > 0 {
		return n, nil
	}
	return 0, p.err
}

// A Source is what a stream holds, however it was compressed. Text comes as UTF-8.
type Source struct {
	io.Reader
	// Options may be changed between reads.
	Options Options
	// Head is the first bytes: six or more, unless there are no more or a line ends.
	Head string

	file   io.Reader
	ahead  *ahead          // nil unless it decodes ahead
	layers []*decompressor // the outermost first
}

// Open finds out how r is wrapped.
func Open(r io.Reader, o Options) (*Source, error) {
	s := &Source{Options: o, file: r}
	p := peek(r)
	for format := compression(p.head); format != ""; format = compression(p.head) {
		if len(s.layers) == maxLayers {
			s.Close()
			return nil, Refuse(ErrLimit, "the file is compressed more than the limit of 4 times over")
		}
		d := newDecompressor(format, p, &s.Options)
		s.layers = append(s.layers, d)
		p = peek(d)
	}
	s.Reader, s.Head = p, p.head
	if order, ok := utf16Order(p.head); ok && !s.IsArchive() {
		s.Reader = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(p)
	}
	return s, nil
}

// Raw leaves r as it is, and names the compression that it seems to have, if any.
func Raw(r io.Reader) (*Source, string) {
	p := peek(r)
	return &Source{Reader: p, Head: p.head}, compression(p.head)
}

// utf16Order knows UTF-16 by its byte-order mark, or by the zeros of ASCII text.
func utf16Order(head string) (unicode.Endianness, bool) {
	if len(head) >= 4 && head[2] == 0 && head[3] == 0 {
		return unicode.BigEndian, false // UTF-32, or binary
	}
	zeros := 0
	for i := range min(4, len(head)) {
		if head[i] == 0 {
			zeros |= 1 << i
		}
	}
	if strings.HasPrefix(head, "\xff\xfe") || zeros == 0b1010 {
		return unicode.LittleEndian, true
	}
	return unicode.BigEndian, strings.HasPrefix(head, "\xfe\xff") || zeros == 0b0101
}

// Compressed reports whether the stream is compressed.
func (s *Source) Compressed() bool { return len(s.layers) > 0 }

// MayBlock is false for a stream that is known to have all its data at hand.
func (s *Source) MayBlock() bool { return MayBlock(s.file) }

// MayBlock is false for readers that are known to have all their data at hand.
func MayBlock(r io.Reader) bool {
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		info, err := r.Stat()
		return err != nil || !info.Mode().IsRegular()
	case io.ReaderAt, *content:
		return false
	}
	return true
}

// Damage reads some way ahead for a sign that the compressed data, or the archive
// that it lies in, is damaged. A decoder may hand over garbage long before it
// reaches a checksum.
func (s *Source) Damage() error {
	m, inArchive := s.file.(*content)
	var err error
	if s.ahead != nil {
		err = readOn(s.ahead)
	} else if s.Compressed() {
		err = readOn(s.layers[len(s.layers)-1])
	} else if inArchive {
		err = readOn(m)
	}
	if err == nil && inArchive && m.outer != nil {
		return m.outer.Damage()
	}
	return err
}

func readOn(r io.Reader) error {
	if _, err := io.CopyN(io.Discard, r, 32<<20); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// Close frees the decoders. It does not close the stream.
func (s *Source) Close() {
	if s.ahead != nil {
		s.ahead.stop()
	}
	for _, d := range s.layers {
		d.close()
	}
	if m, ok := s.file.(*content); ok {
		m.close()
	}
	s.Reader, s.file, s.ahead, s.layers = nil, nil, nil, nil
}
