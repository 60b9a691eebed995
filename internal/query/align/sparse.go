package align

import (
	"sort"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/syncmer"
)

// A sparse index leads to every place of a stretch that holds a syncmer, and to some of the
// others, by the chance of its layout. So a locus counts only if one of its seeds holds a syncmer.
// All of its seeds are then grown, as in a full index.

// syncmers lists where a query's syncmers start, for each rule that a sparse part uses.
type syncmers struct {
	rules  []syncmer.Rule
	starts [][]int
}

func (s *syncmers) load(b *seq.Batch, record int) {
	s.starts = sized(s.starts, len(s.rules))
	for i, rule := range s.rules {
		starts := s.starts[i][:0]
		for _, segment := range b.SegmentsOf(record) {
			from := len(starts)
			starts = rule.AppendStarts(starts, b.Packed, segment.Start, segment.Len-rule.Length+1)
			for k := range starts[from:] {
				starts[from+k] += segment.Offset - segment.Start
			}
		}
		s.starts[i] = starts
	}
}

// served reports whether the index leads to every place of n bases of the query.
func (s *syncmers) served(from, n int) bool {
	for i, rule := range s.rules {
		starts := s.starts[i]
		if k := sort.SearchInts(starts, from); k == len(starts) || starts[k]+rule.Length > from+n {
			return false
		}
	}
	return true
}

// firstServed returns the first window in a span that is served.
func (q *query) firstServed(starts span) (x int, ok bool) {
	for x := starts.from; x < starts.to; x++ {
		if q.served(x, q.k) {
			return x, true
		}
	}
	return 0, false
}
