package indexer

import (
	"context"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/sarray"
)

// closePart finishes the open part and writes its sections.
func (x *Indexer) closePart() error {
	defer x.freePart()
	b := x.open
	pool := b.newPooling()
	defer pool.free()
	if b.spare(b.text.PoolBytes()) {
		go pool.result() //nolint:errcheck // It is asked for again.
	}
	if err := b.measure(b.text.Novelty()); err != nil {
		return err
	}
	freed := max(b.measuredBytes, leastSampleBytes)
	atOnce := b.spare(b.text.PoolBytes() + freed)
	b.scanner.Free()
	text, err := b.text.Finish(b.accepted)
	if err != nil {
		return err
	}
	steps := 0
	if x.config.Growth {
		steps = x.steps + 1 // the marks of a step that goes on in the next part count too
	}
	// One thread fills the filter, which takes longer than all the writing. So it starts now if it can.
	tiles := newErrand(x.ctx, func(ctx context.Context) (filterBuilder, error) { return x.buildFilter(ctx, &text, b.scanner.Census()) })
	defer tiles.free()
	if b.spare(b.text.PoolBytes() + freed + freed/4) {
		go tiles.result() //nolint:errcheck // It is asked for again.
	}
	group, ctx := errgroup.WithContext(x.ctx)
	if !atOnce {
		group.SetLimit(1)
	}
	group.Go(func() error {
		err := x.section(part.CopiesSection, func(w io.Writer) error {
			return b.copies.Write(ctx, w, text.Len(), b.scanner.Census().Depth(), freed)
		})
		if err != nil {
			return err
		}
		defer pool.free()
		return x.writeText(&text, pool)
	})
	var entries *marks.Entries
	group.Go(func() (err error) {
		entries, err = b.pile.Reduce(ctx, &text, x.config.Threads, steps)
		return err
	})
	err = group.Wait()
	if entries != nil {
		defer entries.Free()
	}
	if err != nil {
		return err
	}

	// Freeing the marks' scratch file takes about as long as writing the array, so the two overlap.
	group = new(errgroup.Group)
	group.SetLimit(max(x.config.Threads, 1))
	var filled filterBuilder
	group.Go(func() (err error) {
		b.pile.Free()
		filled, err = tiles.result()
		return err
	})
	group.Go(func() error { return x.writeArray(&text, entries) })
	if err := group.Wait(); err != nil {
		return err
	}
	if err := x.writeFilter(filled); err != nil {
		return err
	}
	if err := x.addToRoute(&text, b.scanner.Census()); err != nil {
		return err
	}
	if x.config.Growth && x.result.Parts == 0 {
		x.result.Growth = entries.Growth[:x.steps]
	}
	x.result.Parts++
	x.result.Entries += entries.Len()
	x.result.Segments += text.Segments()
	x.result.Work += b.scanner.Work() + entries.Work
	return nil
}

func (x *Indexer) section(name string, write func(io.Writer) error) error {
	if err := x.ctx.Err(); err != nil {
		return err
	}
	return x.config.Section(x.result.Parts, name, write)
}

func (b *builder) newPooling() errand[*rlz.Pooled] {
	text := b.text.CutTo(b.accepted)
	return newErrand(b.x.ctx, func(ctx context.Context) (*rlz.Pooled, error) { return text.Pool(ctx, b.x.limits.Text) })
}

func (x *Indexer) writeText(text *rlz.Text, pool errand[*rlz.Pooled]) error {
	pooled, err := pool.result()
	if err != nil {
		return err
	}
	if pooled != nil {
		text = &pooled.Text
	}
	return x.section(part.TextSection, text.Write)
}

func (x *Indexer) writeArray(text *rlz.Text, entries *marks.Entries) error {
	array := sarray.NewWriter(entries.Len(), text.Len(), text.Shift(), entries.KeyBits)
	err := x.section(part.ArraySection, func(w io.Writer) error { return array.WriteEntries(w, entries.All()) })
	if err != nil {
		return err
	}
	return x.section(part.TableSection, array.WriteTable)
}
