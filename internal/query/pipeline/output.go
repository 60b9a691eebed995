package pipeline

import (
	"io"
	"sync"
)

// spillSize bounds what one batch's output holds in memory.
const spillSize = 1 << 20

// An Output is one batch's place in the output stream.
type Output struct {
	Buf    []byte // to be appended to
	Second []byte // the same, for a second stream in the same order
	First  int    // how many records the batches before this one had

	w      *orderedWriter
	number int
	done   bool
	err    error
}

// Full reports whether it is time to call [Output.Spill].
func (o *Output) Full() bool { return len(o.Buf) >= spillSize }

// Spill waits until all earlier batches are written, then writes and empties Buf.
func (o *Output) Spill() error {
	w := o.w
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.err == nil && w.written < o.number {
		w.moved.Wait()
	}
	w.write(o)
	return w.err
}

// finish hands the output over. If it is first in line, the caller writes it and
// all the finished ones behind it; nobody else can be writing then.
func (o *Output) finish(err error) {
	w := o.w
	w.mu.Lock()
	defer w.mu.Unlock()
	o.done, o.err = true, err
	if o.number != w.written {
		return
	}
	for ; o.done; o = &w.ring[w.written%len(w.ring)] {
		w.write(o)
		w.fail(o.err)
		w.spare = append(w.spare, [2][]byte{o.Buf, o.Second})
		*o = Output{}
		w.written++
		w.moved.Broadcast()
	}
}

// An orderedWriter writes outputs in the order in which they were reserved.
type orderedWriter struct {
	w, second io.Writer
	stop      func() // called on the first error

	mu                sync.Mutex
	moved             sync.Cond // written or err changed
	ring              []Output  // output n is ring[n%len(ring)]
	reserved, written int
	spare             [][2][]byte // a stack, so that the buffer used next is still in the cache
	err               error
}

func newOrderedWriter(w, second io.Writer, window int, stop func()) *orderedWriter {
	o := &orderedWriter{w: w, second: second, stop: stop, ring: make([]Output, window)}
	o.moved.L = &o.mu
	return o
}

// reserve returns the next output, waiting while the window is full, or nil
// after an error.
func (w *orderedWriter) reserve() *Output {
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.err == nil && w.reserved-w.written == len(w.ring) {
		w.moved.Wait()
	}
	if w.err != nil {
		return nil
	}
	o := &w.ring[w.reserved%len(w.ring)]
	*o = Output{w: w, number: w.reserved}
	w.reserved++
	if last := len(w.spare) - 1; last >= 0 {
		o.Buf, o.Second, w.spare = w.spare[last][0], w.spare[last][1], w.spare[:last]
	}
	return o
}

// write empties the output that is first in line, letting go of the lock meanwhile.
func (w *orderedWriter) write(o *Output) {
	w.writeTo(w.w, &o.Buf)
	w.writeTo(w.second, &o.Second)
}

func (w *orderedWriter) writeTo(to io.Writer, text *[]byte) {
	if w.err == nil && len(*text) > 0 {
		w.mu.Unlock()
		_, err := to.Write(*text)
		w.mu.Lock()
		w.fail(err)
	}
	*text = (*text)[:0]
}

func (w *orderedWriter) fail(err error) {
	if err != nil && w.err == nil {
		w.err = err
		w.stop()
		w.moved.Broadcast()
	}
}
