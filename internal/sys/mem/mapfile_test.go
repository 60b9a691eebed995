package mem

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

func mappedFile(t *testing.T, size int) (content []byte, path string, m *FileMap) {
	t.Helper()
	content, path = make([]byte, size), filepath.Join(t.TempDir(), "mapped")
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	m, err = MapFile(f, size)
	if err := errors.Join(err, f.Close()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := m.Close(); err != nil {
			t.Error(err)
		}
	})
	return content, path, m
}

func TestEveryViewShowsTheFile(t *testing.T) {
	for _, size := range []int{1, 4096, 2<<20 + 1} {
		content, path, m := mappedFile(t, size)
		cold, warm := m.Cold(), m.Warm()
		m.Release()
		r, err := OpenFileReader(path)
		if err != nil {
			t.Fatal(err)
		}
		copied, err := io.ReadAll(io.NewSectionReader(r, 0, 1<<30))
		if err := errors.Join(err, r.Close()); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(cold, content) || !bytes.Equal(warm, content) || !bytes.Equal(copied, content) {
			t.Errorf("a view of %d bytes differs from the file", size)
		}
	}
}

func TestGuardOnAFileThatIsCut(t *testing.T) {
	content, path, m := mappedFile(t, 1<<20)
	if err := os.Truncate(path, 64<<10); err != nil {
		t.Skip("this system does not cut a mapped file:", err)
	}
	for _, view := range [][]byte{m.Cold(), m.Warm()} {
		same := false
		err := Guard(func() error {
			same = bytes.Equal(view, content)
			return nil
		})
		if !same && !errors.Is(err, ErrFault) { // the pure-Go twin has a copy
			t.Errorf("got other bytes and the error %v", err)
		}
	}
}

func TestGuardCatchesOnlyRuntimeErrors(t *testing.T) {
	var none []error
	if err := Guard(func() error { return none[len(none)] }); !errors.Is(err, ErrFault) {
		t.Errorf("an index out of range gave %v", err)
	}
	if err := Guard(func() error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("an error came back as %v", err)
	}
	defer func() {
		if got := recover(); got != "on purpose" {
			t.Errorf("recovered %v", got)
		}
	}()
	_ = Guard(func() error { panic("on purpose") })
}
