// Package pipeline turns batches of queries into output on many threads, in
// input order and in bounded memory.
//
// There is no reading or writing goroutine. Each worker in turn reads a batch,
// so the batch is in its cache when it searches, and one worker means one thread.
// A worker that ends before its turn leaves its output for the one ahead of it
// to write, and goes on to the next batch.
//
// What a batch costs shows only in the work. So a worker that finds its batch costly
// offers the rest of it in shares, which all workers take before they read more.
package pipeline

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/sxindex/sx/internal/seq"
)

// A Read fills b or returns io.EOF. Calls never overlap.
type Read func(b *seq.Batch) error

// A Work appends one batch's answers to out. Each worker has its own.
type Work func(ctx context.Context, b *seq.Batch, out *Output) error

// Config describes a run.
type Config struct {
	Workers int
	Read    Read
	// NewWork is called when a worker needs a Work, from that worker's goroutine.
	NewWork func() Work
	// NewWorker, if set, replaces Read and NewWork, for a Work that needs more from its
	// Read than the batch.
	NewWorker func() (Read, Work)
	// Second, if set, is the writer of each [Output.Second].
	Second io.Writer
	// Large is the number of symbols from which a batch, a chromosome say, is
	// expected to use all cores by itself. At most two are searched at once.
	Large int
}

type pipeline struct {
	Config
	queue
	large   chan struct{} // holds a token for each large batch in hand
	group   sync.WaitGroup
	start   func() // runs a worker
	records int    // read so far

	// The queue's lock guards these.
	hired   int
	offers  int
	reading bool
	ended   bool
}

// Run answers all batches. If one fails, all output before it is still written,
// so that even a failed run prints the same at any number of workers.
func Run(ctx context.Context, w io.Writer, c Config) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	p := &pipeline{Config: c, large: make(chan struct{}, 2), hired: 1}
	p.w, p.second, p.stop, p.maxHeld = w, c.Second, stop, heldSize*c.Workers
	p.moved.L, p.idle.L = &p.mu, &p.mu
	p.start = func() { p.work(ctx) }
	p.start()
	p.group.Wait()
	return p.err
}

// hire starts another worker, if there may be one. A small input thus starts few.
func (p *pipeline) hire() {
	if p.hired < p.Workers {
		p.hired++
		p.group.Go(p.start)
	}
}

func (p *pipeline) work(ctx context.Context) {
	var (
		own  seq.Batch
		work Work
	)
	for read := p.Read; ; {
		if work == nil && p.NewWorker != nil {
			read, work = p.NewWorker()
		}
		out, batch := p.next()
		if out == nil {
			return
		}
		if batch == nil {
			if batch = &own; !p.read(ctx, read, batch, out) {
				continue
			}
		}
		if work == nil {
			work = p.NewWork()
		}
		out.finish(work(ctx, batch, out))
		if batch.Symbols >= p.Large {
			own, work = seq.Batch{}, nil // or every worker would come to hold that much
			<-p.large
		}
	}
}

// next waits for a place in the output, and returns nil at the end. If a share is on offer,
// it returns the first with its place. If it returns no share, it is the caller's turn to read.
func (p *pipeline) next() (out *Output, share *seq.Batch) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for {
		switch {
		case p.err != nil || p.ended && p.head == nil:
			p.idle.Broadcast()
			return nil, nil
		case p.offers > 0:
			for out = p.head; out.offered == nil; {
				out = out.next
			}
			if out == p.head || p.held <= p.maxHeld {
				share, out.offered = out.offered, nil
				p.offers--
				p.lend(out)
				p.idle.Signal()
				return out, share
			}
		// While one batch is slow, each worker may get a few ahead of it.
		case !p.reading && !p.ended && p.unwritten < 4*p.Workers && p.held <= p.maxHeld:
			out, p.reading = &Output{p: p}, true
			p.push(out)
			p.lend(out)
			return out, nil
		}
		p.idle.Wait()
	}
}

// read fills a batch, or ends the input and finishes out.
func (p *pipeline) read(ctx context.Context, read Read, b *seq.Batch, out *Output) (filled bool) {
	err := ctx.Err()
	if err == nil {
		err = read(b)
	}
	if filled = err == nil; filled {
		out.First, p.records = p.records, p.records+len(b.Records)
		if b.Symbols >= p.Large {
			p.large <- struct{}{}
		}
	}
	p.mu.Lock()
	if p.reading, p.ended = false, !filled; filled {
		p.hire()
	}
	p.idle.Signal()
	p.mu.Unlock()
	if errors.Is(err, io.EOF) {
		err = nil
	}
	if !filled {
		out.finish(err)
	}
	return filled
}
