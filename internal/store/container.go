package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/zeebo/xxh3"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A container is a mapped file of sections: an index, or the route of a folder.
type container struct {
	name     string
	opened   fs.FileInfo
	modified atomic.Int64    // in nanoseconds
	identity uint64          // see [route.Shard]
	handle   *os.File        // nil once it has been let go
	path     string          // by which the file is watched once the handle is gone
	copier   *mem.FileReader // for the header, the summary and checksums, if not nil
	mapped   *mem.FileMap    // for all that is read in place
	sections *format.Reader
}

// open opens the file by its name. The argument asks for c.copier, which costs one more mapping.
func (c *container) open(copier bool) (err error) {
	if c.handle, err = os.Open(c.name); err != nil {
		return err
	}
	if !copier {
		return c.load()
	}
	// The copier can only be opened by name. An index is replaced by a rename,
	// so if the name still leads to the handle's file afterwards, the copier has that file too.
	if c.copier, err = mem.OpenFileReader(c.name); err != nil {
		return err
	}
	held, err := c.handle.Stat()
	if err != nil {
		return err
	}
	if named, err := os.Stat(c.name); err != nil || !os.SameFile(held, named) {
		_, c.copier = c.copier.Close(), nil // it has another file
	}
	return c.load()
}

func (c *container) load() (err error) {
	if c.opened, err = c.handle.Stat(); err != nil {
		return err
	}
	c.modified.Store(c.opened.ModTime().UnixNano())
	if c.sections, err = format.NewReader(c, c.size()); err != nil {
		return err
	}
	var header [64]byte
	if _, err := c.ReadAt(header[:], 0); err != nil {
		return err
	}
	c.identity = xxh3.Hash(header[:])
	c.mapped, err = mem.MapFile(c.handle, int(c.size()))
	return err
}

func (c *container) size() int64 { return c.opened.Size() }

// letGo closes the handle, since a process may be allowed only about a thousand. The mapping stays.
// The argument is the absolute path of the file's folder.
func (c *container) letGo(folder string) (err error) {
	err, c.handle, c.path = c.handle.Close(), nil, filepath.Join(folder, filepath.Base(c.name))
	return err
}

// ReadAt implements [io.ReaderAt].
func (c *container) ReadAt(p []byte, offset int64) (n int, err error) {
	switch {
	case c.copier != nil:
		return c.copier.ReadAt(p, offset)
	case c.handle != nil:
		return c.handle.ReadAt(p, offset)
	}
	err = mem.Guard(func() error {
		if n = copy(p, c.mapped.Cold()[min(offset, c.size()):]); n < len(p) {
			return io.EOF
		}
		return nil
	})
	return n, err
}

func (c *container) verify(ctx context.Context) error {
	for _, s := range c.sections.Sections() {
		if err := c.sections.Verify(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

// now returns the file's present size and time. It returns nil if they cannot be had, as when
// the handle is closed and the path no longer leads to this file.
func (c *container) now() fs.FileInfo {
	if c.handle != nil {
		info, _ := c.handle.Stat()
		return info
	}
	if info, err := os.Stat(c.path); err == nil && os.SameFile(info, c.opened) {
		return info
	}
	return nil
}

// changed returns an error unless the file holds the bytes that it was opened with.
func (c *container) changed() error {
	info := c.now()
	switch {
	case info == nil || info.Size() == c.size() && info.ModTime().UnixNano() == c.modified.Load():
		return nil
	case info.Size() < c.size():
		return c.blame(fmt.Errorf("%w: it shrank from %d to %d bytes while in use", format.ErrTruncated, c.size(), info.Size()))
	}
	// It may only have been touched, as workflows do. The checksums are the old file's.
	if info.Size() > c.size() || c.verify(context.Background()) != nil {
		return fmt.Errorf("%s: %w: it was overwritten while in use; replace an index with mv, not cp", c.name, format.ErrCorrupt)
	}
	c.modified.Store(info.ModTime().UnixNano())
	return nil
}

// blame puts the file's name before an error, and the remedy after it.
func (c *container) blame(err error) error { return blame(c.name, err) }

func blame(name string, err error) error {
	remedy := ""
	switch {
	case errors.Is(err, format.ErrVersion):
		remedy = "; upgrade sx"
	case errors.Is(err, format.ErrNotIndex):
		remedy = "; sxbuild makes one"
	case errors.Is(err, format.ErrTruncated), errors.Is(err, format.ErrCorrupt):
		remedy = "; copy or build it again"
	}
	return fmt.Errorf("%s: %w%s", name, err, remedy)
}

func (c *container) close() error {
	var errs []error
	if c.mapped != nil {
		errs = append(errs, c.mapped.Close())
	}
	if c.copier != nil {
		errs = append(errs, c.copier.Close())
	}
	if c.handle != nil {
		errs = append(errs, c.handle.Close())
	}
	return errors.Join(errs...)
}
