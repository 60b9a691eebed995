package typing

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/seq"
)

// A Kind says how well a genome has a locus.
type Kind uint8

// The kinds, from the least known.
const (
	Absent  Kind = iota
	Partial      // part of an allele, or one with an N
	Novel        // an allele of full length that the locus lacks
	Exact
)

// A Call is what some genomes have at a locus.
type Call struct {
	Kind     Kind
	Alleles  []string // the names of the exact alleles, or else of the nearest one
	Sequence string   // of a novel allele
}

// A Column is the calls at a locus.
type Column struct {
	Calls []Call  // the first is Absent
	Of    []int32 // for each genome, the number of its call
}

// Loci types the collection at n loci. It calls load for a locus's alleles when their
// turn has come, and done after it, from any goroutine.
func (t *Typer) Loci(ctx context.Context, n int, load func(locus int) ([]*seq.Batch, error), done func(locus int)) ([]Column, error) {
	columns := make([]Column, n)
	return columns, t.each(ctx, n, func(w *worker, i int) error {
		batches, err := load(i)
		if err != nil {
			return err
		}
		l := &locus{Typer: t, w: w, known: map[string]int32{}, Column: Column{make([]Call, 1), make([]int32, w.GenomeCount())}}
		l.alleles, _ = allelesOf(batches)
		if err := l.exact(ctx, batches); err != nil {
			return err
		}
		if err := l.inexact(ctx); err != nil {
			return err
		}
		columns[i] = l.Column
		done(i)
		return nil
	})
}

// A locus is a column in the making.
type locus struct {
	*Typer
	Column
	w       *worker
	alleles []Allele
	words   []tiling         // of each allele
	known   map[string]int32 // the number of each call, by its key
	key     []byte
}

// call returns the number of a call.
func (l *locus) call(kind Kind, sequence string, alleles ...int) int32 {
	l.key = append(fmt.Append(l.key[:0], kind, alleles), sequence...)
	i, ok := l.known[string(l.key)]
	if !ok {
		c := Call{Kind: kind, Sequence: sequence}
		for _, a := range alleles {
			c.Alleles = append(c.Alleles, l.alleles[a].Name())
		}
		i, l.Calls = int32(len(l.Calls)), append(l.Calls, c)
		l.known[string(l.key)] = i
	}
	return i
}

// exact makes the calls of the genomes that have an allele exactly.
func (l *locus) exact(ctx context.Context, batches []*seq.Batch) error {
	found := make([][]claim, len(l.Of))
	allele := 0
	for _, b := range batches {
		if err := l.w.expect(ctx, b.Symbols); err != nil {
			return err
		}
		if err := l.w.Load(ctx, b, locate.Reading{}); err != nil {
			return err
		}
		for record := range b.Records {
			if err := l.locate(ctx, allele, record, found); err != nil {
				return err
			}
			allele++
		}
	}
	single := map[int]int32{} // the calls by allele; nearly all genomes have just one, and so need no key built
	for genome, claims := range found {
		if len(claims) == 1 {
			if single[claims[0].allele] == 0 {
				single[claims[0].allele] = l.call(Exact, "", claims[0].allele)
			}
			l.Of[genome] = single[claims[0].allele]
		} else if len(claims) > 1 {
			var alleles []int
			for _, h := range best(claims) {
				alleles = append(alleles, h.Allele)
			}
			l.Of[genome] = l.call(Exact, "", distinct(alleles)...)
		}
	}
	return nil
}

