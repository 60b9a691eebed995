package pipeline

import (
	"io"
	"sync"

	"github.com/sxindex/sx/internal/seq"
)

const (
	// spillSize is how much output is worth a write.
	spillSize = 1 << 20
	// heldSize bounds, for each worker, the output that waits for its turn.
	heldSize = 16 << 20
)

// An Output is one batch's place in the output stream.
type Output struct {
	Buf    []byte // to be appended to
	Second []byte // the same, for a second stream in the same order
	First  int    // how many records the batches before this one had

	p       *pipeline
	next    *Output
	offered *seq.Batch // a share that no worker has taken yet
	last    bool       // it is the last of the outputs that came from one Read
	held    int        // bytes that count as waiting
	then    func() error
	done    bool
	err     error
}

// Full reports whether it is time to call [Output.Ease].
func (o *Output) Full() bool { return len(o.Buf)-o.held >= spillSize }

// Ease is [Output.Spill] if the batch's turn has come or too much output is waiting.
// Otherwise it keeps Buf and returns at once.
func (o *Output) Ease() error {
	q := &o.p.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	if o.hold(len(o.Buf)); q.head != o && q.held <= q.maxHeld {
		return q.err
	}
	return o.spill()
}

// Spill waits until all earlier batches are written, then writes and empties Buf.
func (o *Output) Spill() error {
	o.p.mu.Lock()
	defer o.p.mu.Unlock()
	return o.spill()
}

func (o *Output) spill() error {
	q := &o.p.queue
	for q.err == nil && q.head != o {
		q.moved.Wait()
	}
	q.write(o)
	return q.err
}

// Later leaves f, which holds about size bytes, to be called in the batch's turn by
// whichever worker then writes. If that turn has already come, it returns false and f is not called.
func (o *Output) Later(size int, f func() error) (left bool) {
	o.p.mu.Lock()
	defer o.p.mu.Unlock()
	if left = o.p.head != o; left {
		o.then = f
		o.hold(size)
	}
	return left
}

func (o *Output) hold(size int) { o.p.held, o.held = o.p.held+size-o.held, size }

// finish hands the output over. If it is first in line, the caller writes it and
// all the finished ones behind it; nobody else can be writing then.
func (o *Output) finish(err error) {
	q := &o.p.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	o.done, o.err = true, err
	if o.hold(max(o.held, len(o.Buf))); o != q.head {
		return
	}
	for ; o != nil && o.done; o = q.head {
		if q.write(o); o.then != nil {
			q.unlocked(o.then)
		}
		q.fail(o.err)
		if cap(o.Buf) <= 4*spillSize {
			q.spare = append(q.spare, [2][]byte{o.Buf, o.Second})
		}
		if q.head = o.next; o.last {
			q.unwritten--
		}
		q.moved.Broadcast()
		q.idle.Signal()
	}
}

// A queue is the outputs that are not yet written, in order.
type queue struct {
	w, second io.Writer
	stop      func() // called on the first error
	maxHeld   int

	mu         sync.Mutex
	moved      sync.Cond // head or err changed
	idle       sync.Cond // there may be something for a worker to do
	head, tail *Output
	unwritten  int         // batches that were read
	held       int         // bytes
	spare      [][2][]byte // a stack, so that the buffer used next is still in the cache
	err        error
}

// push puts an output last in line.
func (q *queue) push(o *Output) {
	if q.head == nil {
		q.head = o
	} else {
		q.tail.next = o
	}
	q.tail, o.last = o, true
	q.unwritten++
}

// insertAfter puts an output next in line to another.
func (q *queue) insertAfter(before, o *Output) {
	o.next, o.last, before.next, before.last = before.next, before.last, o, false
	if q.tail == before {
		q.tail = o
	}
}

// lend gives an output buffers that were used before, if there are any.
func (q *queue) lend(o *Output) {
	if last := len(q.spare) - 1; last >= 0 {
		o.Buf, o.Second, q.spare = q.spare[last][0], q.spare[last][1], q.spare[:last]
	}
}

// write empties the output that is first in line, letting go of the lock meanwhile.
func (q *queue) write(o *Output) {
	q.writeTo(q.w, &o.Buf)
	q.writeTo(q.second, &o.Second)
	o.hold(0)
}

func (q *queue) writeTo(to io.Writer, text *[]byte) {
	if len(*text) > 0 {
		q.unlocked(func() error { _, err := to.Write(*text); return err })
	}
	*text = (*text)[:0]
}

// unlocked calls f without the lock, unless the run has failed.
func (q *queue) unlocked(f func() error) {
	if q.err != nil {
		return
	}
	var err error
	q.mu.Unlock()
	defer func() { q.mu.Lock(); q.fail(err) }() // also if f, the caller's code, panics
	err = f()
}

func (q *queue) fail(err error) {
	if err != nil && q.err == nil {
		q.err = err
		q.stop()
		q.moved.Broadcast()
		q.idle.Broadcast()
	}
}
