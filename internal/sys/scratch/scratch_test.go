package scratch

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

func noUnnamed(string, fs.FileMode) (*os.File, error) { return nil, errors.ErrUnsupported }

func testKind() Kind { return Kind{"a test", ".sx", []string{"old", "new"}} }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// holds checks the content of path, and the number of files in its folder.
func holds(t *testing.T, path, want string, files int) {
	t.Helper()
	got, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if string(got) != want || len(entries) != files {
		t.Fatalf("the file holds %q, want %q; its folder %v, want %d files", got, want, entries, files)
	}
}

func TestDraftReplacesWholeOrNotAtAll(t *testing.T) {
	for _, unnamed := range []func(string, fs.FileMode) (*os.File, error){openUnnamed, noUnnamed} {
		path := filepath.Join(t.TempDir(), strings.Repeat("n", 255))
		must(t, os.WriteFile(path, []byte("old"), 0o666))
		usual, err := os.Stat(path)
		must(t, err)
		for _, want := range []string{"old", "new"} {
			d, err := testKind().newDraft(t.Context(), path, unnamed)
			must(t, err)
			_, err = io.WriteString(d, "new")
			must(t, err)
			if want == "new" {
				must(t, d.Commit())
			}
			d.Discard()
			holds(t, path, want, 1)
		}
		if info, err := os.Stat(path); err != nil || info.Mode() != usual.Mode() {
			t.Errorf("got %v, %v; want the mode %v", info, err, usual.Mode())
		}
	}
}

func TestNamedDraftsOfTheDeadAreSwept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	var drafts [3]*Draft
	for i := range drafts {
		if i == 2 {
			must(t, drafts[0].file.Close()) // as the death of its process would
		}
		d, err := testKind().newDraft(t.Context(), path, noUnnamed)
		must(t, err)
		defer d.Discard()
		drafts[i] = d
	}
	holds(t, path, "", 2)
	must(t, drafts[1].Commit())
	must(t, drafts[2].Commit())
	holds(t, path, "", 1)
}

func TestCancellingRemovesADraftWithoutItsOwner(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be removed")
	}
	ctx, cancel := context.WithCancel(t.Context())
	path := filepath.Join(t.TempDir(), "out")
	d, err := testKind().newDraft(ctx, path, noUnnamed)
	must(t, err)
	defer d.Discard()
	name := d.name
	cancel()
	for i := 0; i < 5000 && err == nil; i++ {
		time.Sleep(time.Millisecond)
		_, err = os.Stat(name)
	}
	holds(t, path, "", 0)
	if err := d.Commit(); !errors.Is(err, context.Canceled) {
		t.Errorf("Commit gave %v", err)
	}
}

func TestDraftWritesThroughLinks(t *testing.T) {
	dir := t.TempDir()
	must(t, os.MkdirAll(filepath.Join(dir, "big", "deep"), 0o777))
	must(t, os.Mkdir(filepath.Join(dir, "big", "disk"), 0o777))
	for link, to := range map[string]string{
		"first": filepath.Join(dir, "second"), "second": "short/../disk/target", "short": "big/deep", "loop": "loop", "astray": "none/x",
	} {
		if err := os.Symlink(to, filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	for _, content := range []string{"old", "new"} { // the target is missing at first
		d, err := testKind().NewDraft(t.Context(), filepath.Join(dir, "first"))
		must(t, err)
		_, err = io.WriteString(d, content)
		must(t, errors.Join(err, d.Commit()))
		holds(t, filepath.Join(dir, "big", "disk", "target"), content, 1)
	}
	for _, link := range []string{"loop", "astray"} {
		if _, err := testKind().NewDraft(t.Context(), filepath.Join(dir, link)); err == nil {
			t.Errorf("%s is accepted", link)
		}
	}
}

func TestDraftReplacesOnlyItsOwnKind(t *testing.T) {
	replaces := func(name, content string) bool {
		path := filepath.Join(t.TempDir(), name)
		must(t, os.WriteFile(path, []byte(content), 0o666))
		d, err := testKind().NewDraft(t.Context(), path)
		if err == nil {
			d.Discard()
		}
		return err == nil
	}
	for _, own := range []string{"", "ol", "old >ACGTACGTACGT"} {
		if !replaces("x.fa", own) {
			t.Errorf("%q is not replaced", own)
		}
	}
	for _, damaged := range []string{"some notes\n", strings.Repeat("\x00", 5000), "\xffld"} {
		if !replaces("x.SX", damaged) || replaces("x.txt", damaged) {
			t.Errorf("%q must be replaced under the kind's extension, and only there", damaged)
		}
	}
	for _, sequence := range []string{
		">a\nAC\n", "\xef\xbb\xbf\r\n>a\nAC\n", "\xff\xfe>\x00a\x00", "@r\nA\n+\nI\n", "LOCUS  a", "ID   a;", "##gff-version 3",
		"\x1f\x8b\x08", "\x28\xb5\x2f\xfd", "\xfd7zXZ\x00", "BZh9", "PK\x03\x04", "\x43\x27\x41\x1a", "\x1a\x41\x27\x43",
		"a" + strings.Repeat("\x00", 256) + "ustar", "name,primer\nfwd,5'-gattacaggctt-3'\n", "MKVLAAGIVGLLL\n",
	} {
		if replaces("x.sx", sequence) {
			t.Errorf("%q is replaced", sequence)
		}
	}
}

func TestSpoolGivesBackWhatWasAppended(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for _, create := range []func() (*os.File, error){
		func() (*os.File, error) { return New(dir) },
		func() (*os.File, error) { return openUnlinked(filepath.Join(dir, "named")) },
	} {
		want := make([]byte, 3*spoolMemory)
		_, _ = rand.NewChaCha8([32]byte{}).Read(want)
		s := NewSpool(create)
		for s.Len() < len(want) {
			s.Append(want[s.Len():min(len(want), s.Len()+rng.IntN(9999))])
			at := rng.IntN(s.Len() + 1)
			got := make([]byte, rng.IntN(s.Len()-at+1))
			if _, err := s.ReadAt(got, int64(at)); err != nil || !bytes.Equal(got, want[at:][:len(got)]) {
				t.Fatalf("%d bytes at %d of %d are wrong (%v)", len(got), at, s.Len(), err)
			}
		}
		s.Discard()
		holds(t, filepath.Join(dir, "named"), "", 0)
	}
	small := NewSpool(nil)
	small.Append([]byte("needs no file"))
	must(t, iotest.TestReader(small.Reader(), []byte("needs no file")))
}

func TestSpoolRemembersAFailure(t *testing.T) {
	s := NewSpool(func() (*os.File, error) { return nil, fs.ErrPermission })
	s.Append(make([]byte, spoolMemory))
	s.Append([]byte("more"))
	if _, err := io.ReadAll(s.Reader()); !errors.Is(err, fs.ErrPermission) || !errors.Is(s.Err(), fs.ErrPermission) {
		t.Errorf("reading gave %v, and Err %v", err, s.Err())
	}
}
