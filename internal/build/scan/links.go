package scan

// A link is a Weiner link between places. It says that the suffix at target is
// a given symbol followed by at least shared symbols of the suffix at a source.
type link struct{ target, shared int }

// links remembers the probes that were dear, by [Scanner.linkID]. Without it, a
// text that parts from its source at every few symbols, while the head stays
// long, would verify the whole head each time: n^1.5 work on the paper's w_m.
type links map[int]link

func (l links) bytes() int { return 64 * len(l) }

// linkID joins a source and the symbol before p.
func (s *Scanner) linkID(p, source int) int {
	word, _ := s.text.WordFrom(p - 1)
	return source<<8 | int(word&(1<<(1<<s.shift)-1))
}

// followLink returns the head of suffix p-1, if a link shows that it is one
// longer than h, the head of suffix p.
func (s *Scanner) followLink(p int, h head) (head, bool) {
	if len(s.links) == 0 || h.length < s.limits.LinkSteps {
		return head{}, false
	}
	id := s.linkID(p, h.source)
	l, ok := s.links[id]
	if ok && l.shared < h.length {
		more, _ := s.text.After(p-1+l.shared, l.target+l.shared, h.length-l.shared)
		l.shared += more
		s.links[id] = l
	}
	s.probes++
	return head{length: h.length + 1, source: l.target}, l.shared >= h.length
}

// noteLink remembers that a probe led from h to next, if it took many steps.
func (s *Scanner) noteLink(p int, h, next head, steps int) {
	if next.length <= h.length || min(steps, h.length) < s.limits.LinkSteps {
		return
	}
	// The links may take about as much memory as the tree, and no more.
	if s.links == nil || len(s.links) > 1<<16+s.tree.samples/8 {
		s.links = links{}
	}
	s.links[s.linkID(p, h.source)] = link{next.source, h.length}
}
