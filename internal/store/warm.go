package store

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/route"
	"github.com/sxindex/sx/internal/sys/mem"
)

// To warm a file is to load and verify it. A store is warmed once the queries have one symbol
// for every entriesPerSymbol of its entries, and at least fewSymbols in all.
const entriesPerSymbol, fewSymbols = 64, 16 << 10

// How much of a file has been loaded and verified.
const (
	cold = iota
	warmWithoutCopies
	warmWithCopies
)

// heat counts the work that searches have asked of some files. Once that would touch most
// pages, each at the cost of a fault, they are loaded and verified. A few patterns thus stay
// quick and small on an index of any size.
type heat struct {
	entries int
	asked   atomic.Int64
	mu      sync.Mutex
	level   atomic.Int32
}

// warmth is the heat of a whole store. Behind a route each file has its own too, so the shards
// that no query leads to are never read.
type warmth struct {
	heat
	copies atomic.Bool // some query wants them; until then they are left out

	expected, seen atomic.Int64 // the symbols of all queries, and of the batches so far

	replacing sync.Mutex
	parts     atomic.Pointer[[]*part.Part] // each in its best view; nil while all are cold
}

func (w *warmth) wanted() int32 {
	if w.copies.Load() {
		return warmWithCopies
	}
	return warmWithoutCopies
}

func (s *Store) bestParts() []*part.Part {
	if parts := s.warmth.parts.Load(); parts != nil {
		return *parts
	}
	return s.parts
}

// WantCopies has the copies warmed with the rest.
func (s *Store) WantCopies() { s.warmth.copies.Store(true) }

func (s *Store) warmAt() int64 { return int64(max(s.entries/entriesPerSymbol, fewSymbols)) }

// Expect announces so many query symbols. If they are enough to warm a store that has no
// route, the next search warms it at once.
func (s *Store) Expect(symbols int64) {
	if s.warmth.expected.Add(symbols); symbols >= s.warmAt() && len(s.Routes()) == 0 {
		s.warmth.asked.Store(s.warmAt())
	}
}

// PartsForBatch is [Store.PartsFor] before a search. Behind a route it leaves the warming to
// [Store.Visit].
func (s *Store) PartsForBatch(ctx context.Context, symbols int) ([]*part.Part, error) {
	if s.warmth.seen.Add(int64(symbols)); len(s.Routes()) > 0 {
		return s.bestParts(), nil
	}
	return s.PartsFor(ctx, symbols)
}

// PartsFor returns the parts for work that reads them at so many places, and first warms the
// store if that is due. Warming opens the parts anew, but those of earlier calls stay valid.
func (s *Store) PartsFor(ctx context.Context, places int) ([]*part.Part, error) {
	w := &s.warmth
	level := w.wanted()
	if w.level.Load() >= level || w.asked.Add(int64(places)) < s.warmAt() {
		return s.bestParts(), nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, f := range s.files {
		if err := s.warm(ctx, f, level); err != nil {
			return nil, err
		}
	}
	w.level.Store(max(level, w.level.Load()))
	return s.bestParts(), nil
}

// Visit is [Store.PartsFor] for a search of one part, in a store that has routes.
func (s *Store) Visit(ctx context.Context, number, symbols int) ([]*part.Part, error) {
	w, f := &s.warmth, s.partFile[number]
	if level := w.wanted(); f.heat.level.Load() < level {
		// Once more than a few queries were seen, the file is taken to get the same share of the rest.
		asked, seen := f.heat.asked.Add(int64(symbols)), w.seen.Load()
		if seen >= fewSymbols {
			asked *= max(w.expected.Load()/seen, 1)
		}
		if asked >= int64(max(f.heat.entries/entriesPerSymbol, fewSymbols/len(s.files))) {
			if err := s.warm(ctx, f, level); err != nil {
				return nil, err
			}
		}
	}
	return s.bestParts(), nil
}

// warm verifies the view of a file that is fast to search, and opens its parts there.
func (s *Store) warm(ctx context.Context, f *file, level int32) error {
	f.heat.mu.Lock()
	defer f.heat.mu.Unlock()
	was := f.heat.level.Load()
	if was >= level {
		return nil
	}
	data := f.mapped.Warm()
	var parts []*part.Part
	err := mem.Guard(func() error {
		r, err := format.NewReader(view{bytes.NewReader(data), data}, f.size())
		for _, section := range f.sections.Sections() {
			if needed := levelOf(section.Name); err == nil && was < needed && needed <= level {
				f.mapped.Load(int(section.Offset), int(section.Offset+section.Size))
				err = r.Verify(ctx, section)
			}
		}
		if err == nil && was == cold {
			parts, err = f.openParts(newTable(f.sections.Sections(), data))
		}
		return err
	})
	if err := f.diagnose(err); err != nil {
		return err
	}
	s.warmth.replacing.Lock()
	defer s.warmth.replacing.Unlock()
	all := slices.Clone(s.bestParts())
	copy(all[f.firstPart:], parts)
	s.warmth.parts.Store(&all)
	f.heat.level.Store(level)
	return nil
}

// levelOf returns the warmth from which a section is loaded. A route verifies itself as it is read.
func levelOf(section string) int32 {
	switch section {
	case route.TableSection:
		return cold
	case part.CopiesSection:
		return warmWithCopies
	}
	return warmWithoutCopies
}

// A view lets checksums be taken in place.
type view struct {
	*bytes.Reader
	data []byte
}

func (v view) Mapped() []byte { return v.data }
