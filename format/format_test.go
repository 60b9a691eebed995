package format

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"
)

type content struct {
	Label
	data string
}

func writing(data string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, data)
		return err
	}
}

func write(t *testing.T, sections ...content) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.sx")
	w, err := Create(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Discard()
	for _, s := range sections {
		if err := w.Add(s.Label, writing(s.data)); err != nil {
			t.Fatal(err)
		}
	}
	size, err := w.Commit()
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(path)
	if err != nil || size != int64(len(file)) {
		t.Fatalf("Commit said %d bytes; read %d, %v", size, len(file), err)
	}
	return file
}

func verify(file []byte) error {
	r, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return err
	}
	for _, s := range r.Sections() {
		err = errors.Join(err, r.Verify(context.Background(), s))
	}
	return err
}

func tiny(t *testing.T) []byte {
	return write(t, content{Label{Name: "ab"}, "hello"}, content{Label{Name: "eight888", Part: 2, Optional: true}, ""})
}

func u64(x uint64) string { return string(binary.LittleEndian.AppendUint64(nil, x)) }

func zeros(n int) string { return strings.Repeat("\x00", n) }

func TestTinyFileByteByByte(t *testing.T) {
	section := "hello" + zeros(59)
	table := "" +
		"ab\x00\x00\x00\x00\x00\x00" + // name
		"\x00\x00\x00\x00" + "\x00\x00\x00\x00" + // part, flags
		u64(64) + u64(5) + u64(xxh3.HashString(section)) + // offset, size, checksum
		"eight888" +
		"\x02\x00\x00\x00" + "\x01\x00\x00\x00" +
		u64(128) + u64(0) + u64(0x2d06800538d394c2) // XXH3's published value for no bytes
	header := "\x89SXI\r\n\x1a\n" +
		"\x02\x00\x00\x00" + "\x02\x00\x00\x00" + // version, sections
		u64(208) + u64(xxh3.HashString(table)) + zeros(24)
	want := header + u64(xxh3.HashString(header)) + section + table
	if got := tiny(t); string(got) != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestSectionsAcrossWriteBorders(t *testing.T) {
	var want []content
	for i, size := range []int{writeSize - headerSize, 0, 1, 63, 64, 65, 2*writeSize + 7} {
		data := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{byte(i)}).Read(data)
		want = append(want, content{Label{Name: "s", Part: i, Optional: i%2 == 0}, string(data)})
	}
	file := write(t, want...)
	r, err := NewReader(bytes.NewReader(file), int64(len(file)))
	if err := errors.Join(err, verify(file)); err != nil {
		t.Fatal(err)
	}
	var got []content
	for _, s := range r.Sections() {
		got = append(got, content{s.Label, string(file[s.Offset:][:s.Size])})
		if s.Offset%64 != 0 {
			t.Errorf("%v is at %d", s.Label, s.Offset)
		}
	}
	if !slices.Equal(got, want) {
		t.Error("the sections differ from those written")
	}
}

func TestEveryBitIsCovered(t *testing.T) {
	file := tiny(t)
	for bit := range 8 * len(file) {
		damaged := slices.Clone(file)
		damaged[bit/8] ^= 1 << (bit % 8)
		place := []string{"header", "section ab", "section table", "section table"}[bit/8/64]
		if err := verify(damaged); !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), place) {
			t.Fatalf("byte %d, in the %s: %v", bit/8, place, err)
		}
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	file := tiny(t)
	for n := 1; n < len(file); n++ {
		if err := verify(file[:n]); !errors.Is(err, ErrTruncated) {
			t.Fatalf("cut to %d bytes: %v", n, err)
		}
	}
}

// edited is the tiny file with some bytes changed, and the checksums of its
// table and header mended.
func edited(t *testing.T, at int, data string) []byte {
	file := tiny(t)
	copy(file[at:], data)
	copy(file[24:], u64(xxh3.Hash(file[128:])))
	copy(file[56:], u64(xxh3.Hash(file[:56])))
	return file
}

func TestKindsOfBadFile(t *testing.T) {
	for name, c := range map[string]struct {
		file []byte
		want error
	}{
		"whole":             {edited(t, 0, ""), nil},
		"empty":             {nil, ErrEmpty},
		"short FASTA":       {[]byte(">a\nACGT\n"), ErrNotIndex},
		"long FASTA":        {bytes.Repeat([]byte(">a\nACGT\n"), 99), ErrNotIndex},
		"later version":     {edited(t, 8, "\x03"), ErrVersion},
		"version 1":         {edited(t, 8, "\x01"), nil},
		"version 0":         {edited(t, 8, "\x00"), ErrCorrupt},
		"bytes after":       {append(tiny(t), 0), ErrCorrupt},
		"huge table":        {edited(t, 12, "\xff\xff\xff\xff"), ErrCorrupt},
		"huge section":      {edited(t, 128+24, u64(1<<63-1)), ErrCorrupt},
		"negative size":     {edited(t, 128+24, u64(1<<64-64)), ErrCorrupt},
		"overlap":           {edited(t, 168+16, u64(64)), ErrCorrupt},
		"repeated label":    {edited(t, 168, "ab"+zeros(10)), ErrCorrupt},
		"control in a name": {edited(t, 128, "\n"), ErrCorrupt},
	} {
		if err := verify(c.file); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// A mapped gives all its bytes at once, apart from what ReadAt reads.
type mapped struct {
	io.ReaderAt
	all []byte
}

func (m *mapped) Mapped() []byte { return m.all }

func TestAMappedFileIsVerifiedInPlace(t *testing.T) {
	file := &mapped{bytes.NewReader(edited(t, 8, "\x01")), tiny(t)}
	r, err := NewReader(file, int64(len(file.all)))
	if err != nil || r.Version() != 1 {
		t.Fatal("version 1 does not open as such:", err)
	}
	whole := r.Verify(t.Context(), r.Sections()[0])
	file.all[64] ^= 1
	if damaged := r.Verify(t.Context(), r.Sections()[0]); whole != nil || !errors.Is(damaged, ErrCorrupt) {
		t.Errorf("whole: %v; damaged: %v", whole, damaged)
	}
}

func TestAFailedWriterCommitsNothing(t *testing.T) {
	for name, fail := range map[string]func(*Writer, context.CancelFunc){
		"long name":      func(w *Writer, _ context.CancelFunc) { _ = w.Add(Label{Name: "ninechars"}, writing("")) },
		"repeated label": func(w *Writer, _ context.CancelFunc) { _ = w.Add(Label{Name: "a", Optional: true}, writing("")) },
		"failed section": func(w *Writer, _ context.CancelFunc) {
			_ = w.Add(Label{Name: "b"}, func(io.Writer) error { return io.ErrNoProgress })
		},
		"cancelled": func(_ *Writer, cancel context.CancelFunc) { cancel() },
		"discarded": func(w *Writer, _ context.CancelFunc) { w.Discard() },
	} {
		dir := t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		w, err := Create(ctx, filepath.Join(dir, "x.sx"))
		if err != nil {
			t.Fatal(err)
		}
		if err := w.Add(Label{Name: "a"}, writing("data")); err != nil {
			t.Fatal(err)
		}
		fail(w, cancel)
		_, err = w.Commit()
		w.Discard()
		if left, _ := os.ReadDir(dir); err == nil || len(left) > 0 {
			t.Errorf("%s: Commit gave %v and left %v", name, err, left)
		}
		cancel()
	}
}
