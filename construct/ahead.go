package construct

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq/files"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// batchSymbols keeps a batch in the cache, and the Go heap small.
const batchSymbols = 1 << 20

// A readAhead opens the inputs and the members of archives, one after another,
// and has each decoded and packed on a goroutine of its own. All that touches
// the index, and every warning and error, goes through the queue, so that nothing
// depends on which file is ready first.
type readAhead struct {
	*queue
	b       *builder
	belt    *belt           // for the next file
	genomes map[string]bool // the names that files have taken
	running sync.WaitGroup
}

// readAll adds the records of all inputs.
func (b *builder) readAll(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	budget, belts := 0, 1
	if b.Threads > 1 {
		budget = aheadMemory(b.Memory)
		belts = max(1, min(b.Threads+1, budget/beltMemory))
	}
	r := &readAhead{queue: newQueue(ctx, budget, belts), b: b, genomes: map[string]bool{}}
	for _, s := range b.sources {
		r.genomes[s.fileGenome] = true
	}
	defer r.running.Wait()
	defer cancel()
	r.openPipes()
	r.running.Go(func() {
		var err error
		r.belt = r.newBelt()
		for i := 0; i < len(b.sources) && err == nil; i++ {
			err = r.source(&b.sources[i])
		}
		r.closeBelt(r.belt, err)
		r.change(func() { r.ended = true })
	})
	return r.drain()
}

// openPipes gives readers to the pipes that cannot wait for their turn.
func (r *readAhead) openPipes() {
	var streams []*source
	var inputs []files.Input
	for i := range r.b.sources {
		if s := &r.b.sources[i]; !s.isRegular {
			streams, inputs = append(streams, s), append(inputs, files.Input{Path: s.Path, Reader: s.Reader})
		}
	}
	for i, pipe := range files.OpenPipes(inputs, r.b.TempDir) {
		if pipe != nil {
			streams[i].Reader = pipe
			context.AfterFunc(r.ctx, func() { closeInput(pipe) })
		}
	}
}

func (r *readAhead) source(s *source) error {
	if s.isIndex && s.Reader == nil {
		r.send(r.belt, 0, func() error { return r.b.readIndexFile(r.ctx, s) })
		return nil
	}
	// A stream may never end, and must not hold up the error of an earlier input.
	streamed := s.isIndex || !s.isRegular
	if streamed {
		if err := r.awaitTurn(r.belt); err != nil {
			return err
		}
	}
	input, file := s.Reader, new(sharedFile)
	if input == nil {
		var err error
		if file.File, err = os.Open(s.Path); err != nil {
			return fmt.Errorf("%s: %w", s.name(), scratch.Cause(err))
		}
		input = file.File
	}
	defer file.release()
	input = files.Watch(input, func(n int) error {
		r.b.Progress(int64(n), false)
		return r.ctx.Err()
	})
	if streamed {
		all, isIndex, err := sniff(input)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name(), scratch.Cause(err))
		}
		if input = all; isIndex {
			r.send(r.belt, 0, func() error { return r.b.readStreamedIndex(r.ctx, s, input) })
			return r.awaitTurn(r.belt)
		}
	}
	return r.files(s, input, file)
}

// A sharedFile is closed by the last of its users. It starts with one user.
type sharedFile struct {
	*os.File // nil if the caller opened it
	others   atomic.Int32
}

func (f *sharedFile) release() {
	if f.others.Add(-1) < 0 && f.File != nil {
		closeInput(f.File)
	}
}

// sniff looks at the first bytes of r, and returns a reader of all of them.
func sniff(r io.Reader) (all io.Reader, isIndex bool, err error) {
	start, err := io.ReadAll(io.LimitReader(r, int64(len(format.Magic))))
	if len(start) < len(format.Magic) {
		return bytes.NewReader(start), false, err // a terminal ends only once
	}
	return io.MultiReader(bytes.NewReader(start), r), string(start) == format.Magic, err
}

// files starts on each sequence file of an input.
func (r *readAhead) files(s *source, input io.Reader, file *sharedFile) error {
	stream := files.NewStream(input)
	defer stream.Close()
	for {
		l := r.belt
		reader, err := stream.Next(r.options(s, l))
		if err == io.EOF { //nolint:errorlint // An error that wraps EOF is a failure.
			return nil
		} else if err != nil {
			return err
		}
		genome := s.fileGenome
		if reader.Path != "" {
			genome = reader.Genome(s.name(), func(name string) bool { return r.genomes[name] })
			r.genomes[genome] = true
		}
		if reader.Detached {
			file.others.Add(1)
			r.running.Go(func() {
				defer file.release()
				r.closeBelt(l, r.records(s, l, reader, genome))
			})
		} else if err := r.records(s, l, reader, genome); err != nil {
			return err
		} else {
			r.closeBelt(l, nil)
		}
		r.belt = r.newBelt()
	}
}

var errWindow = errors.New("that is too much for the memory allowed; allow more, or decompress the file into a pipe")

func (r *readAhead) options(s *source, l *belt) seqio.Options {
	reserved := 0
	return seqio.Options{
		Alphabet: r.b.alphabet, Name: s.name(), Threads: r.b.Threads, TempDir: r.b.TempDir,
		Warn: func(message string) { r.warn(l, message) },
		Pace: func(bytes int) error { return r.admit(l, bytes) },
		Reserve: func(bytes int) error {
			if reserved += bytes; bytes > 0 && r.b.Memory > 0 && reserved > max(r.b.Memory/2, unwrap.UsualReserve) {
				reserved -= bytes
				return errWindow
			}
			if r.send(l, max(bytes, 0), func() error { return r.b.lend(bytes) }); bytes < 0 {
				return nil
			}
			return r.admit(l, 0)
		},
	}
}

func (r *readAhead) warn(l *belt, message string) {
	r.send(l, 0, func() error { r.b.Warn(message); return nil })
}

// records sends a file's records down its belt, and closes the reader.
func (r *readAhead) records(s *source, l *belt, reader *files.File, genome string) error {
	defer reader.Close()
	var names *namer
	name := reader.Name()
	r.send(l, 0, func() error { names = r.b.newNamer(name, s.Genome); return nil })
	for first := true; ; first = false {
		if err := r.admit(l, 0); err != nil {
			return err
		}
		batch := r.batch()
		if err := reader.Read(batch, batchSymbols); err == io.EOF { //nolint:errorlint // As in files.
			if r.recycle(batch); first && (len(r.b.sources) > 1 || reader.Path != "") {
				r.warn(l, name+": it holds no records")
			}
			return nil
		} else if err != nil {
			return err
		}
		r.send(l, seqio.Footprint(batch), func() error {
			defer r.recycle(batch)
			return names.addBatch(batch, []byte(genome))
		})
	}
}
