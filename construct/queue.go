package construct

import (
	"context"
	"runtime/debug"
	"sync"

	"github.com/sxindex/sx/internal/seq"
)

// beltDepth bounds the tasks that wait in a belt.
const beltDepth = 16

// A queue carries work from the goroutines that read files to the one that
// indexes, in the order of the input, whichever file is ready first.
//
// Each file has a belt, and the indexer empties the belts in turn. The first belt
// may fill half of the budget, and the others share the other half. A reader that
// would go over its share waits until it fits, or until the indexer waits for that
// very reader: what it then reads is the record in hand, for which the indexer
// has allowed.
type queue struct {
	ctx      context.Context
	budget   int // bytes
	maxBelts int

	mu      sync.Mutex
	changed sync.Cond
	belts   []*belt
	waiting bool // the indexer is waiting for the first belt
	ended   bool // no belt will be added
	spare   []*seq.Batch
}

type belt struct {
	tasks   []task
	queued  int // the tasks' bytes
	reading int // the bytes of the batch that is being read
	closed  bool
}

// A task is run by the indexer's goroutine.
type task struct {
	run   func() error
	bytes int // the memory that the task holds until it is run
}

func newQueue(ctx context.Context, budget, maxBelts int) *queue {
	q := &queue{ctx: ctx, budget: budget, maxBelts: maxBelts}
	q.changed.L = &q.mu
	context.AfterFunc(ctx, func() { q.change(func() {}) })
	return q
}

func (q *queue) change(f func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	f()
	q.changed.Broadcast()
}

// await waits until ready, which is called with the lock held, or the context ends.
func (q *queue) await(ready func() bool) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.ctx.Err() == nil && !ready() {
		q.changed.Wait()
	}
	return q.ctx.Err()
}

// newBelt adds a belt once there is room, or the context has ended.
func (q *queue) newBelt() *belt {
	l := new(belt)
	_ = q.await(func() bool { return len(q.belts) < q.maxBelts }) // the belt's reader will see the context's error
	q.change(func() { q.belts = append(q.belts, l) })
	return l
}

func (q *queue) send(l *belt, bytes int, run func() error) {
	q.change(func() { l.tasks, l.queued = append(l.tasks, task{run, bytes}), l.queued+bytes })
}

// closeBelt ends a belt, with an error or nil.
func (q *queue) closeBelt(l *belt, err error) {
	q.send(l, 0, func() error { return err })
	q.change(func() { l.closed, l.reading = true, 0 })
}

func (q *queue) isAwaited(l *belt) bool { return q.waiting && q.belts[0] == l && len(l.tasks) == 0 }

// awaitTurn waits until all that was sent before has been done.
func (q *queue) awaitTurn(l *belt) error { return q.await(func() bool { return q.isAwaited(l) }) }

// admit waits until the belt's reader may go on with a batch of so many bytes.
func (q *queue) admit(l *belt, reading int) error {
	return q.await(func() bool {
		l.reading = reading
		sharers, held := q.belts[1:], 0
		if q.belts[0] == l {
			sharers = q.belts[:1]
		}
		for _, s := range sharers {
			held += s.queued + s.reading
		}
		return held < q.budget/2 && len(l.tasks) < beltDepth || q.isAwaited(l)
	})
}

// drain runs all tasks, up to the first that fails.
func (q *queue) drain() error {
	for {
		var next task
		q.change(func() { q.waiting = true })
		if err := q.await(func() bool { next = q.take(); return next.run != nil || q.ended && len(q.belts) == 0 }); err != nil || next.run == nil {
			return err
		}
		if err := next.run(); err != nil {
			return err
		}
	}
}

// take returns the next task if it is there. The lock must be held.
func (q *queue) take() (next task) {
	for len(q.belts) > 0 && q.belts[0].closed && len(q.belts[0].tasks) == 0 {
		q.belts = q.belts[1:]
		q.changed.Broadcast()
	}
	if len(q.belts) > 0 && len(q.belts[0].tasks) > 0 {
		l := q.belts[0]
		next, l.tasks[0] = l.tasks[0], task{}
		l.tasks, l.queued, q.waiting = l.tasks[1:], l.queued-next.bytes, false
		q.changed.Broadcast()
	}
	return next
}

// batch returns a spare batch, or else a new one.
func (q *queue) batch() *seq.Batch {
	q.mu.Lock()
	defer q.mu.Unlock()
	last := len(q.spare) - 1
	if last < 0 {
		return new(seq.Batch)
	}
	b := q.spare[last]
	q.spare = q.spare[:last]
	return b
}

// recycle keeps a batch for use again, unless that would hold on to much memory.
func (q *queue) recycle(b *seq.Batch) {
	const largest, chromosome = 2 << 20, 8 << 20
	if cap(b.Packed) >= chromosome {
		*b = seq.Batch{}
		debug.FreeOSMemory() // or the next chromosome would be read while this one is resident
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if cap(b.Packed) <= largest && len(q.spare) < 4*q.maxBelts {
		q.spare = append(q.spare, b)
	}
}
