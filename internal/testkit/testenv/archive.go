package testenv

import (
	"archive/tar"
	"archive/zip"
	"io"
	"slices"
	"strings"
	"testing"
)

// Tar packs files, each given as its name and then its content.
func Tar(t testing.TB, files ...string) string {
	t.Helper()
	var out strings.Builder
	w := tar.NewWriter(&out)
	pack(t, w, files, func(name string, size int) (io.Writer, error) {
		return w, w.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(size)})
	})
	return out.String()
}

// Zip is [Tar] for zip.
func Zip(t testing.TB, files ...string) string {
	t.Helper()
	var out strings.Builder
	w := zip.NewWriter(&out)
	pack(t, w, files, func(name string, _ int) (io.Writer, error) { return w.Create(name) })
	return out.String()
}

func pack(t testing.TB, archive io.Closer, files []string, create func(name string, size int) (io.Writer, error)) {
	t.Helper()
	for file := range slices.Chunk(files, 2) {
		w, err := create(file[0], len(file[1]))
		if err == nil {
			_, err = io.WriteString(w, file[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
}
