package scan

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A search is a probe on its way down the tree.
type search struct {
	q, want int
	// The nearest lesser and greater samples so far. Only the longer has a sure source.
	lesser, greater head
	lo, hi          int // the samples in question, as elements of the tree's arrays
}

func (s *search) best() head {
	if s.lesser.length >= s.greater.length {
		return s.lesser
	}
	return s.greater
}

// probe returns the sample that shares the longest prefix with suffix q, whose
// key is given, counted up to want. If that is less than want, q is added.
//
// The search finds what q shares with both its neighbours, and one of them is the nearest.
func (t *tree) probe(key uint64, q, want int) head {
	if t.samples == 0 {
		t.root = t.newNode(false)
	}
	if t.err != nil {
		return head{}
	}
	s := search{q: q, want: want}
	t.path = t.path[:0]
	for node := t.root; ; {
		first := node * nodeStride
		if t.narrowByKey(&s, node, key); s.lo < s.hi {
			t.narrowByText(&s, keyBits(key)>>t.text.Shift())
		}
		if best := s.best(); best.length >= want {
			return head{length: want, source: best.source}
		}
		t.path = append(t.path, slot{node, s.lo - first})
		children := t.childrenOf(node)
		if children == nil {
			gaps := [2]uint32{uint32(min(s.lesser.length, t.mostGap)), uint32(min(s.greater.length, t.mostGap))}
			t.insert(entrant{high: key | uint64(q>>32), low: uint32(q), gaps: gaps})
			return s.best()
		}
		node = int(children[s.lo-first])
	}
}

// narrowByKey leaves the node's samples that have the key.
func (t *tree) narrowByKey(s *search, node int, key uint64) {
	t.text.Steps++
	first, shift := node*nodeStride, t.text.Shift()
	mem.Prefetch(t.high.S, []int{first, first + 8, first + 16, first + 24})
	mem.Prefetch(t.low.S, []int{first, first + 16})
	mem.Prefetch(t.gaps.S, []int{first, first + 16})
	keys := t.high.S[first:][:*t.size(node)]
	var less, notMore uint64
	for _, other := range keys { // counting spares the jumps of a binary search
		_, below := bits.Sub64(other, key, 0)
		_, above := bits.Sub64(key|highPosition, other, 0)
		less, notMore = less+below, notMore+1-above
	}
	s.lo, s.hi = first+int(less), first+int(notMore)
	if less > 0 {
		s.lesser = head{length: sharedBits(key, keys[less-1]&^highPosition) >> shift, source: t.position(s.lo - 1)}
	}
	if int(notMore) < len(keys) {
		s.greater = head{length: sharedBits(key, keys[notMore]&^highPosition) >> shift, source: t.position(s.hi)}
	}
}

// narrowByText finds q's place among samples that share known symbols with it, unless one
// has all that is wanted.
//
// One comparison and the gaps place q against all samples but those that part from the
// compared one just where q does. So no symbol of q is found equal twice.
func (t *tree) narrowByText(s *search, known int) {
	for nearest := s.best(); nearest.length < s.want; nearest = s.best() {
		if shared := min(nearest.length, t.mostGap); shared >= packed.WordBits>>t.text.Shift() {
			t.skip(s, shared)
			known = shared
		}
		if s.lo == s.hi {
			return
		}
		i := t.deepest(s.lo, s.hi)
		other, order := head{length: s.want, source: t.position(i)}, 0
		if other.source != s.q && known < s.want {
			other.length, order = t.text.After(s.q+known-1, other.source+known-1, s.want-known)
			other.length += known
		}
		if order > 0 {
			s.lo, s.lesser = i+1, other
		} else {
			s.hi, s.greater = i, other
		}
	}
}

// skip takes each neighbour that shares so many symbols with q. It passes the samples that
// follow the neighbour further, and drops those that leave it sooner.
func (t *tree) skip(s *search, shared int) {
	gaps := t.gaps.S
	if s.lesser.length >= shared {
		for s.lo < s.hi && int(gaps[s.lo]) > shared {
			s.lo++
		}
		for i := s.lo; i < s.hi; i++ {
			if int(gaps[i]) < shared {
				s.hi, s.greater.length = i, int(gaps[i])
			}
		}
	}
	if s.greater.length >= shared {
		for s.lo < s.hi && int(gaps[s.hi]) > shared {
			s.hi--
		}
		for i := s.hi; i > s.lo; i-- {
			if int(gaps[i]) < shared {
				s.lo, s.lesser.length = i, int(gaps[i])
			}
		}
	}
}

// deepest returns one of the two samples that share most. In a repeat that is the one
// that keeps to the period longest, from which all the others branch off.
func (t *tree) deepest(lo, hi int) int {
	best, most := lo, uint32(0)
	for i := lo + 1; i < hi; i++ {
		if gap := t.gaps.S[i]; gap > most {
			best, most = i, gap
		}
	}
	return best
}
