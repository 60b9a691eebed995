//go:build !purego

package mem

import (
	"errors"
	"io"
	"os"

	mmapgo "github.com/edsrzf/mmap-go"
	"golang.org/x/exp/mmap"
)

// A FileMap is a whole file in memory, to be read only, and under [Guard].
// It has two views, since the huge pages that make many reads fast make a few reads take much memory.
type FileMap struct {
	data mmapgo.MMap
	cold coldView
}

// MapFile maps the first size bytes of f. Size must be positive.
func MapFile(f *os.File, size int) (*FileMap, error) {
	data, err := mmapgo.MapRegion(f, size, mmapgo.RDONLY, 0, 0)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	return &FileMap{data, newColdView(f, data)}, nil
}

// Cold returns the view in which a read adds least to the resident set.
func (m *FileMap) Cold() []byte { return m.cold.data }

// Warm returns the view for many reads at random places, and prepares it.
func (m *FileMap) Warm() []byte {
	releaseFilePages(m.cold.data) // or they would count twice
	preferHugePages(m.data)
	return m.data
}

// Load maps a stretch of the warm view ahead of its readers.
func (m *FileMap) Load(from, to int) { loadFilePages(m.data, from, to) }

// Release takes the pages read so far out of the resident set. They stay readable.
func (m *FileMap) Release() {
	releaseFilePages(m.cold.data)
	releaseFilePages(m.data)
}

// Close ends both views.
func (m *FileMap) Close() error { return errors.Join(m.cold.close(), m.data.Unmap()) }

// A FileReader copies from a mapped file. A page that is gone is an error.
type FileReader struct{ mapped *mmap.ReaderAt }

// OpenFileReader maps the file that is at path now.
func OpenFileReader(path string) (*FileReader, error) {
	mapped, err := mmap.Open(path)
	if err != nil {
		return nil, err
	}
	return &FileReader{mapped}, nil
}

// ReadAt implements [io.ReaderAt].
func (r *FileReader) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset >= int64(r.mapped.Len()) {
		return 0, io.EOF
	}
	err = Guard(func() (err error) {
		n, err = r.mapped.ReadAt(p, offset)
		return err
	})
	return n, err
}

// Close ends the mapping.
func (r *FileReader) Close() error { return r.mapped.Close() }
