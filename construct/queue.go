package construct

import (
	"context"
	"runtime/debug"
	"sync"

	"github.com/sxindex/sx/internal/seq"
)

// laneDepth bounds the tasks that wait in a lane.
const laneDepth = 16

// A queue carries work from the goroutines that read files to the one that
// indexes, in the order of the input, whichever file is ready first.
//
// Each file has a lane, and the indexer empties the lanes in turn. The first lane
// may fill half of the budget, and the others share the other half. A reader that
// would go over its share waits until it fits, or until the indexer waits for that
// very reader: what it then reads is the record in hand, for which the indexer
// has allowed.
type queue struct {
	ctx      context.Context
	budget   int // bytes
	maxLanes int

	mu      sync.Mutex
	changed sync.Cond
	lanes   []*lane
	waiting bool // the indexer is, for the first lane
	ended   bool // no lane will be added
	spare   []*seq.Batch
}

type lane struct {
	tasks   []task
	queued  int // the tasks' bytes
	reading int // those of the batch that is being read
	closed  bool
}

// A task is run by the indexer's goroutine.
type task struct {
	run   func() error
	bytes int // that it holds until then
}

func newQueue(ctx context.Context, budget, maxLanes int) *queue {
	q := &queue{ctx: ctx, budget: budget, maxLanes: maxLanes}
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

// newLane adds a lane once there is room, or the context has ended.
func (q *queue) newLane() *lane {
	l := new(lane)
	_ = q.await(func() bool { return len(q.lanes) < q.maxLanes }) // the lane's reader will see it
	q.change(func() { q.lanes = append(q.lanes, l) })
	return l
}

func (q *queue) send(l *lane, bytes int, run func() error) {
	q.change(func() { l.tasks, l.queued = append(l.tasks, task{run, bytes}), l.queued+bytes })
}

// closeLane ends a lane, with an error or nil.
func (q *queue) closeLane(l *lane, err error) {
	q.send(l, 0, func() error { return err })
	q.change(func() { l.closed, l.reading = true, 0 })
}

func (q *queue) isAwaited(l *lane) bool { return q.waiting && q.lanes[0] == l && len(l.tasks) == 0 }

// awaitTurn waits until all that was sent before has been done.
func (q *queue) awaitTurn(l *lane) error { return q.await(func() bool { return q.isAwaited(l) }) }

// admit waits until the lane's reader may go on with a batch of so many bytes.
func (q *queue) admit(l *lane, reading int) error {
	return q.await(func() bool {
		l.reading = reading
		sharers, held := q.lanes[1:], 0
		if q.lanes[0] == l {
			sharers = q.lanes[:1]
		}
		for _, s := range sharers {
			held += s.queued + s.reading
		}
		return held < q.budget/2 && len(l.tasks) < laneDepth || q.isAwaited(l)
	})
}

// drain runs all tasks, up to the first that fails.
func (q *queue) drain() error {
	for {
		var next task
		q.change(func() { q.waiting = true })
		if err := q.await(func() bool { next = q.take(); return next.run != nil || q.ended && len(q.lanes) == 0 }); err != nil || next.run == nil {
			return err
		}
		if err := next.run(); err != nil {
			return err
		}
	}
}

// take returns the next task if it is there. The lock must be held.
func (q *queue) take() (next task) {
	for len(q.lanes) > 0 && q.lanes[0].closed && len(q.lanes[0].tasks) == 0 {
		q.lanes = q.lanes[1:]
		q.changed.Broadcast()
	}
	if len(q.lanes) > 0 && len(q.lanes[0].tasks) > 0 {
		l := q.lanes[0]
		next, l.tasks[0] = l.tasks[0], task{}
		l.tasks, l.queued, q.waiting = l.tasks[1:], l.queued-next.bytes, false
		q.changed.Broadcast()
	}
	return next
}

// batch returns one that was used before, if there is any.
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
		debug.FreeOSMemory() // or the next would be read beside it
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if cap(b.Packed) <= largest && len(q.spare) < 4*q.maxLanes {
		q.spare = append(q.spare, b)
	}
}
