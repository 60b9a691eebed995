package construct

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/build/indexer"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/unwrap"
	"github.com/sxindex/sx/internal/store/catalog"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// baseMemory is what the process holds when the indexer has been closed.
const baseMemory = 32 << 20

// A builder hands each record to the indexer, which takes its symbols, and to
// the catalog, which takes the rest. Both write sections of the one file.
type builder struct {
	*plan
	file     *format.Writer
	indexer  *indexer.Indexer
	catalog  *catalog.Builder
	lent     int // bytes lent to the zstd and xz windows of inputs
	steps    steps
	excluded exclusions
}

func (b *builder) run(ctx context.Context) (Summary, error) {
	if err := b.start(ctx); err != nil {
		return Summary{}, err
	}
	if err := b.readAll(ctx); err != nil {
		return Summary{}, err
	}
	b.warnOfUnmetExclusions()
	b.Progress(0, true)
	return b.finish()
}

func (b *builder) start(ctx context.Context) (err error) {
	if b.file, err = format.Create(ctx, b.out); err != nil {
		return err
	}
	trial, err := b.newScratch() // fail now: the first real scratch file may be hours away
	if err != nil {
		return err
	}
	closeInput(trial)
	if b.catalog, err = catalog.NewBuilder(b.alphabet, b.newScratch); err != nil {
		return err
	}
	b.indexer, err = indexer.New(ctx, indexer.Config{
		Alphabet: b.alphabet, Sparse: b.rule(), Threads: b.Threads, Memory: b.memoryLeft(), Growth: b.Growth, Scratch: b.newScratch,
		Section: func(number int, name string, write func(io.Writer) error) error {
			return b.file.Add(format.Label{Name: name, Part: number + 1, Optional: part.Optional(name)}, write)
		},
		PartClosed: func(part int) {
			if part == 0 {
				b.Warn("memory is used up, so the index will have several parts: it gives the same matches, " +
					"but what parts share is stored in each, and a search for under 31 bases goes through them all")
			}
		},
	})
	return err
}

// lend takes memory from the indexer for a zstd or xz window. A negative number gives it back.
func (b *builder) lend(bytes int) error {
	before := b.windowMemory()
	if b.lent += bytes; b.Memory == 0 || b.windowMemory() == before {
		return nil
	}
	return b.indexer.SetMemory(max(1, b.memoryLeft()-b.windowMemory()))
}

// add takes one record of a batch.
func (b *builder) add(batch *seq.Batch, record int, genome []byte) error {
	if b.catalog.Summary().Records == catalog.MaxRecords {
		return fmt.Errorf("%w: an index holds at most %d records", ErrLimit, catalog.MaxRecords)
	}
	id := b.catalog.Genome(genome)
	addSymbols := b.indexer.Add
	var err error
	if !b.Orient {
		err = b.catalog.Add(batch, record, id)
	} else if b.indexer.Mirrored(batch, record) {
		addSymbols, err = b.indexer.AddFlipped, b.catalog.AddOriented(batch, record, id, true)
	} else {
		err = b.catalog.AddOriented(batch, record, id, false)
	}
	if err != nil {
		return err
	}
	step := 0
	if b.Growth {
		step = b.steps.note(id, genome, b.catalog.Summary())
	}
	return addSymbols(batch, record, step)
}

func (b *builder) finish() (Summary, error) {
	counts := b.catalog.Summary()
	if counts.Length == 0 {
		return Summary{}, ErrNoSequence
	} else if counts.Bases == 0 {
		return Summary{}, fmt.Errorf("%w: none of its %d symbols is in the %v alphabet", ErrNoSequence, counts.Length, b.alphabet)
	}
	least := baseMemory + b.ownMemory() + b.catalog.WriteMemory()
	if b.Memory > 0 && least > b.Memory {
		return Summary{}, &MemoryError{Least: least}
	}
	result, err := b.indexer.Finish()
	if err != nil {
		return Summary{}, err
	}
	err = b.indexer.WriteRoute(b.routeMemory(), func(name string, write func(io.Writer) error) error {
		return b.file.Add(format.Label{Name: name, Optional: true}, write)
	})
	if err != nil {
		return Summary{}, err
	}
	b.indexer.Close() // the catalog sorts in the memory that this frees
	b.indexer = nil

	twins, err := b.catalog.Write(result.Parts, func(name string, write func(io.Writer) error) error {
		return b.file.Add(format.Label{Name: name}, write)
	})
	if err != nil {
		return Summary{}, err
	}
	b.warnOfTwins(twins)
	s := Summary{
		Genomes: counts.Genomes, Records: counts.Records, Length: counts.Length, Bases: counts.Bases,
		Segments: counts.Segments, Entries: result.Entries, Parts: result.Parts, Sparse: b.Sparse,
		Growth: b.steps.finish(result.Growth, b.Warn),
	}
	s.SparseHelps = b.sparseHelps(s)
	s.Bytes, err = b.file.Commit()
	return s, err
}

func (b *builder) warnOfTwins(t catalog.Twins) {
	if t.Count == 0 {
		return
	}
	more := ""
	if t.Count > 1 {
		more = fmt.Sprintf(" (%d repeats in all)", t.Count)
	}
	b.Warn(fmt.Sprintf("the name %.100q occurs twice in the genome %q%s; all records are kept", t.Name, t.Genome, more))
}

func (b *builder) discard() {
	if b.indexer != nil {
		b.indexer.Close()
	}
	if b.catalog != nil {
		b.catalog.Discard()
	}
	if b.file != nil {
		b.file.Discard()
	}
}

// explain turns the errors of the stages into those that this package promises.
func (b *builder) explain(ctx context.Context, err error) error {
	if short, ok := errors.AsType[*indexer.MemoryError](err); ok && ctx.Err() == nil {
		const nextRecord = 2 << 20 // room for one more record, or a retry with Least would fail too
		least := short.Least + b.ownMemory() + nextRecord + b.windowMemory()
		return &MemoryError{Least: least + aheadMemory(least+least/8)}
	}
	return b.plan.explain(ctx, err)
}

// explain says which disk is full, if that is the error.
func (p *plan) explain(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if !scratch.IsFull(err) {
		return err
	}
	if _, output := errors.AsType[*scratch.WriteError](err); output {
		return fmt.Errorf("%w: no room in the folder %s for %s", ErrDiskFull, filepath.Dir(scratch.Target(p.out)), filepath.Base(p.out))
	}
	return fmt.Errorf("%w: no room in the folder %s for scratch files", ErrDiskFull, p.TempDir)
}

// windowMemory is what windows take beyond the usual one, which the indexer allows for.
func (b *builder) windowMemory() int { return max(0, b.lent-unwrap.UsualReserve) }
