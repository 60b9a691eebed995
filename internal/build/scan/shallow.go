package scan

import (
	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/seq/packed"
)

// shallowHead returns the head of the window's suffix i, counted up to a key's length.
func (s *Scanner) shallowHead(i int) head {
	key, found := s.window.keys[i], s.window.nearest[s.window.slots[i]]
	return head{s.shared(key, found.key), found.position, key, found.key}
}

// shallowStep returns the head of suffix p-1, given the shallow head of suffix p.
func (s *Scanner) shallowStep(p int, h head) head {
	next := s.shallowHead(s.window.to - p)
	if next.length <= h.length {
		s.branch(p, h)
	}
	return next
}

// shallowSteps repeats shallowStep while the head is shallow and the window
// lasts. It spells the marks from the keys, and so never reads the text.
// Both marks of a branching are written at every step and kept only if it is one,
// which is as likely as not, and so is not worth a jump.
func (s *Scanner) shallowSteps(p int, h head) (int, head) {
	out, n := s.pile.Room(), 0
	for stop := max(p-stepsAtOnce, s.window.from); p > stop && h.length < s.depth; p-- {
		next := s.shallowHead(s.window.to - p)
		width := (h.length + 1) << (s.shift & 3)
		branches := (next.length - h.length - 1) >> 63 & 1
		// The two extensions differ in their last symbols only.
		own := packed.Reverse(h.key, s.shift) << ((64 - width) & 63)
		other := own ^ (h.key^h.sourceKey)<<(h.length<<(s.shift&3)&63)&packed.High(1<<(s.shift&3))
		out[n] = marks.New(own, h.length+1, p+h.length, s.step)
		n += branches & holds(h.key, width)
		out[n] = marks.New(other, h.length+1, h.source+h.length, s.step)
		n += branches & holds(h.sourceKey, width)
		h = next
	}
	s.pile.Took(n)
	return p, h
}
