package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/store/catalog"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// A file is one opened index.
type file struct {
	*catalog.Catalog
	name      string
	size      int64
	modified  atomic.Int64 // in nanoseconds
	handle    *os.File
	copier    *mem.FileReader // for the header, the summary and checksums; unless handle serves
	mapped    *mem.FileMap    // for all that is read in place
	container *format.Reader
	parts     []*part.Part

	// Where its own numbers start among the collection's.
	firstPos, firstRecord, firstGenome int
}

func openPath(path string) (*file, error) {
	f := &file{name: path}
	if err := f.openPath(); err != nil {
		_ = f.close() // the first error says more
		return nil, f.blame(scratch.Cause(err))
	}
	return f, nil
}

func (f *file) openPath() (err error) {
	if f.handle, err = os.Open(f.name); err != nil {
		return err
	}
	// The copier can only be opened by name. An index is replaced by a rename,
	// so if the name still leads to the handle's file afterwards, it did then.
	if f.copier, err = mem.OpenFileReader(f.name); err != nil {
		return err
	}
	held, err := f.handle.Stat()
	if err != nil {
		return err
	}
	if named, err := os.Stat(f.name); err != nil || !os.SameFile(held, named) {
		return f.load(f.handle) // the copier has another file
	}
	return f.load(f.copier)
}

func (f *file) load(source io.ReaderAt) error {
	info, err := f.handle.Stat()
	if err != nil {
		return err
	}
	f.size = info.Size()
	f.modified.Store(info.ModTime().UnixNano())
	if f.container, err = format.NewReader(source, f.size); err != nil {
		return err
	}
	if f.mapped, err = mem.MapFile(f.handle, int(f.size)); err != nil {
		return err
	}
	t := newTable(f.container.Sections(), f.mapped.Sparse())
	summary, err := f.readSummary(source, t)
	if err != nil {
		return err
	}
	if f.Catalog, err = catalog.Open(summary, t.reader(0)); err != nil {
		return err
	}
	if f.parts, err = f.openParts(t); err != nil {
		return err
	}
	return t.allKnown()
}

func (f *file) readSummary(source io.ReaderAt, t *table) (catalog.Summary, error) {
	s, err := t.take(format.Label{Name: catalog.SummarySection})
	if err != nil {
		return catalog.Summary{}, err
	}
	if err := f.container.Verify(context.Background(), s); err != nil {
		return catalog.Summary{}, err
	}
	data := make([]byte, min(s.Size, catalog.SummarySize+1))
	if _, err := source.ReadAt(data, s.Offset); err != nil {
		return catalog.Summary{}, err
	}
	return catalog.ParseSummary(data)
}

func (f *file) openParts(t *table) (parts []*part.Part, err error) {
	bases, segments := 0, 0
	for number := 1; number <= f.Parts; number++ {
		err := mem.Guard(func() error {
			p, err := part.Open(f.Alphabet, t.reader(number))
			if err == nil {
				parts = append(parts, p)
				bases, segments = bases+p.Len(), segments+p.Segments()
			}
			return err
		})
		if err != nil {
			return nil, f.sharpen(partDamage(number, err))
		}
	}
	if bases != f.Bases || segments != f.Segments {
		return nil, f.sharpen(fmt.Errorf("%w: section %s: the parts do not add up to it", format.ErrCorrupt, catalog.SummarySection))
	}
	return parts, nil
}

func partDamage(number int, err error) error {
	if errors.Is(err, format.ErrCorrupt) {
		return err
	}
	return fmt.Errorf("%w: part %d: %w", format.ErrCorrupt, number, err)
}

// sharpen prefers a wrong checksum, which names the section at fault, to a sign of it.
func (f *file) sharpen(symptom error) error {
	if err := f.verify(context.Background()); err != nil {
		return err
	}
	return symptom
}

func (f *file) verify(ctx context.Context) error {
	for _, s := range f.container.Sections() {
		if err := f.container.Verify(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) check(ctx context.Context) error {
	if err := f.verify(ctx); err != nil {
		return err
	}
	if err := mem.Guard(func() error { return f.Check(ctx) }); err != nil {
		return err
	}
	defer f.mapped.Release()
	data := f.mapped.Warm()
	f.mapped.Load(0, len(data))
	parts, err := f.openParts(newTable(f.container.Sections(), data))
	if err != nil {
		return err
	}
	for i, p := range parts {
		if err := mem.Guard(func() error { return p.Check(ctx) }); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			return partDamage(i+1, err)
		}
	}
	return nil
}

// changed returns an error unless the file holds the bytes that it was opened with.
func (f *file) changed() error {
	info, err := f.handle.Stat()
	switch {
	case err != nil || info.Size() == f.size && info.ModTime().UnixNano() == f.modified.Load():
		return nil
	case info.Size() < f.size:
		return f.blame(fmt.Errorf("%w: it shrank from %d to %d bytes while in use", format.ErrTruncated, f.size, info.Size()))
	}
	// It may only have been touched, as workflows do. The checksums are the old file's.
	if info.Size() > f.size || f.verify(context.Background()) != nil {
		return fmt.Errorf("%s: %w: it was overwritten while in use; replace an index with mv, not cp", f.name, format.ErrCorrupt)
	}
	f.modified.Store(info.ModTime().UnixNano())
	return nil
}

// blame puts the file's name before an error, and the remedy after it.
func (f *file) blame(err error) error { return blame(f.name, err) }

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

func (f *file) close() error {
	var errs []error
	if f.mapped != nil {
		errs = append(errs, f.mapped.Close())
	}
	if f.copier != nil {
		errs = append(errs, f.copier.Close())
	}
	if f.handle != nil {
		errs = append(errs, f.handle.Close())
	}
	return errors.Join(errs...)
}
