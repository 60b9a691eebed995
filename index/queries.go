package index

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/files"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// Queries are what a stream searches for: the patterns, then the sequences, then
// the records of the files. They are read a batch at a time, so there may be any
// number.
type Queries struct {
	// Patterns are sequences, each of which is also its own name.
	Patterns []string
	// Sequences, if set, yields names and sequences. Both are copied.
	Sequences iter.Seq2[[]byte, []byte]
	Files     []File

	// Threads defaults to GOMAXPROCS. The answers do not depend on it.
	Threads int
	// Warn, if set, is told of input that is accepted but may be a mistake.
	Warn func(message string)
	// Progress, if set, is told of each n more bytes of the files that were read.
	// Like Warn, it may be called from any goroutine, and from several at once.
	Progress func(n int64)

	batch int // the least symbols in a batch, if not the usual
	least int // the length under which a query cannot be aligned
}

// A File holds queries in any form that sxquery reads, compressed or not. Queries
// that arrive on a pipe are answered without waiting for more.
type File struct {
	// Path is the file or folder to read. With a Reader it is only a name, for messages.
	Path   string
	Reader io.Reader
}

// A batch is long enough to hide the hand-over between workers, and short enough
// that it stays in the cache with its rows. Long reads are searched faster and
// give fewer rows, so a batch grows until it has fewRecords.
const (
	batchSymbols    = 64 << 10
	maxBatchSymbols = 4 * batchSymbols
	fewRecords      = 64
	batchRecords    = 1 << 15
)

// A feed reads queries into batches, with one file open at a time.
type feed struct {
	Queries  // what is not yet read or opened
	alphabet seq.Alphabet
	size     int64 // of the files, as far as it is known

	patterns int // read so far
	next     func() (name, sequence []byte, ok bool)
	stop     func()
	failed   error // what ended the last batch early

	queries, short int // read so far, and those of them under the least length

	pipes   []io.ReadCloser // those of Files that were opened ahead of their turn
	file    *os.File        // nil if the caller opened it
	reader  *files.Reader
	symbols int  // for the next batch
	pairs   bool // a table's row may hold a pair of primers
	keep    bool // the records' originals are wanted
}

// newFeed finds a mistyped name before hours are spent on the files ahead of it.
func newFeed(q Queries, a seq.Alphabet) (*feed, error) {
	f := &feed{Queries: q, alphabet: a}
	f.Files = nil
	for _, file := range q.Files {
		if file.Reader != nil {
			f.Files = append(f.Files, file)
			continue
		}
		paths, err := files.Expand(file.Path, seqio.Options{Alphabet: a, Warn: q.Warn})
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			f.Files = append(f.Files, File{Path: path})
		}
	}
	var streams []*File
	var inputs []files.Input
	for i, file := range f.Files {
		switch info, err := file.stat(); {
		case err != nil && file.Reader == nil:
			return nil, cannotRead(err)
		case err == nil && info.Mode().IsRegular():
			f.size += info.Size()
		default:
			streams, inputs = append(streams, &f.Files[i]), append(inputs, files.Input(file))
		}
	}
	for i, pipe := range files.OpenPipes(inputs, "") {
		if pipe != nil {
			streams[i].Reader, f.pipes = pipe, append(f.pipes, pipe)
		}
	}
	if q.Sequences != nil {
		f.next, f.stop = iter.Pull2(q.Sequences)
	}
	return f, nil
}

func (f File) stat() (fs.FileInfo, error) {
	switch r := f.Reader.(type) {
	case nil:
		return os.Stat(f.Path)
	case interface{ Stat() (fs.FileInfo, error) }:
		return r.Stat()
	}
	return nil, errors.ErrUnsupported
}

// mayBlock reports whether opening or reading the file may have to wait.
func (f File) mayBlock() bool {
	if f.Reader != nil {
		return unwrap.MayBlock(f.Reader)
	}
	info, err := os.Stat(f.Path)
	return err == nil && !info.Mode().IsRegular()
}

func (f File) open() (io.ReadCloser, error) {
	if f.Reader != nil {
		return io.NopCloser(f.Reader), nil
	}
	return os.Open(f.Path)
}

func cannotRead(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: cannot read queries: %w", e.Path, e.Err)
	}
	return err
}

// read fills b, or returns io.EOF.
func (f *feed) read(b *seq.Batch) error {
	err := f.fill(b)
	for i := 0; i < len(b.Records) && f.least > 0; i++ {
		if f.queries++; 0 < b.Records[i].Length && b.Records[i].Length < f.least {
			f.short++
		}
	}
	if errors.Is(err, io.EOF) && f.short > 0 && f.Warn != nil {
		f.Warn(fmt.Sprintf("a query under %d bases cannot be aligned (%d of %d); locate takes any length, also with mismatches", f.least, f.short, f.queries))
		f.short = 0
	}
	return err
}

func (f *feed) fill(b *seq.Batch) error {
	b.Reset(f.alphabet)
	for f.failed == nil && b.Symbols < batchSymbols && len(b.Records) < batchRecords && (len(f.Patterns) > 0 || f.next != nil) {
		f.failed = f.appendNext(b)
	}
	if len(b.Records) > 0 {
		return nil
	} else if f.failed != nil {
		return f.failed
	}
	return f.fromFiles(b, func(symbols int) error { return f.reader.Read(b, symbols) })
}

// fromFiles calls read, with the size for a batch, on the first file that has
// records left to put in b.
func (f *feed) fromFiles(b *seq.Batch, read func(symbols int) error) error {
	for f.reader != nil || len(f.Files) > 0 {
		if f.reader == nil {
			if err := f.openNext(); err != nil {
				return err
			}
		}
		if err := read(max(f.symbols, batchSymbols, f.batch)); !errors.Is(err, io.EOF) {
			f.symbols = min(fewRecords*b.Symbols/max(len(b.Records), 1), maxBatchSymbols)
			return err
		}
		f.closeFile()
	}
	return io.EOF
}

// appendNext appends the next pattern or sequence, if there is one.
func (f *feed) appendNext(b *seq.Batch) (err error) {
	if len(f.Patterns) > 0 {
		err, f.Patterns = seqio.AppendPattern(b, f.Patterns[0], f.Warn), f.Patterns[1:]
	} else if name, letters, more := f.next(); !more {
		f.next = nil
		return nil
	} else {
		err = seqio.AppendNamed(b, name, letters)
	}
	if f.patterns++; err != nil {
		return fmt.Errorf("pattern %d: %w", f.patterns, err)
	}
	return nil
}

func (f *feed) openNext() (err error) {
	file := f.Files[0]
	if f.Files = f.Files[1:]; file.Reader == nil {
		if f.file, err = os.Open(file.Path); err != nil {
			return cannotRead(err)
		}
		file.Reader = f.file
	}
	in := file.Reader
	if f.Progress != nil {
		in = files.Watch(in, func(n int) error { f.Progress(int64(n)); return nil })
	}
	f.reader, err = files.NewReader(in, seqio.Options{Alphabet: f.alphabet, Queries: true, Keep: f.keep, Pairs: f.pairs, Threads: f.Threads, Name: file.Path, Warn: f.Warn})
	return err
}

// closeFile drops the current file. Whatever was wrong with it, Read has said.
func (f *feed) closeFile() {
	if f.reader != nil {
		f.reader.Close()
	}
	if f.file != nil {
		_ = f.file.Close()
	}
	f.reader, f.file = nil, nil
}

func (f *feed) close() {
	if f.closeFile(); f.stop != nil {
		f.stop()
	}
	for _, pipe := range f.pipes {
		_ = pipe.Close() // it was only read
	}
}
