package scratch

import (
	"io"
	"os"
)

// spoolMemory is how much a spool holds before it goes to its file.
const spoolMemory = 128 << 10

// A Spool collects bytes to be read back later. A small one stays in memory.
// A failed write is remembered, and returned by Err and by every read.
type Spool struct {
	create  func() (*os.File, error)
	file    *os.File
	spilled int    // bytes in the file
	tail    []byte // those after them
	err     error
}

// NewSpool returns a spool that calls create if it comes to need a file.
func NewSpool(create func() (*os.File, error)) *Spool { return &Spool{create: create} }

// Append adds p at the end.
func (s *Spool) Append(p []byte) {
	if s.tail = append(s.tail, p...); len(s.tail) < spoolMemory {
		return
	}
	if s.file == nil && s.err == nil {
		s.file, s.err = s.create()
	}
	if s.err == nil {
		_, s.err = s.file.Write(s.tail)
	}
	s.spilled += len(s.tail)
	s.tail = s.tail[:0]
}

// Err returns the first failure.
func (s *Spool) Err() error { return s.err }

// Len is the number of bytes appended.
func (s *Spool) Len() int { return s.spilled + len(s.tail) }

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(p []byte, offset int64) (n int, err error) {
	if s.err != nil {
		return 0, s.err
	}
	at := int(offset)
	if at < s.spilled {
		if n, err = s.file.ReadAt(p[:min(len(p), s.spilled-at)], offset); err != nil {
			return n, err
		}
	}
	if from := at + n - s.spilled; from >= 0 && from < len(s.tail) {
		n += copy(p[n:], s.tail[from:])
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// Reader reads the spool from its start.
func (s *Spool) Reader() io.Reader { return io.NewSectionReader(s, 0, int64(s.Len())) }

// Discard frees the spool's file.
func (s *Spool) Discard() {
	if s.file != nil {
		_ = s.file.Close() // nobody will read it
	}
}
