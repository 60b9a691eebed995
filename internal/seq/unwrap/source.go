// Package unwrap undoes compression and UTF-16.
package unwrap

import (
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// maxLayers bounds how often a file may have been compressed.
const maxLayers = 4

// A peeker lets the first bytes of a stream be seen before they are read, and
// remembers how the stream ended.
type peeker struct {
	r     io.Reader
	head  []byte
	space [6]byte // the longest magic number
	err   error
}

func peek(r io.Reader) *peeker {
	p := &peeker{r: r}
	n := 0
	for n < len(p.space) && p.err == nil {
		n += p.read(p.space[n:])
		// A short line from a terminal must not wait for more. No magic number
		// holds a line feed, but UTF-16 may.
		if n > 1 && p.space[n-1] == '\n' && p.space[0] != 0 && p.space[1] != 0 {
			break
		}
	}
	p.head = p.space[:n]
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

// A Source is the text in a stream, as UTF-8, whatever it was wrapped in.
type Source struct {
	io.Reader
	layers []*decompressor // the outermost first
}

// Open finds out how r is wrapped.
func Open(r io.Reader, threads int, warn func(string)) (Source, error) {
	var s Source
	p := peek(r)
	for format := compression(p.head); format != ""; format = compression(p.head) {
		if len(s.layers) == maxLayers {
			s.Close()
			return s, Refuse(ErrLimit, "the file is compressed more than the limit of 4 times over")
		}
		d := newDecompressor(format, p, threads, warn)
		s.layers = append(s.layers, d)
		p = peek(d)
	}
	s.Reader = p
	if order, ok := utf16Order(p.head); ok {
		s.Reader = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(p)
	}
	return s, nil
}

// utf16Order knows UTF-16 by its byte-order mark, or by the zeros of ASCII text.
func utf16Order(head []byte) (unicode.Endianness, bool) {
	if len(head) >= 4 && head[2] == 0 && head[3] == 0 {
		return unicode.BigEndian, false // UTF-32, or binary
	}
	zeros := 0
	for i, c := range head[:min(4, len(head))] {
		if c == 0 {
			zeros |= 1 << i
		}
	}
	if hasPrefix(head, "\xff\xfe") || zeros == 0b1010 {
		return unicode.LittleEndian, true
	}
	return unicode.BigEndian, hasPrefix(head, "\xfe\xff") || zeros == 0b0101
}

// Damage reads some way ahead for a sign that the compressed data is damaged.
// A decoder may hand over garbage long before it reaches a checksum.
func (s *Source) Damage() error {
	const ahead = 32 << 20
	if len(s.layers) == 0 {
		return nil
	}
	if _, err := io.CopyN(io.Discard, s.layers[len(s.layers)-1], ahead); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// Close frees the decoders.
func (s *Source) Close() {
	for _, d := range s.layers {
		d.release()
	}
	*s = Source{}
}

// Compressed reports whether the stream is.
func (s *Source) Compressed() bool { return len(s.layers) > 0 }

// Raw leaves r as it is, and names the compression that it seems to have, if any.
func Raw(r io.Reader) (Source, string) {
	p := peek(r)
	return Source{Reader: p}, compression(p.head)
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
