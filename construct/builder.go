package construct

import (
	"context"
	"fmt"
	"io"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/build/indexer"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/catalog"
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
	batch    seq.Batch
	steps    steps
	excluded exclusions
}

func (b *builder) run(ctx context.Context) (Summary, error) {
	if err := b.start(ctx); err != nil {
		return Summary{}, err
	}
	for i := range b.sources {
		if err := b.read(ctx, &b.sources[i]); err != nil {
			return Summary{}, err
		}
	}
	b.batch = seq.Batch{}
	b.warnOfUnmetExclusions()
	b.Progress(0, true)
	return b.finish()
}

func (b *builder) start(ctx context.Context) (err error) {
	if b.file, err = format.Create(ctx, b.out); err != nil {
		return err
	}
	trial, err := b.newScratch() // the first real one may be hours away
	if err != nil {
		return err
	}
	closeInput(trial)
	if b.catalog, err = catalog.NewBuilder(b.alphabet, b.newScratch); err != nil {
		return err
	}
	b.indexer, err = indexer.New(ctx, indexer.Config{
		Alphabet: b.alphabet, Threads: b.Threads, Memory: b.memoryLeft(), Growth: b.Growth, Scratch: b.newScratch,
		Section: func(part int, name string, write func(io.Writer) error) error {
			return b.file.Add(format.Label{Name: name, Part: part + 1}, write)
		},
		PartClosed: func(part int) {
			if part == 0 {
				b.Warn("memory is used up, so the index will have several parts: it gives the same matches, " +
					"but what parts share is stored in each, and each is searched in turn")
			}
		},
	})
	return err
}

// add takes one record of a batch.
func (b *builder) add(batch *seq.Batch, record int, genome []byte) error {
	if b.catalog.Summary().Records == catalog.MaxRecords {
		return fmt.Errorf("%w: an index holds at most %d records", ErrLimit, catalog.MaxRecords)
	}
	id := b.catalog.Genome(genome)
	if err := b.catalog.Add(batch, record, id); err != nil {
		return err
	}
	step := 0
	if b.Growth {
		step = b.steps.note(id, genome, b.catalog.Summary())
	}
	return b.indexer.Add(batch, record, step)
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
		Segments: counts.Segments, Entries: result.Entries, Parts: result.Parts,
		Growth: b.steps.finish(result.Growth, b.Warn),
	}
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
