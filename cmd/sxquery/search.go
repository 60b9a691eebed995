package main

import (
	"context"
	"io"
	"runtime"
	"slices"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/query/warm"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/sys/mem"
)

const (
	// largeBatch is the size, in symbols, from which one record keeps all cores busy.
	largeBatch = 16 << 20
	// maxThreads bounds the memory that a slip of the finger can ask for.
	maxThreads = 1024
)

// search answers all the queries that the flags name.
func (f *searchFlags) search(ctx context.Context, index *store.Store, std streams, rows report.Options, answer method) error {
	threads := runtime.GOMAXPROCS(0)
	if f.Threads != nil {
		// This binds the decompressors and the garbage collector too.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(min(threads, *f.Threads)))
		threads = min(*f.Threads, maxThreads)
	}

	files := f.Files
	if len(files) == 0 && len(f.Patterns) == 0 {
		files = []string{"-"}
	}
	if err := checkFiles(files); err != nil {
		return err
	}
	// A bar would get in the way of rows on the terminal, and of typed queries.
	typed := slices.Contains(files, "-") && cli.IsTerminal(std.in)
	quiet := f.Quiet || typed || !cli.IsTerminal(std.err) || cli.IsTerminal(std.out)
	size := cli.TotalSize(files, std.in)
	progress := cli.NewProgress(std.err, name, size, quiet)
	defer progress.Close()

	if f.Header {
		if _, err := io.WriteString(std.out, rows.Kind.Header()); err != nil {
			return err
		}
	}
	in := &queries{alphabet: index.Alphabet(), patterns: f.Patterns, files: files, stdin: std.in, threads: threads, progress: progress}
	defer in.close()
	options := search.Options{Forward: f.Forward, Threads: threads}
	meter := warm.NewMeter(index, size)
	return pipeline.Run(ctx, std.out, pipeline.Config{
		Workers: threads,
		Large:   largeBatch,
		Read:    in.read,
		NewWork: func() pipeline.Work {
			w := &worker{searcher: meter.NewSearcher(options), printer: report.NewPrinter(index, rows)}
			return func(ctx context.Context, b *seq.Batch, out *pipeline.Output) error {
				return mem.Guard(func() error { return answer(ctx, w, b, out) })
			}
		},
	})
}
