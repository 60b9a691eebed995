package scan

import "github.com/sxindex/sx/internal/seq/packed"

// deepStep lets the head grow to the left as far as its source agrees, then
// moves one symbol further.
//
// Why the probe is exact: say the head is x, the new symbol c, and the longest
// prefix of cx that was seen is cy. Then y has been seen after c and, at the
// source, after something else. At the step at which that first became true,
// the head began with y and did not extend, and the suffixes one to the left of
// it and of its source both joined the sample. One of them begins with cy.
func (s *Scanner) deepStep(p int, h head) (int, head, error) {
	grown, _ := s.grower.Before(p, h.source, p-s.lo)
	p, h = p-grown, head{length: h.length + grown, source: h.source - grown}
	if p == s.lo {
		return p, h, nil
	}
	next, linked := s.followLink(p, h)
	if linked {
		return p - 1, next, nil
	}
	if held, err := s.reach(p - 1); err != nil {
		return p, h, err
	} else if held {
		next = s.shallowHead(s.window.to - p)
	} else if next = s.lookUp(p - 1); next.length < s.depth {
		// The key is new, so shallow steps follow.
		if err := s.advance(p); err != nil {
			return p, h, err
		}
		next = s.shallowHead(0)
	}
	if before := s.text.Steps; next.length == s.depth {
		next = s.probeDeep(p-1, next.source, h.length+1)
		s.noteLink(p, h, next, s.text.Steps-before)
	}
	if next.length <= h.length {
		s.branch(p, h)
	}
	return p - 1, next, nil
}

// lookUp returns a head of a key's length for suffix q, which is longer than
// that, or an empty one if the trie lacks its key.
func (s *Scanner) lookUp(q int) head {
	s.probes++
	word, _ := s.text.WordFrom(q)
	if first, ok := s.trie.find(makeKey(s.spell(word), s.depth*s.width)); ok {
		return head{length: s.depth, source: first}
	}
	return head{}
}

// probeDeep returns the sample that shares the longest prefix with suffix q,
// counted up to want. If that is less, q joins the sample. first is the trie's
// suffix with q's key.
func (s *Scanner) probeDeep(q, first, want int) head {
	more, _ := s.text.After(q+s.depth-1, first+s.depth-1, want-s.depth)
	best := head{length: s.depth + more, source: first}
	if best.length == want {
		return best
	}
	if other := s.probeTree(q, want); other.length > best.length {
		return other
	}
	return best
}

func (s *Scanner) probeTree(q, want int) head {
	word, n := s.text.WordFrom(q)
	return s.tree.probe(makeKey(packed.Reverse(word, s.shift), n), q, want)
}
