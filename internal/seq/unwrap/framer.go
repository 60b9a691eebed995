package unwrap

import (
	"fmt"
	"io"
	"iter"
	"runtime/debug"
)

const (
	// maxWindow is the most history that compressed data may need: that of zstd --long=31.
	maxWindow = 1 << 31
	// UsualReserve is what is reserved for the largest window that zstd and xz
	// choose unless they are told to: 8 MiB.
	UsualReserve = 12 << 20
)

// A framer stands between zstd or xz data and the library that decodes it.
//
// Both formats declare a window, and both libraries allocate it, though
// "zstd --long=31" declares 2 GiB for a pipe of a few bytes. Both also give the
// size of each piece without its being decoded. So the framer reads ahead until
// the pieces fill the window or end, and in that case passes on a header that
// declares no more than they need. It also sees what follows the last stream.
type framer struct {
	*decompressor
	queue    [][]byte // taken from the input, and not yet passed on
	yield    func([]byte) bool
	failure  error
	reserved int

	pull  func() ([]byte, bool)
	stop  func()
	piece []byte // passed on, and not yet read
}

// newFramer returns a reader of what walk takes. Walk goes on until f.failure is set.
func newFramer(d *decompressor, walk func(f *framer)) *framer {
	f := &framer{decompressor: d}
	f.pull, f.stop = iter.Pull(func(yield func([]byte) bool) {
		f.yield = yield
		walk(f)
	})
	return f
}

func (f *framer) Read(p []byte) (int, error) {
	for len(f.piece) == 0 {
		var ok bool
		if f.piece, ok = f.pull(); !ok {
			return 0, explain(f.format+" data", nil, f.failure)
		}
	}
	n := copy(p, f.piece)
	f.piece = f.piece[n:]
	return n, nil
}

func (f *framer) ok() bool { return f.failure == nil }

func (f *framer) fail(err error) {
	if f.ok() {
		f.failure = err
	}
}

// take queues the next n bytes and returns them. After a failure they are zeros.
func (f *framer) take(n int) []byte {
	data := make([]byte, n)
	if f.ok() {
		_, err := io.ReadFull(f.in, data)
		f.fail(noEOF(err))
		f.queue = append(f.queue, data)
	}
	return data
}

// flush passes the queue on.
func (f *framer) flush() {
	for i, data := range f.queue {
		if f.queue[i] = nil; f.ok() && !f.yield(data) {
			f.fail(io.ErrClosedPipe)
		}
	}
	f.queue = f.queue[:0]
}

// pieces passes on the pieces that share a window of the declared size. Each call
// of next takes one, and says how much it may hold. If they need less than was
// declared, shrink is called while their header is still in the queue.
func (f *framer) pieces(declared int, next func() (size int, last bool), shrink func(need int)) {
	need, last := 0, false
	for f.ok() && !last && need < declared {
		var size int
		size, last = next()
		need += max(size, 1<<10) // or empty pieces could fill the queue
		f.reserve(min(need, declared), declared)
	}
	if f.ok() && need < declared {
		shrink(need)
	}
	for f.flush(); f.ok() && !last; f.flush() {
		_, last = next()
	}
}

// reserve asks for the memory of a window that holds need bytes, and of the queue.
func (f *framer) reserve(need, declared int) {
	const step = 1 << 20
	if need > maxWindow {
		f.fail(Refuse(ErrLimit, "the "+f.format+" data needs a window over the limit of 2 GiB"))
	}
	// Headers round a window up by as much as half, and the queue is compressed.
	need = (need + need/2 + step - 1) / step * step
	if !f.ok() || need <= f.reserved {
		return
	}
	if f.options.Reserve != nil {
		if err := f.options.Reserve(need - f.reserved); err != nil {
			f.fail(Refuse(ErrLimit, fmt.Sprintf("the %s data needs a window of up to %d MiB: %v", f.format, (declared+step-1)/step, err)))
			return
		}
	}
	f.reserved = need
}

// reusable reports whether the decoder is small enough to keep for another file.
func (f *framer) reusable() bool { return f.reserved <= UsualReserve }

// finish gives the memory back. The decoder must have been let go.
func (f *framer) finish() {
	f.stop()
	if !f.reusable() {
		debug.FreeOSMemory() // or the next window would be made beside this one
	}
	if f.options.Reserve != nil && f.reserved > 0 {
		_ = f.options.Reserve(-f.reserved) // a return cannot be refused
	}
}
