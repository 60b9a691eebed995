package scan

import (
	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/seq/packed"
)

// shallowHead returns the head of the tract's suffix i, counted up to a key's length.
func (s *Scanner) shallowHead(i int) head {
	key, found := s.tract.keys[i], s.tract.nearest[s.tract.slots[i]]
	return head{s.shared(key, found.key), found.position, key, found.key}
}

// shallowStep returns the head of suffix p-1, given the shallow head of suffix p.
func (s *Scanner) shallowStep(p int, h head) head {
	next := s.shallowHead(s.tract.to - p)
	if next.length <= h.length {
		s.branch(p, h)
	}
	return next
}

// shallowSteps repeats shallowStep while the head is shallow and the tract
// lasts. It spells the marks from the keys, and so never reads the text.
//
// A step is a branching as often as not, which is not worth a jump. So the heads are first
// written down at every step, and kept only at the branchings.
func (s *Scanner) shallowSteps(p int, h head) (int, head) {
	w, branchings, n := &s.tract, &s.branchings, 0
	keys, slots, nearest := w.keys[w.to-p:min(w.to-p+stepsAtOnce, w.to-w.from)], w.slots[w.to-p:], w.nearest
	for i := 0; i < len(keys) && h.length < s.depth; i, p = i+1, p-1 {
		b := &branchings[uint8(n)%stepsAtOnce]
		b.head, b.p = h, p
		key, found := keys[i], nearest[slots[i]]
		length := s.shared(key, found.key)
		n += (length - h.length - 1) >> 63 & 1
		h = head{length, found.position, key, found.key}
	}
	out, marked, shift, step := s.pile.Room()[:2*n+1], 0, s.shift&3, s.step
	for i := range branchings[:n] {
		b := &branchings[i]
		width := (b.length + 1) << shift
		// The two extensions differ in their last symbols only.
		own := packed.Reverse(b.key, shift) << ((64 - width) & 63)
		other := own ^ (b.key^b.sourceKey)<<(b.length<<shift&63)&packed.High(1<<shift)
		out[marked] = marks.New(own, b.length+1, b.p+b.length, step)
		marked += holds(b.key, width)
		out[marked] = marks.New(other, b.length+1, b.source+b.length, step)
		marked += holds(b.sourceKey, width)
	}
	s.pile.Took(marked)
	return p, h
}

// A branching is a suffix whose head does not take in the next symbol.
type branching struct {
	head
	p int
}
