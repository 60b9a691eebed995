// Package warm searches a store, and warms it once the queries prove to be so
// many that they would touch most of its pages, each at the cost of a fault.
// A few patterns thus stay quick and small on an index of any size.
package warm

import (
	"context"
	"sync/atomic"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store"
)

// A store is warmed after one query symbol for so many of its entries, and
// never for fewer than fewSymbols.
const entriesPerSymbol, fewSymbols = 64, 16 << 10

// A Meter counts the symbols that all searchers of a store are asked for.
type Meter struct {
	store *store.Store
	left  atomic.Int64
}

// NewMeter starts the count. If as many symbols are expected as would warm the
// store, the first search does so.
func NewMeter(s *store.Store, expected int64) *Meter {
	entries := 0
	for _, p := range s.Parts() {
		entries += p.Entries()
	}
	m := &Meter{store: s}
	if due := int64(max(entries/entriesPerSymbol, fewSymbols)); expected < due {
		m.left.Store(due)
	}
	return m
}

// A Searcher is a [search.Searcher] that moves to the warm store when there is one.
type Searcher struct {
	meter   *Meter
	options search.Options
	warm    bool
	inner   *search.Searcher
}

// NewSearcher returns a searcher for one goroutine.
func (m *Meter) NewSearcher(o search.Options) *Searcher { return &Searcher{meter: m, options: o} }

func (s *Searcher) current(b *seq.Batch) *search.Searcher {
	if !s.warm && s.meter.left.Add(-int64(b.Symbols)) <= 0 {
		s.meter.store.Warm()
		s.warm, s.inner = true, nil
	}
	if s.inner == nil {
		s.inner = search.New(s.meter.store.Parts(), s.options)
	}
	return s.inner
}

// Find is [search.Searcher.Find].
func (s *Searcher) Find(ctx context.Context, b *seq.Batch, prefix bool, out *search.Results) error {
	return s.current(b).Find(ctx, b, prefix, out)
}

// MEMs is [search.Searcher.MEMs].
func (s *Searcher) MEMs(ctx context.Context, b *seq.Batch, minLength int, out *search.Results) error {
	return s.current(b).MEMs(ctx, b, minLength, out)
}
