package scan

import (
	"math/bits"
	"sort"

	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// A sparse scan keeps only long heads, those that hold a syncmer, and takes any other for
// empty. Deep steps are as in a full scan. In place of shallow steps it goes from syncmer to
// syncmer, since a head cannot become long between them.
//
// An opening ends with a syncmer and holds no other. It is new if the head at its start is
// not long, and is then marked.

// none is no position, as [Scanner.passed] is while the segment has shown no syncmer.
const none = -1

func (s *Scanner) sparse() bool { return s.rule.Length > 0 }

// sparseSteps moves left from suffix p, whose head is not long, while that stays so and the
// tract lasts.
func (s *Scanner) sparseSteps(p int) (int, head) {
	w := &s.tract
	i := w.syncmerBefore(p)
	if i == len(w.starts) {
		return w.from, head{}
	}
	s.markOpening(w.starts[i] + 1)
	out, n := s.pile.Room(), 0
	for stop := min(i+stepsAtOnce, len(w.starts)) - 1; i < stop && w.isNew(i); i, n = i+1, n+1 {
		end := w.starts[i] + s.depth
		length := end - w.starts[i+1] - 1
		out[n] = marks.New(w.endings[i]&packed.High(min(2*length, marks.KeyBits)), length, end-1, s.step)
		s.passed = w.starts[i]
	}
	s.pile.Took(n)
	p, end := w.starts[i], s.passed+s.depth
	if s.passed == none {
		end = s.hi
	}
	if s.passed = p; w.isNew(i) {
		return p, head{}
	}
	// The head stops short of the next syncmer's end, or else the head at that syncmer would have been long.
	var below search
	s.tree.begin(&below, p, end-p)
	s.tree.descend(&below, 0)
	return p, s.probeDeep(&below, w.first(i))
}

// markOpening marks the opening from a position through the syncmer that was passed last.
func (s *Scanner) markOpening(from int) {
	if last := s.passed + s.depth - 1; s.passed != none {
		s.mark(s.text.Seek(last), last, last+1-from)
	}
}

// probeSparse returns the head of suffix p-1 if that is long, given the long head of suffix p.
// The suffix joins the tree as in a full scan, or the table if it starts with a new syncmer.
func (s *Scanner) probeSparse(p int, h head, held bool) (head, error) {
	var below search
	word := s.tree.begin(&below, p-1, h.length+1)
	s.tree.descend(&below, 1)
	s.passed = s.syncmerFrom(p - 1)
	if s.passed >= p {
		s.tree.descend(&below, 0)
		s.tree.expectTie(&below)
		if next := s.tree.finish(&below); next.length >= s.passed+s.depth-(p-1) {
			return next, nil
		}
		return head{}, nil
	}
	first := none
	if !held {
		key := s.table.keyOf(word)
		s.table.expect(key)
		s.tree.descend(&below, 0)
		s.probes++
		if first = s.table.find(key); first == none {
			if err := s.advance(p); err != nil {
				return head{}, err
			}
		}
	}
	if first == none {
		i := s.tract.syncmerBefore(p)
		if s.tract.isNew(i) {
			return head{}, nil
		}
		first = s.tract.first(i)
	}
	return s.probeDeep(&below, first), nil
}

// syncmerFrom returns where the first syncmer from p on starts. There must be one.
func (s *Scanner) syncmerFrom(p int) int {
	var bases [2*seq.Pad + 16]byte
	n := min(s.rule.Span(), s.hi-p)
	s.text.Pack(bases[:], 0, p, p+n)
	return p + bits.TrailingZeros64(s.rule.Starts(bases[:], 0, n-s.depth+1))
}

// syncmerBefore returns the number of the tract's nearest syncmer that starts before p, or
// how many it has.
func (w *tract) syncmerBefore(p int) int {
	return sort.Search(len(w.starts), func(i int) bool { return w.starts[i] < p })
}

// first returns where the scan first saw a syncmer of the tract.
func (w *tract) first(i int) int { return w.nearest[w.slots[i]].position }

func (w *tract) isNew(i int) bool { return w.first(i) == w.starts[i] }
