// Package store opens an index, or a folder of them, as one collection.
//
// Positions, records and genomes are numbered across the files, which are taken
// in name order. A Store is safe for concurrent use, up to Close.
//
// The methods that return no error read the mapped file, and the slices that
// they return are part of it. Use both under mem.Guard, and pass the outcome to
// [Store.Diagnose].
package store

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Store is an opened collection.
type Store struct {
	name      string
	files     []*file
	parts     []*part.Part
	partStart []int // a position for each part, then the end of the last
	partFile  []*file
	records   int
	genomes   int
	entries   int
	span      int
	warmth    warmth
	routing   routing
}

func (s *Store) add(f *file) error {
	s.files = append(s.files, f)
	if first := s.files[0]; f.Alphabet != first.Alphabet {
		return fmt.Errorf("%s: its alphabet is %v, and that of %s is %v; keep them in separate folders", f.name, f.Alphabet, first.name, first.Alphabet)
	}
	f.firstPos, f.firstRecord, f.firstGenome, f.firstPart = s.partStart[len(s.parts)], s.records, s.genomes, len(s.parts)
	for _, p := range f.parts {
		s.partStart = append(s.partStart, s.partStart[len(s.parts)]+p.Len())
		s.parts, s.partFile, f.heat.entries = append(s.parts, p), append(s.partFile, f), f.heat.entries+p.Entries()
		s.entries, s.span = s.entries+p.Entries(), max(s.span, p.Span())
	}
	s.records += f.Records
	s.genomes += f.Genomes
	return nil
}

// Close unmaps the files. Nothing that came from the store may be used afterwards.
func (s *Store) Close() error {
	var errs []error
	for _, f := range s.files {
		errs = append(errs, f.close())
	}
	if s.routing.file != nil {
		errs = append(errs, s.routing.file.close())
	}
	s.files, s.routing = nil, routing{}
	return errors.Join(errs...)
}

// Alphabet is the alphabet of all parts.
func (s *Store) Alphabet() seq.Alphabet { return s.files[0].Alphabet }

// Parts lists the parts in the order of their positions. Searches get them from
// [Store.PartsFor].
func (s *Store) Parts() []*part.Part { return s.parts }

// Oriented reports whether some file was built so that it may store records on their other strand.
func (s *Store) Oriented() bool {
	return slices.ContainsFunc(s.files, func(f *file) bool { return f.Oriented() })
}

// Span returns the shortest length of match that all parts are sure to find: 1 unless one is sparse.
func (s *Store) Span() int { return s.span }

// Sparse reports whether some part is sparse.
func (s *Store) Sparse() bool { return s.span > 1 }

// Release takes what was read so far out of the resident set.
func (s *Store) Release() {
	for _, f := range s.files {
		f.mapped.Release()
	}
}

// Verify compares every byte with its checksum.
func (s *Store) Verify(ctx context.Context) error {
	if err := s.eachFile(ctx, (*file).verify); err != nil {
		return err
	}
	return s.verifyFolderRoute(ctx)
}

// Check is Verify, and then tests the structure of every section.
func (s *Store) Check(ctx context.Context) error {
	if err := s.eachFile(ctx, (*file).check); err != nil {
		return err
	}
	return s.checkFolderRoute(ctx)
}

func (s *Store) eachFile(ctx context.Context, test func(*file, context.Context) error) error {
	for _, f := range s.files {
		if err := f.diagnose(test(f, ctx)); err != nil {
			return err
		}
	}
	return nil
}

// diagnose is like [Store.Diagnose] for one file, but names the file in every error.
func (f *file) diagnose(err error) error {
	if err := f.changed(); err != nil {
		return err
	}
	if err != nil {
		return f.blame(faultAsDamage(err))
	}
	return nil
}

// Diagnose takes the outcome of reading the store and returns what to tell the
// user. A fault becomes format.ErrTruncated or format.ErrCorrupt, with the
// file's name; other errors pass unchanged.
//
// Call it with nil too before an answer is given: a file that is overwritten, or
// cut within a page, yields other bytes and no fault. It costs a system call for
// each file.
func (s *Store) Diagnose(err error) error {
	fault := errors.Is(err, mem.ErrFault) && !errors.Is(err, format.ErrCorrupt)
	if err != nil && !fault {
		return err
	}
	for _, f := range s.files {
		if err := f.changed(); err != nil {
			return err
		}
	}
	if s.routing.file != nil {
		if err := s.routing.file.changed(); err != nil {
			return err
		}
	}
	if fault {
		return blame(s.name, faultAsDamage(err))
	}
	return nil
}

func faultAsDamage(err error) error {
	if errors.Is(err, mem.ErrFault) && !errors.Is(err, format.ErrCorrupt) {
		return fmt.Errorf("%w: %w", format.ErrCorrupt, err)
	}
	return err
}

// guard calls read, which reads the file, and diagnoses its failure.
func (f *file) guard(read func() error) error {
	if err := mem.Guard(read); err != nil {
		return f.diagnose(err)
	}
	return nil
}
