package typing

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/zeebo/xxh3"
)

// A class is places that have the same bases, as far out as the alignments at its first place have read.
type class struct {
	places  []place
	margins align.Margins // in which they are known to agree

	mu     sync.Mutex
	read   align.Margins
	whole  map[[2]int]local // for each stretch of the target, the best alignment that passes the cover
	pieces []local          // all alignments that a contig's end or an N cuts short
}

// A local is an allele's alignment in a class.
type local struct {
	align.Local
	allele int
}

func (l local) better(o local) bool {
	return cmp.Or(meritOf(l.Alignment, l.allele).compare(meritOf(o.Alignment, o.allele)), l.ComparePaths(o.Alignment)) < 0
}

// A chooser returns the alleles that are to be aligned at a place. It is asked for one
// place of a class, so the alleles that matter must depend only on the bases there.
type chooser func(w *worker, p place) []int

// classify aligns alleles with places, and returns the classes that have alignments.
func (t *Typer) classify(ctx context.Context, w *worker, alleles []Allele, places []place, choose chooser) (done []*class, err error) {
	// A whole gene's alignments read little more than this, so most take one round.
	const usualMargin = 160
	for open := w.part(places, align.Margins{usualMargin, usualMargin}); len(open) > 0; {
		if err := t.alignAll(ctx, alleles, open, choose); err != nil {
			return nil, err
		}
		var next []*class
		for _, c := range open {
			if wider := c.margins.Join(c.read); wider != c.margins && len(c.places) > 1 {
				parts := w.part(c.places, wider)
				c.places, next = parts[0].places, append(next, parts[1:]...)
			}
			if len(c.whole)+len(c.pieces) > 0 {
				done = append(done, c)
			}
		}
		open = next
	}
	return done, nil
}

// part groups places into classes by their bases, margins included. The classes come in
// the order of their first places.
func (w *worker) part(places []place, m align.Margins) (classes []*class) {
	type key struct {
		hash   xxh3.Uint128
		length int
	}
	known := map[key]*class{}
	for _, p := range places {
		w.bases = w.aligner.AppendBases(w.bases[:0], p.Place, m)
		k := key{xxh3.Hash128(w.bases), p.To - p.From}
		c := known[k]
		if c == nil {
			c = &class{margins: m}
			known[k], classes = c, append(classes, c)
		}
		c.places = append(c.places, p)
	}
	return classes
}

// alignAll goes allele by allele, since the aligner remembers the steps of one query.
func (t *Typer) alignAll(ctx context.Context, alleles []Allele, classes []*class, choose chooser) error {
	chosen := make([][]int, len(classes))
	err := t.each(ctx, len(classes), func(w *worker, i int) error {
		chosen[i] = choose(w, classes[i].places[0])
		return nil
	})
	if err != nil {
		return err
	}
	asked := map[int][]*class{}
	for i, c := range classes {
		for _, allele := range chosen[i] {
			asked[allele] = append(asked[allele], c)
		}
	}
	order := slices.Sorted(maps.Keys(asked))
	return t.each(ctx, len(order), func(w *worker, i int) error {
		a := alleles[order[i]]
		if err := w.aligner.Load(a.Batch, a.Record); err != nil {
			return err
		}
		for _, c := range asked[order[i]] {
			found, read, err := w.aligner.AppendAt(ctx, w.locals[:0], c.places[0].Place)
			if w.locals = found; err != nil {
				return named(a, err)
			}
			c.add(order[i], found, read, t.MinCover, a.Len())
		}
		return nil
	})
}

func covers(bases, length int, least float64) bool { return float64(bases)/float64(length) >= least }

func (c *class) add(allele int, found []align.Local, read align.Margins, minCover float64, length int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.read = c.read.Join(read)
	for _, at := range found {
		l := local{at, allele}
		if l.IsCut() {
			c.pieces = append(c.pieces, l)
		}
		if !covers(l.End-l.Start, length, minCover) {
			continue
		}
		if c.whole == nil {
			c.whole = map[[2]int]local{}
		}
		// Whatever displaces the better of two on one stretch would displace the other too.
		if old, ok := c.whole[[2]int{l.From, l.To}]; !ok || l.better(old) {
			c.whole[[2]int{l.From, l.To}] = l
		}
	}
}

// A site is a place of a class, in its record as that was given.
type site struct {
	*alignments
	record, at int // where the place starts on the alleles' strand
	reverse    bool
}

// alignments are what is left of a class when it is done.
type alignments struct{ whole, pieces []local }

// eachSite calls visit with the places of some classes.
func (w *worker) eachSite(classes []*class, visit func(genome int, s site)) {
	for _, c := range classes {
		found := &alignments{slices.Collect(maps.Values(c.whole)), c.pieces}
		for _, p := range c.places {
			record, at, flipped := w.Store.Locate(p.From, p.To-p.From)
			if p.Reverse != flipped {
				at += p.To - p.From
			}
			visit(p.genome, site{found, record, at, p.Reverse != flipped})
		}
	}
}

func (s site) hit(l local) Hit {
	from, to := s.at+l.From, s.at+l.To
	if s.reverse {
		from, to = s.at-l.To, s.at-l.From
	}
	return Hit{Hit: align.Hit{Alignment: l.Alignment, Record: s.record, From: from, To: to, Reverse: s.reverse}, Allele: l.allele, Covered: l.End - l.Start, Pieces: 1}
}
