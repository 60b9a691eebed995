package indexer

import (
	"context"
	"io"

	"github.com/sxindex/sx/internal/build/scan"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/filter"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/rlz"
)

// A filterBuilder fills the filter of a part's tiles, or of its syncmers.
type filterBuilder interface {
	Add(ctx context.Context, from, to int) error
	Write(io.Writer) error
	Free()
}

// buildFilter fills a part's filter from the stretches that the census lists. Protein and bytes
// get a filter with no tiles: their census covers only 7 or 5 symbols, too few to rule much out.
func (x *Indexer) buildFilter(ctx context.Context, text *rlz.Text, census *scan.Census) (f filterBuilder, err error) {
	stretches := census.Stretches
	switch {
	case x.sparse():
		f, err = filter.NewSyncmerBuilder(text, x.config.Sparse, census.Syncmers())
	case x.config.Alphabet == seq.DNA:
		tile, bytes := filter.Plan(census.Depth(), census.Distinct)
		f, err = filter.NewBuilder(text, tile, bytes)
	default:
		f, err = filter.NewBuilder(text, 0, 0)
		stretches = nil
	}
	if err != nil {
		return nil, err
	}
	for i := 0; err == nil && i < len(stretches); i++ {
		err = f.Add(ctx, stretches[i].From, stretches[i].To)
	}
	return f, err
}

// writeFilter gives a sparse part an empty filter of tiles too. An earlier release then finds
// nothing missing, and refuses the file for its unknown section and not as damaged.
func (x *Indexer) writeFilter(f filterBuilder) error {
	if !x.sparse() {
		return x.section(part.FilterSection, f.Write)
	}
	if err := x.section(part.FilterSection, new(filter.Filter).Write); err != nil {
		return err
	}
	return x.section(part.SyncmersSection, f.Write)
}
