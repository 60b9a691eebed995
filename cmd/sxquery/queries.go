package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// A batch is long enough to hide the hand-over between workers, and short enough
// that it stays in the cache with its rows. Long reads are searched faster and
// give fewer rows, so a batch grows until it has fewRecords.
const (
	batchSymbols    = 64 << 10
	maxBatchSymbols = 4 * batchSymbols
	fewRecords      = 64
)

// queries reads the patterns and then the files, with one file open at a time.
type queries struct {
	alphabet seq.Alphabet
	patterns []string // not yet read
	files    []string // not yet opened
	stdin    io.Reader
	threads  int
	progress *cli.Progress

	file    *os.File // nil for stdin
	reader  *seqio.Reader
	symbols int // for the next batch
}

// checkFiles finds a mistyped name before hours are spent on the files ahead of
// it. It opens nothing, since a named pipe can be read only once.
func checkFiles(paths []string) error {
	for _, path := range paths {
		if path == "-" {
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return cannotRead(err)
		}
		if info.IsDir() {
			return fmt.Errorf("%s: is a folder; name the query files in it", path)
		}
	}
	return nil
}

func cannotRead(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: cannot read queries: %w", e.Path, e.Err)
	}
	return err
}

func (q *queries) read(b *seq.Batch) error {
	if len(q.patterns) > 0 {
		return q.readPatterns(b)
	}
	for q.reader != nil || len(q.files) > 0 {
		if q.reader == nil {
			if err := q.openNext(); err != nil {
				return err
			}
		}
		if err := q.reader.Read(b, max(q.symbols, batchSymbols)); !errors.Is(err, io.EOF) {
			q.symbols = min(fewRecords*b.Symbols/max(len(b.Records), 1), maxBatchSymbols)
			return err
		}
		q.close()
	}
	return io.EOF
}

func (q *queries) readPatterns(b *seq.Batch) error {
	b.Reset(q.alphabet)
	for i, pattern := range q.patterns {
		if err := seqio.AppendRecord(b, []byte(pattern), []byte(pattern)); err != nil {
			return fmt.Errorf("pattern %d: %w", i+1, err)
		}
		b.Records[i].Name = b.Records[i].Header // blanks and all
	}
	q.patterns = nil
	return nil
}

func (q *queries) openNext() (err error) {
	path, in := q.files[0], q.stdin
	q.files = q.files[1:]
	if path != "-" {
		if q.file, err = os.Open(path); err != nil {
			return cannotRead(err)
		}
		in = q.file
	}
	options := seqio.Options{Alphabet: q.alphabet, Queries: true, Threads: q.threads, Name: path, Warn: q.progress.Warn}
	q.reader, err = seqio.NewReader(q.progress.Reader(in), options)
	return err
}

// close drops the current file. Whatever was wrong with it, Read has said.
func (q *queries) close() {
	if q.reader != nil {
		_ = q.reader.Close()
	}
	if q.file != nil {
		_ = q.file.Close()
	}
	q.reader, q.file = nil, nil
}
