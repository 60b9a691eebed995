package scan

// A link is a Weiner link between places. It says that the suffix at target is
// a given symbol followed by at least shared symbols of the suffix at a source.
type link struct{ target, shared int }

// links remembers the probes that were dear. Without it, a text that parts from
// its source at every few symbols, while the head stays long, would verify the
// whole head each time, which is n^1.5 work on the paper's family w_m.
type links struct {
	known map[int]link // by source<<8 | symbol
	least int          // the steps that make a probe dear
}

func (l *links) bytes() int { return 64 * len(l.known) }

// extend returns the head of suffix p-1, given the head of suffix p, whose
// source does not have the same symbol before it.
func (s *Scanner) extend(p int, h head) head {
	if h.length < s.links.least { // no comparison this short is dear
		return s.probe(p-1, h.length+1)
	}
	word, _ := s.text.WordFrom(p - 1)
	id := h.source<<8 | int(word&(1<<(1<<s.shift)-1))
	if l, ok := s.links.known[id]; ok {
		if l.shared < h.length {
			more, _ := s.text.After(p-1+l.shared, l.target+l.shared, h.length-l.shared)
			l.shared += more
			s.links.known[id] = l
		}
		if l.shared >= h.length {
			s.probes++
			return head{h.length + 1, l.target}
		}
	}
	before := s.text.Steps
	next := s.probe(p-1, h.length+1)
	if next.length > h.length && s.text.Steps-before >= s.links.least {
		// The links may take about as much memory as the sample, and no more.
		if s.links.known == nil || len(s.links.known) > 1<<16+s.tree.samples/8 {
			s.links.known = map[int]link{}
		}
		s.links.known[id] = link{next.source, h.length}
	}
	return next
}
