package index

import (
	"io"
	"sync"
)

// An Answer holds rows that one query gave. Each query gets at least one Answer, even if
// it has no rows, and a query with many rows gets several. An Answer and its
// slices are good only until the function that is given it returns.
type Answer[R any] struct {
	Query   int // from 0, in input order
	Name    []byte
	Length  int    // the query's
	Letters []byte // the query's, in upper case, for a sink from [Sink.WithLetters]
	Rows    []R
	Before  int  // the rows in the query's earlier answers
	More    bool // another answer for this query follows
	Cut     bool // in a query's last answer: the option Max left out some occurrences
}

// A Sink takes the answers of a stream. [Each] and [Print] make one. An error
// that its function returns ends the stream, which returns that error.
type Sink[R any] struct {
	letters bool
	w       io.Writer
	each    func(*Answer[R]) error
	printer func() func([]byte, *Answer[R]) ([]byte, error)
}

// Each calls f with one answer at a time, in input order, though not always from
// the same goroutine. The search goes on meanwhile, a few batches ahead.
func Each[R any](f func(*Answer[R]) error) Sink[R] { return Sink[R]{w: io.Discard, each: f} }

// Print spells answers on all threads at once, and writes the text to w in input
// order. Each thread calls newPrinter for a function of its own, which appends
// an answer's text to dst. One function gets all of a query's answers, in order.
func Print[R any](w io.Writer, newPrinter func() func(dst []byte, a *Answer[R]) ([]byte, error)) Sink[R] {
	return Sink[R]{w: w, printer: newPrinter}
}

// WithLetters returns the sink with answers that hold their queries' letters, as SAM needs.
func (s Sink[R]) WithLetters() Sink[R] {
	s.letters = true
	return s
}

const (
	// answerRows bounds an answer, so that it is printed while it is in the cache.
	answerRows = 512
	// heldRows bounds what a worker keeps for Each until it is its turn.
	heldRows = 1 << 16
	// rowSize is what a row is taken to hold, in bytes.
	rowSize = 128
)

// An outlet is one worker's way to a sink.
type outlet[R any] struct {
	*worker
	sink   Sink[R]
	print  func([]byte, *Answer[R]) ([]byte, error)
	answer Answer[R]
	err    error

	meter  meter
	sweeps int64 // the count before this batch; a batch that sweeps is not shared, as each share would sweep again
	held   *parcel[R]
	spare  sync.Pool // of parcels
}

// A parcel is answers that wait for Each.
type parcel[R any] struct {
	answers []Answer[R]
	rows    []R
	names   []byte
}

// begin starts on a record of the worker's batch.
func (o *outlet[R]) begin(record int) {
	if record == 0 {
		o.meter.searched()
	}
	a := &o.answer
	a.Query, a.Name, a.Length = o.out.First+record, o.batch.Name(record), o.batch.Records[record].Length
	if a.Rows, a.Before, a.Cut = a.Rows[:0], 0, false; o.sink.letters {
		a.Letters = o.batch.AppendLetters(nil, record) // a parcel may still hold the previous letters
	}
}

// record returns the number in the batch of the query in hand.
func (o *outlet[R]) record() int { return o.answer.Query - o.out.First }

// row returns the next row, to be filled in whole. A failure to pass on those
// before it is kept in o.err.
func (o *outlet[R]) row() *R {
	a := &o.answer
	if len(a.Rows) == cap(a.Rows) {
		o.pass(true)
	}
	a.Rows = a.Rows[:len(a.Rows)+1]
	return &a.Rows[len(a.Rows)-1]
}

// end completes the query's answer. It returns errShared if the batch has proved
// costly, and its other queries have gone to all workers.
func (o *outlet[R]) end() error {
	o.pass(false)
	done := o.record() + 1
	if o.err == nil && o.meter.costly(o.answer.Length, o.answer.Before) && o.x.sweeps() == o.sweeps && o.out.Share(o.batch, done, done/2) {
		return errShared
	}
	return o.err
}

func (o *outlet[R]) pass(more bool) {
	a := &o.answer
	switch a.More = more; {
	case o.err != nil:
	case o.sink.each != nil:
		if o.hold(a); len(o.held.rows) >= heldRows {
			o.err = o.flush()
		}
	default:
		o.inCaller = true
		o.out.Buf, o.err = o.print(o.out.Buf, a)
		if o.inCaller = false; o.err == nil && o.out.Full() {
			o.err = o.out.Ease()
		}
	}
	a.Rows, a.Before = a.Rows[:0], a.Before+len(a.Rows)
}

// hold keeps an answer for Each.
func (o *outlet[R]) hold(a *Answer[R]) {
	if o.held == nil {
		var reused bool
		if o.held, reused = o.spare.Get().(*parcel[R]); !reused {
			o.held = &parcel[R]{}
		}
	}
	p := o.held
	p.answers, p.rows, p.names = append(p.answers, *a), append(p.rows, a.Rows...), append(p.names, a.Name...)
}

// leave ends a batch without waiting for its turn.
func (o *outlet[R]) leave() error {
	p := o.held
	if p == nil || len(p.answers) == 0 {
		return nil
	}
	if o.out.Later(rowSize*(len(p.rows)+len(p.answers)), func() error { defer o.spare.Put(p); return o.deliver(p) }) {
		o.held = nil
		return nil
	}
	return o.flush()
}

// flush waits for the batch's turn, and gives Each what is held.
func (o *outlet[R]) flush() error {
	if err := o.out.Spill(); err != nil {
		return err
	}
	o.inCaller = true
	err := o.deliver(o.held)
	o.inCaller = false
	return err
}

// deliver empties a parcel into Each. Any worker may call it.
func (o *outlet[R]) deliver(p *parcel[R]) error {
	answers, rows, names := p.answers, p.rows, p.names
	p.answers, p.rows, p.names = answers[:0], rows[:0], names[:0]
	err := o.x.sound()
	for i := 0; i < len(answers) && err == nil; i++ {
		a := &answers[i]
		n, m := len(a.Rows), len(a.Name)
		a.Rows, rows, a.Name, names = rows[:n:n], rows[n:], names[:m:m], names[m:]
		err = o.sink.each(a)
	}
	return err
}

// sound fails if the index was closed, or if its file has changed.
func (x *Index) sound() error {
	if x.closing.Err() != nil {
		return ErrClosed
	}
	return x.store.Diagnose(nil)
}

// A checkedWriter passes on text only while the index is sound.
type checkedWriter struct {
	x *Index
	w io.Writer
}

func (c checkedWriter) Write(p []byte) (int, error) {
	if err := c.x.sound(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
