// Package pcr joins the sites of two primers into products. Package locate finds
// the sites, once for each distinct primer of a batch.
package pcr

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/seq"
)

// The sites of a pair's primers are held, at 8 bytes each.
const (
	maxSites  = 1 << 25 // the most of one primer
	keptSites = 1 << 23 // the most that are kept, in all, for primers that a later pair has too
)

// A Product is the stretch [Start, End) of a record.
type Product struct {
	Record, Start, End int
	Reverse            bool   // the forward primer is at its end
	Mismatches         [2]int // of the forward and the reverse primer
}

// An Amplifier serves one goroutine.
type Amplifier struct {
	Finder    *locate.Finder // of both strands
	Reading   locate.Reading
	MaxLength int
	Forward   bool // no product is to be Reverse

	primers *seq.Batch
	uses    []int // how many pairs are yet to ask for each primer
	kept    map[int][]locate.Hit
	held    int
	sides   [2]side
	found   []Product
}

// A side goes through one primer's hits, a record at a time.
type side struct {
	length int
	hits   []locate.Hit // those of the records to come
	spare  []locate.Hit
	record int       // the record of the first of hits
	sites  [2][]site // of the record in hand: on its forward and its reverse strand
}

type site struct{ start, mismatches int }

// Load starts on a batch of primers, and the pairs of them that will be asked for in order.
func (a *Amplifier) Load(ctx context.Context, primers *seq.Batch, pairs [][2]int) error {
	a.primers, a.uses, a.kept, a.held = primers, make([]int, len(primers.Records)), map[int][]locate.Hit{}, 0
	for _, pair := range pairs {
		a.uses[pair[0]]++
		a.uses[pair[1]]++
	}
	return a.Finder.Load(ctx, primers, a.Reading)
}

// Products calls visit with the products of a pair, by record, start, end and strand.
func (a *Amplifier) Products(ctx context.Context, pair [2]int, visit func(Product) error) error {
	for i, primer := range pair {
		if err := a.locate(ctx, &a.sides[i], primer); err != nil {
			return err
		}
	}
	for f, r := &a.sides[0], &a.sides[1]; len(f.hits) > 0 && len(r.hits) > 0; {
		record := min(f.record, r.record)
		a.take(f, record)
		a.take(r, record)
		if err := a.join(ctx, record, visit); err != nil {
			return err
		}
	}
	return nil
}

func (a *Amplifier) locate(ctx context.Context, s *side, primer int) error {
	hits, known := a.kept[primer]
	if !known {
		p, err := a.Finder.Pattern(ctx, primer)
		if err != nil {
			return err
		}
		hits = s.spare[:0]
		_, err = a.Finder.Locate(ctx, p, 0, func(more []locate.Hit) error {
			if hits = append(hits, more...); len(hits) > maxSites {
				return fmt.Errorf("pair %.100q: %w: a primer has over %d million sites", a.primers.Name(primer), locate.ErrVague, maxSites/1_000_000)
			}
			return nil
		})
		if s.spare = hits; err != nil {
			return err
		}
	}
	if a.uses[primer]--; known && a.uses[primer] == 0 {
		delete(a.kept, primer)
		a.held -= len(hits)
	} else if !known && a.uses[primer] > 0 && a.held+len(hits) <= keptSites {
		a.kept[primer], a.held = slices.Clone(hits), a.held+len(hits)
	}
	if s.length, s.hits = a.primers.Records[primer].Length, hits; len(hits) > 0 {
		s.record, _, _ = a.Finder.Store.Locate(hits[0].Pos(), s.length)
	}
	return nil
}

// take turns the hits in a record, if they are next, into sites.
func (a *Amplifier) take(s *side, record int) {
	s.sites[0], s.sites[1] = s.sites[0][:0], s.sites[1][:0]
	for s.record == record && len(s.hits) > 0 {
		h, start, flipped := s.hits[0], 0, false
		if s.record, start, flipped = a.Finder.Store.Locate(h.Pos(), s.length); s.record == record {
			strand := 0
			if h.Reverse() != flipped {
				strand = 1
			}
			s.sites[strand], s.hits = append(s.sites[strand], site{start, h.Mismatches()}), s.hits[1:]
		}
	}
}

// join gives a record's products. Each starts with a site on the forward strand.
func (a *Amplifier) join(ctx context.Context, record int, visit func(Product) error) error {
	starts := [2][]site{a.sides[0].sites[0], a.sides[1].sites[0]}
	if a.Forward {
		starts[1] = nil
	}
	for len(starts[0])+len(starts[1]) > 0 {
		at := -1
		for _, sites := range starts {
			if len(sites) > 0 && (at < 0 || sites[0].start < at) {
				at = sites[0].start
			}
		}
		a.found = a.found[:0]
		for i, sites := range starts {
			if len(sites) > 0 && sites[0].start == at {
				a.face(record, i, sites[0])
				starts[i] = sites[1:]
			}
		}
		slices.SortStableFunc(a.found, func(p, q Product) int { return cmp.Compare(p.End, q.End) })
		for _, p := range a.found {
			if err := visit(p); err != nil {
				return err
			}
		}
		if err := a.Finder.Spend(ctx, len(a.found)>>4); err != nil {
			return err
		}
	}
	return nil
}

// face adds the products that start with a site of one of the two primers.
func (a *Amplifier) face(record, primer int, first site) {
	other := &a.sides[1-primer]
	sites := other.sites[1]
	from := sort.Search(len(sites), func(i int) bool { return sites[i].start >= first.start+a.sides[primer].length })
	for _, last := range sites[from:] {
		p := Product{Record: record, Start: first.start, End: last.start + other.length, Reverse: primer == 1}
		if p.End-p.Start > a.MaxLength {
			break
		}
		p.Mismatches[primer], p.Mismatches[1-primer] = first.mismatches, last.mismatches
		a.found = append(a.found, p)
	}
}
