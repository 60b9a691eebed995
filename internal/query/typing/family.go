package typing

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/copies"
)

// placeGap is the most bases between two matches of one place.
const placeGap = 256

// A root is the windows at the positions [from, to), which are the first of their
// kind in a part, and the alleles that have some of them.
type root struct {
	reverse  bool
	from, to int
	alleles  []int
}

func strand(reverse bool) int {
	if reverse {
		return 1
	}
	return 0
}

// roots returns the roots of a batch's windows. The batch's records are the alleles numbered from first on.
func (w *worker) roots(ctx context.Context, b *seq.Batch, first int) (roots []root, err error) {
	if err := w.expect(ctx, b.Symbols); err != nil {
		return nil, err
	}
	if err := w.Searcher.Seeds(ctx, b, w.Depth, &w.seeds); err != nil {
		return nil, err
	}
	var found []copies.Stretch
	for record := range b.Records {
		for _, s := range w.seeds.Of(record) {
			part, pos := w.Store.PartAt(s.Pos)
			windows := copies.Stretch{Pos: pos, Len: s.End - s.Start - w.Depth + 1}
			if found, err = w.walker.AppendRoots(found[:0], w.Searcher.Parts[part].Copies, windows, w.Depth); err != nil {
				return nil, err
			}
			for _, r := range found {
				from := s.Pos - pos + r.Pos
				roots = append(roots, root{s.Reverse, from, from + r.Len, []int{first + record}})
			}
		}
	}
	return merged(roots), nil
}

// merged joins the roots that overlap, and sorts them by strand and position.
func merged(roots []root) []root {
	slices.SortFunc(roots, func(a, b root) int { return cmp.Or(strand(a.reverse)-strand(b.reverse), a.from-b.from) })
	kept := roots[:0]
	for _, r := range roots {
		if last := len(kept) - 1; last >= 0 && kept[last].reverse == r.reverse && r.from < kept[last].to {
			kept[last].to, kept[last].alleles = max(kept[last].to, r.to), append(kept[last].alleles, r.alleles...)
		} else {
			kept = append(kept, r)
		}
	}
	for i := range kept {
		kept[i].alleles = distinct(kept[i].alleles)
	}
	return kept
}

func distinct(numbers []int) []int {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// families groups merged roots so that all roots of an allele are in one group. Each group keeps their order.
func families(roots []root, alleles int) (all [][]root) {
	parent := make([]int, alleles)
	for i := range parent {
		parent[i] = i
	}
	top := func(a int) int {
		for ; parent[a] != a; a = parent[a] {
			parent[a] = parent[parent[a]]
		}
		return a
	}
	for _, r := range roots {
		for _, a := range r.alleles {
			parent[top(a)] = top(r.alleles[0])
		}
	}
	numbers := map[int]int{}
	for _, r := range roots {
		i, known := numbers[top(r.alleles[0])]
		if !known {
			i, all = len(all), append(all, nil)
			numbers[top(r.alleles[0])] = i
		}
		all[i] = append(all[i], r)
	}
	return all
}

// A place is a run of matches with a family's alleles.
type place struct {
	align.Place
	genome int
	roots  []match // its matches, each with the root that it descends from
}

// matched counts the bases that lie in its matches.
func (p place) matched() (n int) {
	end := 0
	for _, m := range p.roots {
		n, end = n+max(m.to-max(m.from, end), 0), max(end, m.to)
	}
	return n
}

// A match is bases that descend from a root.
type match struct{ from, to, root int }

// places returns a family's places in the wanted genomes, or in all genomes if wanted is nil.
func (w *worker) places(ctx context.Context, family []root, wanted []bool) (places []place, err error) {
	for from, to := 0, 0; from < len(family); from = to {
		part, _ := w.Store.PartAt(family[from].from)
		for to < len(family) && family[to].reverse == family[from].reverse && family[to].from < w.Store.PartStart(part+1) {
			to++
		}
		matches, err := w.descend(ctx, part, family[from:to], from, wanted)
		if err != nil {
			return nil, err
		}
		for len(matches) > 0 {
			segment, end, n := w.Store.SegmentAt(matches[0].from), matches[0].to, 1
			for ; n < len(matches) && matches[n].from < min(end+placeGap, segment.To); n++ {
				end = max(end, matches[n].to)
			}
			at := align.Place{From: matches[0].from, To: min(end, segment.To), Reverse: family[from].reverse}
			places, matches = append(places, place{at, w.GenomeOf(segment.Record), matches[:n]}), matches[n:]
		}
	}
	return places, nil
}

// descend returns, by position, the matches that descend from some roots on one strand of a part.
// The roots are numbered from first on.
func (w *worker) descend(ctx context.Context, part int, roots []root, first int, wanted []bool) (matches []match, err error) {
	base, windows := w.Store.PartStart(part), 0
	stretches := make([]copies.Stretch, len(roots))
	for i, r := range roots {
		stretches[i] = copies.Stretch{Pos: r.from - base, Len: r.to - r.from, First: windows}
		windows += r.to - r.from
	}
	err = w.walker.Descend(w.Searcher.Parts[part].Copies, stretches, w.Depth, func(found []copies.Stretch) error {
		for _, s := range found {
			if from := base + s.Pos; wanted == nil || wanted[w.Genomes.At(from)] {
				i := sort.Search(len(stretches), func(i int) bool { return stretches[i].First > s.First }) - 1
				matches = append(matches, match{from, from + s.Len + w.Depth - 1, first + i})
			}
		}
		if len(matches) > mostMatches+matchesPerGenome*w.GenomeCount() {
			return align.ErrLimit
		}
		return w.Spend(ctx, len(found))
	})
	slices.SortFunc(matches, func(a, b match) int { return a.from - b.from })
	return matches, err
}

// A family may have so many matches on a strand of a part, which bounds the memory.
const (
	mostMatches      = 1 << 25
	matchesPerGenome = 1 << 10
)
