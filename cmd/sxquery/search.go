package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
	"github.com/sxindex/sx/internal/seq/files"
)

// workFlags are what all searches share.
type workFlags struct {
	Threads *int `group:"Search" short:"t" placeholder:"N" help:"Use N threads (default: the cores available)."`
	Verify  bool `group:"Search" help:"Verify the index's checksums first, however few the queries."`
	Quiet   bool `group:"Output" short:"q" help:"Show no progress on a terminal."`

	printsLast bool               // no row is printed before the search has ended
	size       int64              // by which progress is told, if not that of the files
	searched   func(stage string) // is to be called between such a search and its rows
}

// runFlags are for those that can keep to one strand.
type runFlags struct {
	Forward bool `group:"Search" help:"Search DNA on the forward strand only."`
	workFlags
}

func validateShares(minIdentity, minCover float64) error {
	switch {
	case !(minIdentity >= 0 && minIdentity <= 1):
		return errors.New("--min-identity must be from 0 to 1")
	case !(minCover >= 0 && minCover <= 1):
		return errors.New("--min-cover must be from 0 to 1")
	}
	return nil
}

func (f *workFlags) validate() error {
	if f.Threads != nil && *f.Threads < 1 {
		return errors.New("--threads must be at least 1")
	}
	return nil
}

func (f *runFlags) withQueries(ctx context.Context, x *index.Index, std streams, paths []string, search func(index.Queries) error) error {
	if f.Forward {
		if s, err := x.Storage(); err == nil && s.Oriented {
			return cli.Usagef("--forward cannot be used on an index that was built with --orient")
		}
	}
	return f.workFlags.withQueries(ctx, x, std, paths, search)
}

// withQueries calls search with the queries in the files, where - is stdin.
func (f *workFlags) withQueries(ctx context.Context, x *index.Index, std streams, paths []string, search func(index.Queries) error) error {
	var q index.Queries
	if f.Threads != nil {
		// This binds the decompressors and the garbage collector too.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(min(runtime.GOMAXPROCS(0), *f.Threads)))
		q.Threads = *f.Threads
	}
	if f.Verify {
		if err := x.Verify(ctx); err != nil {
			return err
		}
	}
	for _, path := range paths {
		if q.Files = append(q.Files, index.File{Path: path}); path == "-" {
			q.Files[len(q.Files)-1].Reader = std.in
		}
	}
	// A bar would get in the way of rows on the terminal, and of typed queries.
	typed := slices.Contains(paths, "-") && cli.IsTerminal(std.in)
	quiet := f.Quiet || typed || !cli.IsTerminal(std.err) || cli.IsTerminal(std.out) && !f.printsLast
	progress := cli.NewProgress(std.err, name, cmp.Or(f.size, cli.TotalSize(files.ExpandAll(paths), std.in)), quiet)
	defer progress.Close()
	q.Warn, q.Progress, f.searched = progress.Warn, progress.Add, progress.Stage
	if cli.IsTerminal(std.out) {
		f.searched = func(string) { progress.Close() }
	}
	return search(q)
}

// searchFlags are what the searches that print rows share.
type searchFlags struct {
	indexArgument
	Files    []string `arg:"" optional:"" name:"file" help:"Queries: FASTA, FASTQ, BAM, a table of primers or one a line, compressed or not. Stdin for -, or with no file and no -p."`
	Patterns []string `group:"Search" short:"p" name:"pattern" sep:"none" placeholder:"TEXT" help:"Search for TEXT, before any file. May be repeated."`

	Format report.Format `group:"Output" enum:"tsv,paf,jsonl,bed,sam,blast6" default:"tsv" placeholder:"F" help:"tsv (default), jsonl, paf for rows that are matches, bed for locate, sam for find, locate and align, or blast6 for align."`
	Header bool          `group:"Output" help:"Name the columns of tsv in a line that starts with #."`
	runFlags

	oneGenome  bool   // all rows are known to lie in the same
	hasQueries bool   // other flags give some
	textRemedy string // for bases in place of a file, if there is no -p
}

// validate takes the formats that suit the rows, besides tsv and jsonl.
func (f *searchFlags) validate(formats ...report.Format) error {
	switch suits := slices.Contains(formats, f.Format); {
	case f.Header && f.Format != report.TSV:
		return errors.New("--header is for --format tsv only")
	case f.Format == report.PAF && !suits:
		return errors.New("--format paf holds matches only: use tsv or jsonl here")
	case f.Format == report.BED && !suits:
		return errors.New("--format bed is for locate and pcr only")
	case f.Format == report.SAM && !suits:
		return errors.New("--format sam is for find, locate and align only")
	case f.Format == report.Blast6 && !suits:
		return errors.New("--format blast6 is for align only")
	}
	return f.runFlags.validate()
}

