package unwrap

import (
	"archive/tar"
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

const (
	tarMagic   = "ustar"
	tarMagicAt = 257
	tarBlock   = 512
	// maxDetached is the largest compressed member that is copied to memory, so
	// that another core may decode it. A bacterial genome is about half of it.
	maxDetached = 4 << 20
)

func isTar(head string) bool {
	return len(head) > tarMagicAt && strings.HasPrefix(head[tarMagicAt:], tarMagic) && strings.Contains(head, "\x00")
}

type tarArchive struct {
	src    *Source
	in     tarInput
	reader *tar.Reader
}

// A tarInput lets the end of an archive be told from a cut between two members,
// which are all one to package tar.
type tarInput struct {
	*bufio.Reader
	watch bool
	zeros int // how many the bytes that were watched end with
	err   error
}

func (in *tarInput) Read(p []byte) (n int, err error) {
	n, in.err = in.Reader.Read(p)
	if in.watch {
		data := len(bytes.TrimRight(p[:n], "\x00"))
		if data > 0 {
			in.zeros = 0
		}
		in.zeros += n - data
	}
	return n, in.err
}

func newTarArchive(s *Source) *tarArchive {
	t := &tarArchive{src: s, in: tarInput{Reader: bufio.NewReader(s)}}
	t.reader = tar.NewReader(&t.in)
	return t
}

func (t *tarArchive) Paths() []string { return nil }
func (t *tarArchive) Close()          {}

func (t *tarArchive) explain(err error) error { return explain("tar archive", t.in.err, err) }

func (t *tarArchive) Next() (Member, error) {
	for {
		h, err := t.header()
		if errors.Is(err, tar.ErrHeader) {
			if damage := t.src.Damage(); damage != nil {
				return Member{}, damage
			}
		}
		if err != nil {
			return Member{}, t.explain(err)
		}
		switch h.Typeflag {
		case tar.TypeDir, tar.TypeXGlobalHeader:
		case tar.TypeReg, tar.TypeGNUSparse, tar.TypeCont:
			return t.member(h), nil
		default:
			return Member{Path: cleanPath(h.Name)}, nil
		}
	}
}

// header reads on to the end of the input, where the checksum of a compressed
// archive is, and through any archives that cat has added.
func (t *tarArchive) header() (*tar.Header, error) {
	for {
		if _, err := io.Copy(io.Discard, t.reader); err != nil {
			return nil, err
		}
		t.in.watch, t.in.zeros = true, 0
		h, err := t.reader.Next()
		if t.in.watch = false; !errors.Is(err, io.EOF) {
			return h, err
		}
		if t.in.zeros < tarBlock {
			return nil, io.ErrUnexpectedEOF
		}
		var more bool
		if more, t.in.err = SkipZeros(t.in.Reader); !more {
			return nil, io.EOF // explain sees a failure
		}
		t.reader = tar.NewReader(&t.in)
	}
}

func (t *tarArchive) member(h *tar.Header) Member {
	c := &content{r: io.NopCloser(t.reader), explain: t.explain, outer: t.src}
	m := Member{Path: cleanPath(h.Name), Content: c}
	if head, _ := t.in.Peek(int(min(h.Size, 6))); h.Size > maxDetached || compression(string(head)) == "" {
		return m
	}
	data := make([]byte, h.Size)
	if _, err := io.ReadFull(c, data); err == nil { // otherwise c gives the error again
		m.Content, m.Detached = bytes.NewReader(data), true
	}
	return m
}
