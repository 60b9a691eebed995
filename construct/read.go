package construct

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

const (
	// batchSymbols keeps a batch in the cache, and the Go heap small.
	batchSymbols = 1 << 20
	// releaseSymbols are replayed before an index's pages are let go again.
	releaseSymbols = 32 << 20
)

// read adds the records of one input.
func (b *builder) read(ctx context.Context, s *source) error {
	input := s.Reader
	if input == nil {
		file, err := os.Open(s.Path)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name(), scratch.Cause(err))
		}
		if s.isIndex {
			return b.readIndex(ctx, s, file, b.Progress)
		}
		defer closeInput(file)
		input = file
	}
	input, isIndex, err := sniff(&watchedReader{ctx, input, b.Progress})
	if err != nil {
		return fmt.Errorf("%s: %w", s.name(), scratch.Cause(err))
	}
	if isIndex {
		return b.readStreamedIndex(ctx, s, input)
	}
	return b.readSequences(s, input)
}

// sniff looks at the first bytes of r, and returns a reader of all of them.
func sniff(r io.Reader) (all io.Reader, isIndex bool, err error) {
	start, err := io.ReadAll(io.LimitReader(r, int64(len(format.Magic))))
	if len(start) < len(format.Magic) {
		return bytes.NewReader(start), false, err // a terminal ends only once
	}
	return io.MultiReader(bytes.NewReader(start), r), string(start) == format.Magic, err
}

// A watchedReader reports progress, and fails once its context has ended.
type watchedReader struct {
	ctx      context.Context
	r        io.Reader
	progress func(int64, bool)
}

func (w *watchedReader) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.r.Read(p)
	w.progress(int64(n), false)
	return n, err
}

func (b *builder) readSequences(s *source, input io.Reader) error {
	reader, err := seqio.NewReader(input, seqio.Options{Alphabet: b.alphabet, Name: s.name(), Threads: b.Threads, Warn: b.Warn})
	if err != nil {
		return err
	}
	defer closeInput(reader)
	names, fileGenome := b.newNamer(s.name(), s.Genome), []byte(s.fileGenome)
	for first := true; ; first = false {
		err := reader.Read(&b.batch, batchSymbols)
		if err == io.EOF { //nolint:errorlint // An error that wraps EOF is a failure.
			if first && len(b.sources) > 1 {
				b.Warn(s.name() + ": it holds no records")
			}
			return nil
		} else if err != nil {
			return err
		}
		if err := names.addBatch(&b.batch, fileGenome); err != nil {
			return err
		}
	}
}

// readStreamedIndex copies an index to a scratch file, where it can be mapped.
func (b *builder) readStreamedIndex(ctx context.Context, s *source, input io.Reader) error {
	file, err := b.newScratch()
	if err != nil {
		return err
	}
	if _, err := io.Copy(file, input); err != nil {
		closeInput(file)
		return fmt.Errorf("%s: %w", s.name(), err)
	}
	return b.readIndex(ctx, s, file, func(int64, bool) {})
}

// readIndex replays the records of an index, and closes its file.
func (b *builder) readIndex(ctx context.Context, s *source, file *os.File, progress func(int64, bool)) error {
	index, err := store.OpenFile(file, s.name())
	if err != nil {
		return err
	}
	defer closeInput(index)
	if err := s.matchAlphabet(index, b.alphabet.String()); err != nil {
		return err
	}
	// Damage that got past here would come out under checksums that are right.
	if err := index.Verify(ctx); err != nil {
		return err
	}
	info, reader, names := index.Info(), index.NewReader(), b.newNamer(s.name(), s.Genome)
	var genome []byte
	var done, released, reported int
	for record := range info.Records {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.batch.Reset(b.alphabet)
		if err := reader.Replay(&b.batch, record); err != nil {
			return err
		}
		if err := mem.Guard(func() error {
			genome = append(genome[:0], index.GenomeName(index.GenomeOf(record))...)
			return nil
		}); err != nil {
			return index.Diagnose(err)
		}
		if done += b.batch.Symbols; done-released >= releaseSymbols {
			index.Release()
			released = done
		}
		if err := names.addRecord(&b.batch, 0, genome); err != nil {
			return err
		}
		share := int(float64(done) / float64(info.Bases) * float64(info.Bytes))
		progress(int64(share-reported), false)
		reported = share
	}
	return index.Diagnose(nil)
}
