package locate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// A Hit is an occurrence. Hits sort by position, and then the forward strand first.
type Hit uint64

const mismatchBits = 8

func newHit(pos int, reverse bool, mismatches int) Hit {
	h := Hit(pos<<(mismatchBits+1) | mismatches)
	if reverse {
		h |= 1 << mismatchBits
	}
	return h
}

// Pos returns the position of the occurrence's first symbol, over all parts.
func (h Hit) Pos() int { return int(h >> (mismatchBits + 1)) }

// Reverse reports whether the text there spells the reverse complement.
func (h Hit) Reverse() bool { return h>>mismatchBits&1 != 0 }

// Mismatches counts the symbols that differ from the pattern.
func (h Hit) Mismatches() int { return int(h & MaxMismatches) }

func unlimited(most int) int {
	if most < 1 {
		return math.MaxInt - 1
	}
	return most
}

// Locate calls visit with the pattern's occurrences, by record, start and strand
// as they were given. If most is positive and there are more, it gives that
// many of them, and reports it.
func (f *Finder) Locate(ctx context.Context, p *Pattern, most int, visit func([]Hit) error) (cut bool, err error) {
	f.ctx, most = ctx, unlimited(most)
	// The trees give occurrences in no order, and too many cannot be held for sorting. A scan
	// gives them in order, and soon finds the first few of a common pattern.
	if !p.scan && (p.expected < float64(f.Limits.Sorted) || f.Wanted != nil) {
		err := f.collect(p, min(most, f.Limits.Sorted))
		if cut = errors.Is(err, errEnough); err != nil && !cut {
			return false, err
		}
		if !cut || most <= f.Limits.Sorted {
			hits := f.hits[:min(most, len(f.hits))]
			f.order(hits)
			return cut, visit(hits)
		}
	}
	err = f.scan(p, func(hits []Hit) error {
		if len(hits) > most {
			return cmp.Or(visit(hits[:most]), errEnough)
		}
		most -= len(hits)
		return visit(hits)
	})
	return ended(err)
}

// ended tells a search that was cut from one that failed.
func ended(err error) (cut bool, _ error) {
	if errors.Is(err, errEnough) {
		return true, nil
	}
	return false, err
}

// collect leaves the occurrences in f.hits, and stops once they are more than most.
func (f *Finder) collect(p *Pattern, most int) error {
	f.hits = f.hits[:0]
	return f.each(p, func(found find) error {
		first, n := newHit(f.Store.PartStart(found.part), found.reverse, found.mismatches), len(f.hits)
		f.hits = slices.Grow(f.hits, len(found.positions))[:n+len(found.positions)]
		for i, pos := range found.positions {
			f.hits[n+i] = first + newHit(pos, false, 0)
		}
		if len(f.hits) > most {
			return errEnough
		}
		return nil
	})
}

// order sorts hits of one length by their places in the records as they were given.
func (f *Finder) order(hits []Hit) {
	f.sorter.sort(hits)
	for from := 0; from < len(hits) && f.oriented; {
		first, to := f.Store.SegmentAt(hits[from].Pos()), from+1
		for first.Flipped && to < len(hits) && f.Store.SegmentAt(hits[to].Pos()).Record == first.Record {
			to++
		}
		slices.Reverse(hits[from:to])
		from = to
	}
}

// A sorter deals hits out by position to as many bins as there are hits. Most patterns have
// about one hit in each genome, so that leaves little to compare.
type sorter struct {
	starts []int32
	spare  []Hit
}

func (s *sorter) sort(hits []Hit) {
	if len(hits) < 16 || len(hits) > 1<<20 {
		slices.Sort(hits)
		return
	}
	least, bins := slices.Min(hits), len(hits)
	scale := float64(bins-1) / float64(slices.Max(hits)-least+1)
	bin := func(h Hit) int { return int(float64(int64(h-least)) * scale) }
	s.starts, s.spare = slices.Grow(s.starts[:0], bins+1)[:bins+1], append(s.spare[:0], hits...)
	clear(s.starts)
	for _, h := range hits {
		s.starts[bin(h)]++
	}
	var sum, fullest int32
	for i, n := range s.starts {
		s.starts[i], sum, fullest = sum, sum+n, max(fullest, n)
	}
	for _, h := range s.spare {
		b := bin(h)
		hits[s.starts[b]] = h
		s.starts[b]++
	}
	if fullest > 16 {
		slices.Sort(hits)
		return
	}
	for i := 1; i < len(hits); i++ {
		for j := i; j > 0 && hits[j] < hits[j-1]; j-- {
			hits[j], hits[j-1] = hits[j-1], hits[j]
		}
	}
}
