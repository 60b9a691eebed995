package scan

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A search is a probe on its way down the tree.
type search struct {
	q    rlz.Spot
	key  uint64
	want int
	node int // the next to read
	// The nearest lesser and greater samples so far. Only the longer has a sure source.
	lesser, greater head
	lo, hi          int // the node's samples that are in question
}

func (s *search) best() head {
	if s.lesser.length >= s.greater.length {
		return s.lesser
	}
	return s.greater
}

// begin readies a search for suffix q, counted up to want, and returns q's first word.
// Nothing may be added until the search is finished or dropped.
func (t *tree) begin(s *search, q, want int) (word uint64) {
	c := t.text.Seek(q)
	word, n := t.text.WordAt(c, q)
	if t.pools[0].nodes == 0 {
		t.root = t.newNode(0)
	}
	*s = search{q: rlz.SpotAt(c, q), key: makeKey(packed.Reverse(word, t.text.Shift()), n), want: want, node: t.root}
	t.path = t.path[:0]
	return word
}

// descend goes down by keys alone. It stops at a node with a tie, which is a sample that has
// the search's key, or at the given number of levels above the leaves.
func (t *tree) descend(s *search, above int) {
	for len(t.path) < t.height-above && t.err == nil {
		n := t.node(s.node)
		before := *s
		if t.narrowByKey(s, n); s.lo < s.hi {
			*s = before
			return
		}
		t.text.Steps++
		t.enter(s)
	}
}

// expectTie starts to load the text with which the next node will have the suffix compared.
func (t *tree) expectTie(s *search) {
	if t.err != nil {
		return
	}
	n, ahead := t.node(s.node), *s
	if t.narrowByKey(&ahead, n); ahead.lo < ahead.hi {
		t.text.Expect(t.spot(s.node, n, deepest(n.gaps, ahead.lo, ahead.hi)))
	}
}

func (t *tree) enter(s *search) {
	t.path = append(t.path, slot{s.node, s.lo})
	s.node = int(t.links(s.node)[s.lo])
	if p, first := &t.pools[s.node&1], s.node>>1*nodeStride; len(t.path) >= t.height-2 && t.height > 1 {
		mem.Prefetch(p.words.S, []int{first + 24, first + 8, first + 16, first})
		mem.Prefetch(p.halves.S, []int{2 * first, 2*first + 16, 2*first + 32, 2*first + 48})
		if !p.bare {
			mem.Prefetch(p.links.S, []int{first, first + 16})
		}
	}
}

// finish returns the sample that shares the longest prefix with the suffix. If that is
// less than is wanted, the suffix is added.
//
// The search finds what it shares with both its neighbours, and one of them is the nearest.
func (t *tree) finish(s *search) head {
	for t.err == nil {
		n := t.node(s.node)
		t.text.Steps++
		if t.narrowByKey(s, n); s.lo < s.hi {
			t.narrowByText(s, n)
		}
		if best := s.best(); best.length >= s.want {
			return head{length: s.want, source: best.source}
		}
		if len(t.path) < t.height {
			t.enter(s)
			continue
		}
		t.path = append(t.path, slot{s.node, s.lo})
		t.insert(entrant{
			high: s.key | uint64(s.q.Position>>32), low: uint32(s.q.Position), link: s.q.Phrase,
			gaps: [2]uint32{uint32(min(s.lesser.length, t.mostGap)), uint32(min(s.greater.length, t.mostGap))},
		})
		break
	}
	return s.best()
}

// narrowByKey sets [s.lo, s.hi) to the node's samples that have the key, and notes their neighbours.
func (t *tree) narrowByKey(s *search, n node) {
	key, size, lo := s.key, n.size(), 0
	for step := nodeStride / 2; step > 0; step /= 2 { // masks stand in for jumps
		_, below := bits.Sub64(n.high[(lo+step-1)&nodeCapacity], key, 0)
		lo += step & -int(below) & ((lo + step - 1 - size) >> 63)
	}
	hi := lo
	for hi < size && n.high[hi]&^highPosition == key {
		hi++
	}
	if s.lo, s.hi = lo, hi; lo > 0 {
		s.lesser = head{length: sharedBits(key, n.high[lo-1]&^highPosition) >> t.text.Shift(), source: n.position(lo - 1)}
	}
	if hi < size {
		s.greater = head{length: sharedBits(key, n.high[hi]&^highPosition) >> t.text.Shift(), source: n.position(hi)}
	}
}

// narrowByText finds q's place among samples that have its key, unless one
// has all that is wanted.
//
// One comparison and the gaps place q against all samples but those that part from the
// compared one just where q does. So no symbol of q is found equal twice.
func (t *tree) narrowByText(s *search, n node) {
	known := keyBits(s.key) >> t.text.Shift()
	for nearest := s.best(); nearest.length < s.want; nearest = s.best() {
		if shared := min(nearest.length, t.mostGap); shared >= packed.WordBits>>t.text.Shift() {
			s.skip(n.gaps, shared)
			known = shared
		}
		if s.lo == s.hi {
			return
		}
		i := deepest(n.gaps, s.lo, s.hi)
		spot := t.spot(s.node, n, i)
		other, order := head{length: s.want, source: spot.Position}, 0
		if other.source != s.q.Position && known < s.want {
			other.length, order = t.text.AfterSpots(s.q, spot, known-1, s.want-known)
			other.length += known
		}
		if order > 0 {
			s.lo, s.lesser = i+1, other
		} else {
			s.hi, s.greater = i, other
		}
	}
}

// skip narrows [s.lo, s.hi) by the gaps alone, from each neighbour (s.lesser or s.greater) that
// shares so many symbols with q. A sample that shares more with the neighbour lies on the
// neighbour's side of q, and a sample that shares less lies beyond q.
func (s *search) skip(gaps *[nodeStride]uint32, shared int) {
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

// deepest returns the sample in [lo, hi) that shares most with the one before it. In a tandem
// repeat that sample keeps to the period longest, and all the others branch off from it.
func deepest(gaps *[nodeStride]uint32, lo, hi int) int {
	best, most := lo, uint32(0)
	for i := lo + 1; i < hi; i++ {
		if gap := gaps[i]; gap > most {
			best, most = i, gap
		}
	}
	return best
}
