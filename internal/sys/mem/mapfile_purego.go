//go:build purego

package mem

import "os"

// A FileMap is a copy of a whole file.
type FileMap struct{ data []byte }

// MapFile reads the first size bytes of f.
func MapFile(f *os.File, size int) (*FileMap, error) {
	data := make([]byte, size)
	if _, err := f.ReadAt(data, 0); err != nil {
		return nil, err
	}
	return &FileMap{data}, nil
}

// Cold returns the copy.
func (m *FileMap) Cold() []byte { return m.data }

// Warm returns the copy too.
func (m *FileMap) Warm() []byte { return m.data }

// Load has nothing to do for a copy.
func (m *FileMap) Load(_, _ int) {}

// Release has nothing to do for a copy.
func (m *FileMap) Release() {}

// Close drops the copy.
func (m *FileMap) Close() error {
	m.data = nil
	return nil
}

// A FileReader copies from a file.
type FileReader = os.File

// OpenFileReader opens the file that is at path now.
func OpenFileReader(path string) (*FileReader, error) { return os.Open(path) }
