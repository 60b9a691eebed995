package align

import (
	"cmp"
	"math"
	"slices"
)

// maxDeficit is how far under zero a score may be and still sort rightly. Bridges can make it negative.
const maxDeficit = 1 << 28

// A ranker puts a query's hits in order.
type ranker struct {
	keys   []uint64
	sorted []Hit
	group  []Hit
}

// sort returns the hits by a key, and else as they were, in the memory of dst.
func (r *ranker) sort(dst, hits []Hit, key func(*Hit) uint32) []Hit {
	r.keys = r.keys[:0]
	for i := range hits {
		r.keys = append(r.keys, uint64(key(&hits[i]))<<32|uint64(i))
	}
	slices.Sort(r.keys)
	dst = dst[:0]
	for _, key := range r.keys {
		dst = append(dst, hits[uint32(key)])
	}
	return dst
}

// rank drops the twins, and sorts the rest by descending score and then by place.
func (r *ranker) rank(hits []Hit) []Hit {
	return r.sort(hits, r.byRecord(hits), func(h *Hit) uint32 { return uint32(math.MaxUint32 - maxDeficit - int64(h.Score)) })
}

// byRecord returns the hits without their twins, by place and in the ranker's memory.
func (r *ranker) byRecord(hits []Hit) []Hit {
	r.sorted = r.sort(r.sorted, hits, func(h *Hit) uint32 { return uint32(h.Record) })
	kept := r.sorted[:0]
	for rest := r.sorted; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Record == rest[0].Record {
			n++
		}
		if n == 1 {
			kept = append(kept, rest[0])
		} else {
			kept = append(kept, r.withoutTwins(rest[:n])...)
		}
		rest = rest[n:]
	}
	return kept
}

// withoutTwins returns, by start, the hits of one record that have no better twin
// among those returned.
func (r *ranker) withoutTwins(hits []Hit) []Hit {
	slices.SortFunc(hits, func(a, b Hit) int {
		if order := cmp.Or(b.merit-a.merit, b.Score-a.Score, a.From-b.From, a.To-b.To, strand(a)-strand(b), a.Start-b.Start); order != 0 {
			return order
		}
		return a.ComparePaths(b.Alignment)
	})
	kept := r.group[:0]
	for _, h := range hits {
		// None that is kept lies within another, so the nearest on each side overlap most.
		i, _ := slices.BinarySearchFunc(kept, h.From, func(k Hit, from int) int { return k.From - from })
		if (i == 0 || !Twins(kept[i-1], h)) && (i == len(kept) || !Twins(kept[i], h)) {
			kept = slices.Insert(kept, i, h)
		}
	}
	r.group = kept
	return kept
}

func strand(h Hit) int {
	if h.Reverse {
		return 1
	}
	return 0
}

// Twins reports whether two hits of one record share more than half of the shorter one's bases.
func Twins(a, b Hit) bool {
	return 2*(min(a.To, b.To)-max(a.From, b.From)) > min(a.To-a.From, b.To-b.From)
}
