package indexer

import (
	"cmp"
	"io"

	"github.com/sxindex/sx/internal/build/scan"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/route"
)

// addToRoute gives the route a part's syncmers, unless the index is not of DNA or has only this part.
func (x *Indexer) addToRoute(text *rlz.Text, census *scan.Census) (err error) {
	if x.config.Alphabet != seq.DNA || x.result.Parts == 0 && x.finishing {
		return nil
	}
	if x.route == nil {
		if x.route, err = route.NewBuilder(syncmer.Usual(), x.config.Scratch); err != nil {
			return err
		}
	}
	feeder, err := x.route.NewFeeder(route.LeastMemory)
	if err != nil {
		return err
	}
	for i := 0; err == nil && i < len(census.Stretches); i++ {
		err = feeder.Add(x.ctx, x.result.Parts, text, census.Stretches[i].From, census.Stretches[i].To)
	}
	x.routedBases += text.Len()
	return cmp.Or(err, feeder.Close())
}

// WriteRoute stores the route of a finished index, within so much memory. Only an index of DNA in
// several parts has one.
func (x *Indexer) WriteRoute(memory int, section func(name string, write func(io.Writer) error) error) error {
	if x.route == nil || x.result.Parts < 2 {
		return nil
	}
	return section(route.TableSection, func(w io.Writer) error {
		return x.route.Write(x.ctx, w, x.result.Parts, x.routedBases, x.config.Threads, memory)
	})
}