// warnOfSharedGenomes is for a folder of indexes that were built one by one.
func warnOfSharedGenomes(x *index.Index, std streams) error {
	shared, err := x.SharedGenomes()
	if len(shared) > 0 {
		std.warn(fmt.Sprintf("several indexes have a genome %.100q, and they count as one%s; "+
			"sxbuild --list can name them apart", shared[0], moreNames(len(shared)-1)))
	}
	return err
}

func moreNames(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (as with %d more names)", n)
}

// A job is one run of a search.
type job struct {
	*searchFlags
	ctx context.Context
	x   *index.Index
	std streams
}

// run calls search with all the queries that the flags name.
func (j job) run(search func(index.Queries) error) error {
	paths := j.Files
	if len(paths) == 0 && len(j.Patterns) == 0 && !j.hasQueries {
		paths = []string{"-"}
	}
	err := j.withQueries(j.ctx, j.x, j.std, paths, func(q index.Queries) error {
		q.Patterns = j.Patterns
		return search(q)
	})
	if isPattern(missing(paths, err)) {
		return fmt.Errorf("%w; %s", err, cmp.Or(j.textRemedy, "to search for this text, put -p before it"))
	}
	return err
}

func (j job) names() *report.Names { return report.NewNames(j.x, j.x.Info().Records, j.Format) }

// A stream is a search of package index, with options O and rows R.
type stream[O, R any] = func(context.Context, index.Queries, O, index.Sink[R]) error

// A speller appends the text of an answer.
type speller[R any] = func(*report.Printer, []byte, *index.Answer[R]) ([]byte, error)

// printRows runs a stream and prints its rows.
func printRows[O, R any](j job, search stream[O, R], o O, columns string, spell speller[R]) error {
	names, out := j.names(), j.table(columns)
	var cut atomic.Int64
	sink := index.Print(out, func() func([]byte, *index.Answer[R]) ([]byte, error) {
		p := report.NewPrinter(names)
		return func(dst []byte, a *index.Answer[R]) ([]byte, error) {
			if a.Cut && !a.More {
				cut.Add(1)
			}
			return spell(p, dst, a)
		}
	})
	if info := j.x.Info(); j.Format == report.SAM {
		if info.Alphabet != "dna" {
			return cli.Usagef("--format sam holds only DNA, and this index holds %s", info.Alphabet)
		}
		header, err := names.SAMHeader(info.Records, name, cli.Version())
		if err != nil {
			return err
		}
		out.header, sink = header, sink.WithLetters()
	}
	return j.run(func(q index.Queries) error {
		err := out.end(search(j.ctx, q, o, sink))
		if name := names.Unclear(); name != "" && !j.oneGenome {
			q.Warn(fmt.Sprintf("several records are named %.100q, and BED cannot tell them apart; --format tsv, paf and jsonl give the genome, and --genome takes one", name))
		}
		if n := cut.Load(); n == 1 {
			q.Warn("1 query was cut at --max occurrences")
		} else if n > 1 {
			q.Warn(fmt.Sprintf("%d queries were cut at --max occurrences", n))
		}
		return err
	})
}

// watchRows is printRows for a speller that must see the answers one by one, in order.
func watchRows[O, R any](j job, search stream[O, R], o O, columns string, spell speller[R]) error {
	p, rows := report.NewPrinter(j.names()), j.table(columns)
	out := bufio.NewWriterSize(rows, outputBuffer)
	sink := index.Each(func(a *index.Answer[R]) error {
		text, err := spell(p, out.AvailableBuffer(), a)
		if err == nil {
			_, err = out.Write(text)
		}
		return err
	})
	return j.run(func(q index.Queries) error {
		err := search(j.ctx, q, o, sink)
		return rows.end(cmp.Or(err, out.Flush()))
	})
}

// checkWindow refuses a flag's length if the index cannot list all occurrences of so few symbols.
// A sparse index gives its own reason, when it is searched.
func checkWindow(x *index.Index, flag string, length *int) error {
	least, err := x.MinWindow()
	if err == nil && length != nil && *length < least && (!x.Info().Sparse || *length < 1) {
		return cli.Usagef("%s must be at least %d here", flag, least)
	}
	return err
}

// A table holds its header back, so that a search that cannot start prints nothing.
type table struct {
	w      io.Writer
	header string
}

func (j job) table(columns string) *table {
	if !j.Header {
		return &table{w: j.std.out}
	}
	return &table{j.std.out, "#" + columns + "\n"}
}

func (t *table) Write(rows []byte) (int, error) {
	if err := t.end(nil); err != nil {
		return 0, err
	}
	return t.w.Write(rows)
}

// end takes the outcome of the search, and prints the header of a table with no rows.
func (t *table) end(err error) error {
	if header := t.header; err == nil && header != "" {
		t.header = ""
		_, err = io.WriteString(t.w, header)
	}
	return err
}
