package unwrap

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"hash"
	"hash/crc32"
	"io"
	"strconv"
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

// isTar knows a header by its magic, or by its checksum: the oldest format has no
// magic, and nor has a volume's label.
func isTar(head string) bool {
	const sumAt, sumSize = 148, 8
	if len(head) <= tarMagicAt || !strings.Contains(head, "\x00") {
		return false
	}
	sum := sumSize * uint64(' ')
	for _, c := range []byte(head[:sumAt] + head[sumAt+sumSize:]) {
		sum += uint64(c)
	}
	stated, err := strconv.ParseUint(strings.Trim(head[sumAt:sumAt+sumSize], " \x00"), 8, 32)
	return err == nil && stated == sum || strings.HasPrefix(head[tarMagicAt:], tarMagic)
}

type tarArchive struct {
	src    *Source
	in     tarInput
	reader *tar.Reader

	// "tar -r" adds a newer copy of a file and leaves the old one.
	latest string
	sum    hash.Hash32       // of the latest member, as far as it was read
	sums   map[string]uint32 // of the earlier ones
}

// A tarInput lets the end of an archive be told from a cut between two members,
// which package tar does not tell apart.
type tarInput struct {
	*bufio.Reader
	watch bool
	zeros int // how many zeros end the bytes that were read while watch was set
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
	t := &tarArchive{src: s, in: tarInput{Reader: bufio.NewReader(s)}, sum: crc32.NewIEEE(), sums: map[string]uint32{}}
	t.reader = tar.NewReader(&t.in)
	return t
}

func (t *tarArchive) Paths() []string       { return nil }
func (t *tarArchive) Workbook() *zip.Reader { return nil }
func (t *tarArchive) Close()                {}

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
		const volumeLabel, listedFolder = 'V', 'D'
		switch h.Typeflag {
		case tar.TypeDir, tar.TypeXGlobalHeader, volumeLabel, listedFolder:
			continue
		}
		t.latest = cleanPath(h.Name)
		if earlier, repeated := t.sums[t.latest]; repeated && t.latest != "" {
			if err := t.finishMember(); err != nil {
				return Member{}, t.explain(err)
			}
			m := Member{Path: cleanPath(h.Name), Repeated: true}
			// A file that is named twice is stored as a link to itself.
			if h.Typeflag == tar.TypeLink && cleanPath(h.Linkname) == m.Path {
				t.sums[m.Path] = earlier
			}
			m.Changed = t.sums[m.Path] != earlier
			return m, nil
		}
		if h.Typeflag == tar.TypeReg || h.Typeflag == tar.TypeGNUSparse || h.Typeflag == tar.TypeCont {
			return t.member(h), nil
		}
		return Member{Path: t.latest}, nil
	}
}

// finishMember passes what is left of the latest member, and notes its sum.
func (t *tarArchive) finishMember() error {
	_, err := io.Copy(io.Discard, io.TeeReader(t.reader, t.sum))
	t.sums[t.latest], t.latest = t.sum.Sum32(), ""
	t.sum.Reset()
	return err
}

// header reads on to the end of the input, where the checksum of a compressed
// archive is, and through any archives that cat has added.
func (t *tarArchive) header() (*tar.Header, error) {
	for {
		if err := t.finishMember(); err != nil {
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
	c := &content{r: io.NopCloser(io.TeeReader(t.reader, t.sum)), explain: t.explain, outer: t.src}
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
