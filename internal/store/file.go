package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/store/catalog"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/route"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// A file is one opened index.
type file struct {
	container
	*catalog.Catalog
	parts []*part.Part
	route *route.Table // its own, if it has several parts
	heat  heat

	// Where its own numbers start among the collection's.
	firstPos, firstRecord, firstGenome, firstPart int
}

// openPath opens an index. A folder is given only if the index is one of many there. The file
// then keeps no handle, and as few mappings as it can.
func openPath(path, folder string) (*file, error) {
	oneOfMany := folder != ""
	f := &file{container: container{name: path}}
	err := f.open(!oneOfMany)
	if err == nil {
		err = f.readHeads()
	}
	if err == nil && oneOfMany {
		err = f.letGo(folder)
	}
	if err != nil {
		_ = f.close() // the first error says more
		return nil, f.blame(scratch.Cause(err))
	}
	return f, nil
}

func (f *file) readHeads() error {
	t := newTable(f.sections.Sections(), f.mapped.Cold())
	if t.has(route.ShardsSection) {
		return errRouteAsIndex
	}
	summary, err := f.readSummary(t)
	if err != nil {
		return err
	}
	if f.Catalog, err = catalog.Open(summary, t.reader(0)); err != nil {
		return err
	}
	if f.parts, err = f.openParts(t); err != nil {
		return err
	}
	if f.route, err = f.openRoute(t); err != nil {
		return f.sharpen(err)
	}
	return t.allKnown()
}

func (f *file) readSummary(t *table) (catalog.Summary, error) {
	s, err := t.take(format.Label{Name: catalog.SummarySection})
	if err != nil {
		return catalog.Summary{}, err
	}
	if err := f.sections.Verify(context.Background(), s); err != nil {
		return catalog.Summary{}, err
	}
	data := make([]byte, min(s.Size, catalog.SummarySize+1))
	if _, err := f.ReadAt(data, s.Offset); err != nil {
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

// sharpen verifies the file after a symptom of damage. A wrong checksum names the section at
// fault, so that error replaces the symptom.
func (f *file) sharpen(symptom error) error {
	if err := f.verify(context.Background()); err != nil {
		return err
	}
	return symptom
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
	parts, err := f.openParts(newTable(f.sections.Sections(), data))
	if err != nil {
		return err
	}
	for i, p := range parts {
		if err := mem.Guard(func() error { return p.Check(ctx) }); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			return partDamage(i+1, err)
		}
		if f.route != nil {
			if err := f.checkRoute(ctx, f.route, i, i); err != nil {
				return err
			}
		}
	}
	return nil
}
