// Package index searches an index made by sxbuild or by package construct, and
// reads its sequences back.
//
// Coordinates are 0-based and half-open. An [Index] is safe for use by many
// goroutines, and nothing that it returns refers to the mapped file. Structs may
// gain fields, so write them with field names; the zero value of an option is
// always its default.
package index

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/region"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/sys/mem"
)

// What is wrong with a file, for [errors.Is]. Errors of the operating system,
// such as [io/fs.ErrNotExist], are wrapped too.
var (
	ErrEmpty     = format.ErrEmpty
	ErrNotIndex  = format.ErrNotIndex
	ErrVersion   = format.ErrVersion
	ErrTruncated = format.ErrTruncated
	ErrCorrupt   = format.ErrCorrupt
	// ErrNoCopies fails a query for more than one occurrence on an index of the
	// first release, which stores no copies. Giving it to sxbuild as an input adds them.
	ErrNoCopies = store.ErrNoCopies
)

// What is wrong with a call, for [errors.Is].
var (
	ErrClosed    = errors.New("the index is closed")
	ErrQuery     = seqio.ErrMalformed  // a query holds bytes that are not sequence
	ErrNotFound  = region.ErrNotFound  // no record has that name or number
	ErrAmbiguous = region.ErrAmbiguous // several records have that name
	ErrRange     = region.ErrRange     // a range is misspelled or outside its record
	ErrNoGenome  = errors.New("no such genome")
	ErrVague     = locate.ErrVague // a query would match nearly everywhere
)

// An Index is an open index file, or a folder of them.
type Index struct {
	info  Info
	store *store.Store

	// Calls hold mu for reading, so Close cannot unmap the file under them. A
	// stream runs the caller's code, which may itself call Close, so it is counted
	// among the holders instead, and the last of those unmaps.
	mu      sync.RWMutex
	closed  bool
	holders atomic.Int64
	closing context.Context
	close   context.CancelFunc

	routeWarning  string
	warnedOfRoute sync.Once

	located   atomic.Pointer[locate.Collection]
	searchers [2]sync.Pool // of *searcher: for both strands, and for the forward one
	readers   sync.Pool    // of *store.Reader
}

// Open maps an index, or all .sx files in a folder as one collection, with its route. It takes
// the same short time at any size, and so verifies only headers. The rest is
// verified once there have been enough queries to touch most of the file.
func Open(path string) (*Index, error) {
	s, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	x := &Index{store: s, routeWarning: s.RouteWarning()}
	x.holders.Store(1)
	x.closing, x.close = context.WithCancel(context.Background())
	if err := x.use(x.closing, func(context.Context) error { x.info = infoOf(s.Info()); return nil }); err != nil {
		return nil, errors.Join(err, x.Close())
	}
	return x, nil
}

// Close stops the calls in progress, waits for them, and unmaps the index. They
// and all later calls, to Close too, return [ErrClosed]. Close does not wait for a
// stream, which may be blocked in its input. The last stream to return then unmaps the index.
func (x *Index) Close() error {
	x.close()
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.closed {
		return ErrClosed
	}
	x.closed = true
	return x.release()
}

func (x *Index) release() error {
	if x.holders.Add(-1) > 0 {
		return nil
	}
	return x.store.Close()
}

// hold is like use, but f may call the caller's code, and must put its own reads under
// [mem.Guard]. The file stays mapped until f returns, and Close does not wait for it.
func (x *Index) hold(ctx context.Context, f func(context.Context) error) error {
	if err := x.use(context.Background(), func(context.Context) error { x.holders.Add(1); return nil }); err != nil {
		return err
	}
	defer x.release() //nolint:errcheck // Nothing was written to it.
	return x.run(ctx, f)
}

// use runs f, which may read the mapped file but must not call the caller's
// code. Its context ends when ctx does or the index is closed.
func (x *Index) use(ctx context.Context, f func(context.Context) error) error {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return x.run(ctx, func(ctx context.Context) error { return mem.Guard(func() error { return f(ctx) }) })
}

func (x *Index) run(ctx context.Context, f func(context.Context) error) error {
	if x.closing.Err() != nil {
		return ErrClosed
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	either := x.closing
	if ctx.Done() != nil {
		var cancel context.CancelFunc
		either, cancel = context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(x.closing, cancel)()
	}
	err := f(either)
	switch {
	case err == nil:
		return nil
	case x.closing.Err() != nil:
		return ErrClosed
	}
	return x.store.Diagnose(err)
}

// Verify compares every byte with its checksum.
func (x *Index) Verify(ctx context.Context) error {
	return x.use(ctx, func(ctx context.Context) error { return x.store.Verify(ctx) })
}

// Check verifies every checksum and the structure of every section.
func (x *Index) Check(ctx context.Context) error {
	return x.use(ctx, func(ctx context.Context) error { return x.store.Check(ctx) })
}
