package indexer

import (
	"context"
	"sync"
)

// A freer holds memory outside the heap. Its zero value is nothing to free.
type freer interface {
	comparable
	Free()
}

// An errand is work that runs once, on whichever goroutine first asks for its result.
// So it can be started early in the background, or be left until it is needed.
type errand[T freer] struct {
	result func() (T, error)
	cancel context.CancelFunc
}

func newErrand[T freer](ctx context.Context, work func(context.Context) (T, error)) errand[T] {
	ctx, cancel := context.WithCancel(ctx)
	return errand[T]{sync.OnceValues(func() (T, error) { return work(ctx) }), cancel}
}

// free stops the work, and frees what it made. It may be called again.
func (e errand[T]) free() {
	e.cancel()
	var nothing T
	if made, _ := e.result(); made != nothing {
		made.Free()
	}
}
