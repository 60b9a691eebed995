package indexer

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/build/scan"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/rlz"
)

const (
	// A job is handed to the scan when it has this many symbols or segments, and
	// with more symbols while the scan is behind.
	jobSymbols  = 1 << 16
	jobSegments = 1 << 8
	// The text may get far ahead of the scan. It is then pooled while the scan ends.
	jobsAhead = 1 << 10
)

// A builder is an open part: a text, and the scan that follows it.
type builder struct {
	x        *Indexer
	text     *rlz.Builder
	accepted rlz.Text // the text without a record that is being tried
	pile     *marks.Pile
	copies   *copies.Builder
	scanner  *scan.Scanner

	pending []segment
	jobs    chan job // nil if the scan runs on the caller's goroutine
	busy    sync.WaitGroup
	failure atomic.Pointer[error]
	ctx     context.Context
	cancel  context.CancelFunc

	// The scan locks reading for each job, and compress locks it while the text moves in memory.
	// A job that was queued before a move holds a stale text, shorter than moved, and reads
	// moved instead.
	reading sync.Mutex
	moving  bool
	moved   rlz.Text

	measuredBytes   int // the sample's size when the scan last caught up
	measuredNovelty int // and the text's novelty then
}

type segment struct{ lo, hi, step int }

type job struct {
	text     rlz.Text
	segments []segment
}

func newBuilder(x *Indexer) (b *builder, err error) {
	limits := x.limits.Text
	if x.sparse() {
		limits.AnchorSlots = cmp.Or(limits.AnchorSlots, sparseAnchorSlots)
	}
	b = &builder{x: x, text: rlz.NewBuilder(x.config.Alphabet, limits), copies: copies.NewBuilder(x.config.Scratch)}
	b.text.BeforeMove = b.beforeMove
	if b.pile, err = marks.NewPile(x.limits.Marks, x.config.Alphabet.Shift(), x.config.Scratch); err != nil {
		return nil, err
	}
	b.ctx, b.cancel = context.WithCancel(x.ctx)
	if b.scanner, err = scan.New(x.config.Alphabet, x.config.Sparse, x.limits.Scan, x.config.Threads, b.pile, b.copies); err != nil {
		b.free()
		return nil, err
	}
	if x.config.Threads > 1 {
		jobs := make(chan job, jobsAhead)
		b.jobs = jobs
		go func() {
			for j := range jobs {
				b.run(j)
			}
		}()
	}
	return b, nil
}

func (b *builder) free() {
	b.cancel()
	b.busy.Wait()
	if b.jobs != nil {
		close(b.jobs)
	}
	b.scanner.Free()
	b.pile.Free()
	b.copies.Free()
	b.text.Free()
}

// add takes a record's segments, or reports that the part is full. A full part
// takes nothing more.
func (b *builder) add(input []byte, segments []seq.Segment, symbols, step int) (bool, error) {
	lo, novelty := b.accepted.Len(), b.text.Novelty()
	if lo+symbols > b.x.limits.Symbols {
		return false, nil
	}
	if err := b.compress(input, segments); err != nil {
		return false, err
	}
	if fits, err := b.fits(symbols, novelty); !fits {
		return false, err
	}
	b.accepted = b.text.Text()
	for _, s := range segments {
		b.pending = append(b.pending, segment{lo, lo + s.Len, step})
		lo += s.Len
	}
	if lo-b.pending[0].lo >= jobSymbols*(1+len(b.jobs)) || len(b.pending) >= jobSegments {
		b.submit()
	}
	return true, b.err()
}

func (b *builder) compress(input []byte, segments []seq.Segment) (err error) {
	for i := 0; i < len(segments) && err == nil; i++ {
		err = b.text.Add(input, segments[i].Start, segments[i].Start+segments[i].Len)
	}
	if b.moving {
		if err != nil { // the text may be gone
			b.failure.Store(new(err))
		}
		b.moving, b.moved = false, b.text.Text()
		b.reading.Unlock()
	}
	return err
}

func (b *builder) beforeMove() {
	if !b.moving {
		b.reading.Lock()
		b.moving = true
	}
}

func (b *builder) submit() {
	j := job{b.text.Text(), b.pending}
	b.pending = nil
	b.busy.Add(1)
	if b.jobs == nil {
		b.run(j)
	} else {
		b.jobs <- j
	}
}

func (b *builder) run(j job) {
	defer b.busy.Done()
	b.reading.Lock()
	defer b.reading.Unlock()
	if b.moved.Len() > j.text.Len() {
		j.text = b.moved
	}
	for _, s := range j.segments {
		if b.err() != nil {
			return
		}
		if err := b.scanner.Segment(b.ctx, &j.text, s.lo, s.hi, s.step); err != nil {
			b.failure.Store(&err)
		}
	}
}

func (b *builder) err() error {
	if err := b.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// catchUp returns when every accepted record has been scanned.
func (b *builder) catchUp() error {
	b.submit()
	b.busy.Wait()
	return b.err()
}