// locate adds a claim for each occurrence of a record of the loaded batch.
func (l *locus) locate(ctx context.Context, allele, record int, found [][]claim) error {
	n := l.alleles[allele].Len()
	if n < l.w.Depth { // it would be everywhere by chance
		return nil
	}
	p, err := l.w.Pattern(ctx, record)
	if err != nil {
		return err
	}
	var whole *align.Alignment
	_, err = l.w.Locate(ctx, p, 0, func(hits []locate.Hit) error {
		for _, h := range hits {
			if whole == nil {
				whole = align.Exact(n)
			}
			record, at, _ := l.w.Store.Locate(h.Pos(), n)
			genome := l.w.GenomeOf(record)
			found[genome] = append(found[genome], claimOf(Hit{Hit: align.Hit{Alignment: whole, Record: record, From: at, To: at + n}, Allele: allele}))
		}
		return nil
	})
	return err
}

// inexact makes the calls of the genomes that have no exact allele, each from its best alignment.
func (l *locus) inexact(ctx context.Context) error {
	places, err := l.places(ctx)
	if err != nil {
		return err
	}
	if l.LastOfTies {
		slices.Reverse(l.alleles)
		slices.Reverse(l.words)
	}
	classes, err := l.classify(ctx, l.w, l.alleles, places, l.nearestAt)
	if err != nil {
		return err
	}
	firsts := map[int]claim{}
	l.w.eachSite(classes, func(genome int, s site) {
		for _, found := range s.whole {
			if c := claimOf(s.hit(found)); firsts[genome].hits == nil || c.compare(firsts[genome]) < 0 {
				firsts[genome] = c
			}
		}
	})
	calls, reader := map[*align.Alignment]int32{}, l.w.Store.NewReader()
	for genome := range l.Of {
		if firsts[genome].hits == nil {
			continue
		}
		h := firsts[genome].hits[0]
		if calls[h.Alignment] == 0 {
			var text bytes.Buffer
			if err := reader.WriteSequence(&text, h.Record, h.From, h.To); err != nil {
				return err
			}
			sequence, kind := string(seq.OnStrand(text.Bytes(), h.Reverse)), Novel
			if h.Covered < l.alleles[h.Allele].Len() || strings.Trim(sequence, "ACGT") != "" {
				sequence, kind = "", Partial
			}
			calls[h.Alignment] = l.call(kind, sequence, h.Allele)
		}
		l.Of[genome] = calls[h.Alignment]
	}
	return nil
}

// places returns where the genomes that have no call may have the locus, with room for any allele.
func (l *locus) places(ctx context.Context) ([]place, error) {
	const room = 64
	if !slices.Contains(l.Of, 0) || len(l.alleles) == 0 {
		return nil, nil
	}
	left, shortest, longest := make([]bool, len(l.Of)), l.alleles[0].Len(), 0
	for genome, call := range l.Of {
		left[genome] = call == 0
	}
	for _, a := range l.alleles {
		shortest, longest = min(shortest, a.Len()), max(longest, a.Len())
	}
	l.words = tilings(l.alleles)
	b, err := scouts(l.alleles, l.words)
	if err != nil {
		return nil, err
	}
	roots, err := l.w.roots(ctx, b, 0)
	if err != nil {
		return nil, err
	}
	places, err := l.w.places(ctx, roots, left)
	if err != nil {
		return nil, named(l.alleles[0], err)
	}
	// A short repeat in the locus has a hundred places in each genome, so short places are dropped. The
	// matches of an alignment that passes span more. The bound falls with MinIdentity, since a distant
	// allele has few matches.
	least := l.MinCover * float64(shortest) * min(math.Pow(l.MinIdentity, float64(l.w.Depth)), 0.5)
	// Nor can a place be a genome's best that has far fewer bases in matches than another.
	most := make([]int, len(l.Of))
	for _, p := range places {
		most[p.genome] = max(most[p.genome], p.matched())
	}
	places = slices.DeleteFunc(places, func(p place) bool { return float64(p.To-p.From) < least || 3*p.matched() < most[p.genome] })
	for i := range places {
		p := &places[i]
		segment, margin := l.w.Store.SegmentAt(p.From), max(longest-(p.To-p.From), 0)+room
		p.From, p.To = max(p.From-margin, segment.From), min(p.To+margin, segment.To)
	}
	return places, nil
}
