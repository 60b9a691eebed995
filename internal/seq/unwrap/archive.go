package unwrap

import (
	"archive/zip"
	"errors"
	"io"
	"path"
	"strings"
)

// An Archive gives the files of a tar or zip archive in turn. Nothing of it is
// written to disk under its own name.
type Archive interface {
	// Paths lists all files ahead of their turn, or returns nil if the format cannot.
	Paths() []string
	// Next returns the next file, or io.EOF.
	Next() (Member, error)
	// Workbook returns the archive if it is an Excel workbook, and nil otherwise.
	Workbook() *zip.Reader
	// Close frees what the archive holds, but not its Source.
	Close()
}

// A Member is a file in an archive.
type Member struct {
	Path string // with slashes
	// Content is nil for a link or a device. A [Source] opened on it closes it.
	Content io.Reader
	// Detached says that Content stays good while the archive goes on and after it
	// is closed, and may be read by another goroutine.
	Detached bool
	// Repeated says that an earlier member had this path. Content is then nil, and
	// Changed says whether it differs.
	Repeated, Changed bool
}

// IsArchive reports whether the source is tar or zip.
func (s *Source) IsArchive() bool { return isTar(s.Head) || isZip(s.Head) }

// Archive opens a source that is an archive. A zip archive is read from its end, so one
// that is not a plain file is first copied to a scratch file in tempDir.
func (s *Source) Archive(tempDir string) (Archive, error) {
	if isTar(s.Head) {
		return newTarArchive(s), nil
	}
	return newZipArchive(s, tempDir)
}

func cleanPath(name string) string {
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), "/")
}

// A content reads a member, and words its errors.
type content struct {
	open    func() (io.ReadCloser, error)
	r       io.ReadCloser // nil before the first Read
	explain func(error) error
	outer   *Source // the archive's source, if Damage may read on in it
	err     error
}

func (c *content) Read(p []byte) (n int, err error) {
	if c.err != nil {
		return 0, c.err
	}
	if c.r == nil {
		c.r, err = c.open()
	}
	if err == nil {
		n, err = c.r.Read(p)
	}
	if c.err = err; err != nil && !errors.Is(err, io.EOF) {
		c.err = c.explain(err)
	}
	return n, c.err
}

func (c *content) close() {
	if c.r != nil {
		_ = c.r.Close() // it was only read
	}
}
