package store

import (
	"bytes"
	"context"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A store is warmed after one query symbol for so many of its entries, and
// never for fewer than fewSymbols.
const entriesPerSymbol, fewSymbols = 64, 16 << 10

// warmth counts the work that all searches of a store have asked for. Once that
// would touch most pages, each at the cost of a fault, the files are loaded and
// verified. A few patterns thus stay quick and small on an index of any size.
type warmth struct {
	asked  atomic.Int64
	copies atomic.Bool // some query wants them; until then they are left out
	mu     sync.Mutex
	warmed atomic.Pointer[warmed]
}

type warmed struct {
	parts  []*part.Part
	copies bool
}

func (w *warmed) serves(copies bool) bool { return w != nil && (w.copies || !copies) }

// WantCopies has the copies warmed with the rest.
func (s *Store) WantCopies() { s.warmth.copies.Store(true) }

func (s *Store) warmAt() int64 { return int64(max(s.entries/entriesPerSymbol, fewSymbols)) }

// Expect makes the next search warm the store, if so many query symbols would.
func (s *Store) Expect(symbols int64) {
	if symbols >= s.warmAt() {
		s.warmth.asked.Store(s.warmAt())
	}
}

// PartsFor returns the parts for a search of so many symbols, or of as much work.
// They may be other values than the last call's; those stay valid.
func (s *Store) PartsFor(ctx context.Context, symbols int) ([]*part.Part, error) {
	w := &s.warmth
	copies := w.copies.Load()
	if done := w.warmed.Load(); done.serves(copies) {
		return done.parts, nil
	}
	if w.asked.Add(int64(symbols)) < s.warmAt() {
		return s.parts, nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if done := w.warmed.Load(); done.serves(copies) {
		return done.parts, nil
	}
	var parts []*part.Part
	err := s.eachFile(ctx, func(f *file, ctx context.Context) error {
		more, err := f.warm(ctx, copies)
		parts = append(parts, more...)
		return err
	})
	if err != nil {
		return nil, err
	}
	w.warmed.Store(&warmed{parts, copies})
	return parts, nil
}

// warm verifies the view that is fast to search, and opens the parts in it.
func (f *file) warm(ctx context.Context, copies bool) ([]*part.Part, error) {
	data := f.mapped.Warm()
	err := mem.Guard(func() error {
		r, err := format.NewReader(view{bytes.NewReader(data), data}, f.size)
		for _, s := range f.container.Sections() {
			if err == nil && (copies || s.Name != part.CopiesSection) {
				f.mapped.Load(int(s.Offset), int(s.Offset+s.Size))
				err = r.Verify(ctx, s)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return f.openParts(newTable(f.container.Sections(), data))
}

// A view lets checksums be taken in place.
type view struct {
	*bytes.Reader
	data []byte
}

func (v view) Mapped() []byte { return v.data }
