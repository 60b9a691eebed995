package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zeebo/xxh3"
)

// A Reader knows the sections of a file. It is safe for concurrent use.
type Reader struct {
	file     io.ReaderAt
	version  int
	sections []Section
}

// NewReader reads and verifies the header and the table of a file of the given
// size, and nothing else.
func NewReader(file io.ReaderAt, size int64) (*Reader, error) {
	r := &Reader{file: file}
	start := make([]byte, min(max(size, 0), headerSize))
	if err := r.read(start, 0); err != nil {
		return nil, err
	}
	h, err := parseHeader(start)
	if err != nil {
		return nil, err
	}
	r.version = int(h.version)
	tableAt := size - int64(h.sections)*rowSize
	switch {
	case size < h.fileSize:
		return nil, fmt.Errorf("%w: it has %d of its %d bytes", ErrTruncated, size, h.fileSize)
	case size > h.fileSize:
		return nil, fmt.Errorf("%w: it has %d bytes, and its header says %d", ErrCorrupt, size, h.fileSize)
	case h.sections > maxSections || tableAt < headerSize:
		return nil, fmt.Errorf("%w: header: too many sections", ErrCorrupt)
	}
	table := make([]byte, size-tableAt)
	if err := r.read(table, tableAt); err != nil {
		return nil, err
	}
	if xxh3.Hash(table) != h.tableChecksum {
		return nil, fmt.Errorf("%w: section table: wrong checksum", ErrCorrupt)
	}
	if r.sections, err = parseTable(table, tableAt); err != nil {
		return nil, err
	}
	return r, nil
}

// parseTable insists that the sections fill the file from the header to the
// table, so that no byte escapes the checksums.
func parseTable(table []byte, tableAt int64) ([]Section, error) {
	sections := make([]Section, 0, len(table)/rowSize)
	labels := labelSet{}
	next := int64(headerSize)
	for row := range slices.Chunk(table, rowSize) {
		s := parseRow(row)
		if !labels.add(s.Label) || s.Offset != next || s.Size < 0 || s.Size > tableAt-next {
			return nil, fmt.Errorf("%w: section table: row %d is invalid", ErrCorrupt, len(sections)+1)
		}
		sections, next = append(sections, s), s.end()
	}
	if next != tableAt {
		return nil, fmt.Errorf("%w: section table: the sections do not fill the file", ErrCorrupt)
	}
	return sections, nil
}

func (r *Reader) read(p []byte, offset int64) error {
	n, err := r.file.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return ErrTruncated
	}
	return err
}

// Version returns the version of the file's format, from 1 to [Version].
func (r *Reader) Version() int { return r.version }

// Sections lists the sections in file order.
func (r *Reader) Sections() []Section { return slices.Clone(r.sections) }

// Verify compares one of the file's sections with its checksum. If the file has a
// method Mapped() []byte, which gives the whole file, the section is read in place.
func (r *Reader) Verify(ctx context.Context, s Section) error {
	sum := xxh3.New()
	chunkSize := int64(256 << 20) // the hash copies all but its first chunk
	var mapped, buffer []byte
	if file, ok := r.file.(interface{ Mapped() []byte }); ok {
		mapped = file.Mapped()
	}
	if int64(len(mapped)) < s.end() {
		chunkSize = 256 << 10
		buffer = make([]byte, min(s.end()-s.Offset, chunkSize))
	}
	for at := s.Offset; at < s.end(); at += chunkSize {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := min(chunkSize, s.end()-at)
		var chunk []byte
		if buffer == nil {
			chunk = mapped[at:][:n]
		} else {
			chunk = buffer[:n]
			if err := r.read(chunk, at); err != nil {
				return err
			}
		}
		_, _ = sum.Write(chunk) // a hash never fails
	}
	if sum.Sum64() != s.checksum {
		return fmt.Errorf("%w: %v: wrong checksum", ErrCorrupt, s.Label)
	}
	return nil
}
