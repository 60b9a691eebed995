package main

import (
	"context"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/query/warm"
	"github.com/sxindex/sx/internal/query/window"
	"github.com/sxindex/sx/internal/seq"
)

const (
	// Matches shorter than denseBelow arise by chance at most places of a query,
	// so a long one is then searched in windows of windowSymbols.
	denseBelow = 18
	// A window must be large enough for the searcher to share among threads.
	windowSymbols = 1 << 20
)

// A worker is what one thread keeps from batch to batch.
type worker struct {
	searcher *warm.Searcher
	printer  *report.Printer
	results  search.Results
}

// A method searches a batch and prints the answers.
type method func(ctx context.Context, w *worker, b *seq.Batch, out *pipeline.Output) error

func find(prefix bool) method {
	return func(ctx context.Context, w *worker, b *seq.Batch, out *pipeline.Output) error {
		if err := w.searcher.Find(ctx, b, prefix, &w.results); err != nil {
			return err
		}
		return w.printer.Print(out, b, &w.results)
	}
}

func mems(minLength int) method {
	return func(ctx context.Context, w *worker, b *seq.Batch, out *pipeline.Output) error {
		// A long record fills a batch, and so is its last.
		head, long := b, []seq.Segment(nil)
		if minLength < denseBelow {
			head, long = window.SplitLast(b, windowSymbols)
		}
		if err := w.searcher.MEMs(ctx, head, minLength, &w.results); err != nil {
			return err
		}
		if err := w.printer.Print(out, head, &w.results); err != nil || long == nil {
			return err
		}

		cutter := window.Cutter{Size: windowSymbols, MinLength: minLength, Search: func(view *seq.Batch) ([]search.Match, error) {
			err := w.searcher.MEMs(ctx, view, minLength, &w.results)
			return w.results.Matches, err
		}}
		w.printer.Begin(out, b, len(b.Records)-1)
		if err := cutter.Each(b, long, func(matches []search.Match) error { return w.printer.Add(out, matches) }); err != nil {
			return err
		}
		return w.printer.End(out)
	}
}
