// Package pipeline turns batches of queries into output on many threads, in
// input order and in bounded memory.
//
// There is no reading or writing goroutine. Each worker in turn reads a batch,
// so the batch is in its cache when it searches, and one worker means one thread.
// A worker that ends before its turn leaves its output for the one ahead of it
// to write, and goes on to the next batch.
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
	// NewWorker, if set, stands for both, where a Work needs more from its Read
	// than the batch.
	NewWorker func() (Read, Work)
	// Second, if set, is the writer of each [Output.Second].
	Second io.Writer
	// Large is the number of symbols from which a batch, a chromosome say, is
	// expected to use all cores by itself. At most two are searched at once.
	Large int
}

type pipeline struct {
	Config
	out   *orderedWriter
	large chan struct{} // holds a token for each large batch in hand
	group sync.WaitGroup

	reading chan struct{} // a lock, passed on in order of arrival
	batches int           // read so far
	records int
	ended   bool
}

// Run answers all batches. If one fails, all output before it is still written,
// so that even a failed run prints the same at any number of workers.
func Run(ctx context.Context, w io.Writer, c Config) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	p := &pipeline{Config: c, large: make(chan struct{}, 2), reading: make(chan struct{}, 1)}
	// While one batch is slow, each worker may get a few ahead of it.
	p.out = newOrderedWriter(w, c.Second, 4*c.Workers, stop)
	p.work(ctx)
	p.group.Wait()
	return p.out.err
}

func (p *pipeline) work(ctx context.Context) {
	var (
		batch seq.Batch
		work  Work
	)
	for read := p.Read; ; {
		if work == nil && p.NewWorker != nil {
			read, work = p.NewWorker()
		}
		out := p.next(ctx, read, &batch)
		if out == nil {
			return
		}
		if work == nil {
			work = p.NewWork()
		}
		out.finish(work(ctx, &batch, out))
		if batch.Symbols >= p.Large {
			batch, work = seq.Batch{}, nil // or every worker would come to hold that much
			<-p.large
		}
	}
}

// next reads a batch and returns its place in the output, or nil at the end.
func (p *pipeline) next(ctx context.Context, read Read, b *seq.Batch) *Output {
	p.reading <- struct{}{}
	defer func() { <-p.reading }()
	if p.ended {
		return nil
	}
	out := p.out.reserve()
	if out == nil {
		return nil
	}
	err := ctx.Err()
	if err == nil {
		err = read(b)
	}
	if err != nil {
		p.ended = true
		if errors.Is(err, io.EOF) {
			err = nil
		}
		out.finish(err)
		return nil
	}
	out.First, p.records = p.records, p.records+len(b.Records)
	if b.Symbols >= p.Large {
		p.large <- struct{}{}
	}
	// Each of the first batches starts the next worker: a small input starts few.
	if p.batches++; p.batches < p.Workers {
		p.group.Go(func() { p.work(ctx) })
	}
	return out
}
