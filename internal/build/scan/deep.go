package scan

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
	held, err := s.reach(p - 1)
	if err != nil {
		return p, h, err
	}
	before := s.text.Steps
	if s.sparse() {
		next, err = s.probeSparse(p, h, held)
	} else {
		next, before, err = s.probeFull(p, h, held)
	}
	if err != nil {
		return p, h, err
	}
	s.noteLink(p, h, next, s.text.Steps-before)
	if next.length <= h.length {
		s.branch(p, h)
	}
	return p - 1, next, nil
}

// probeFull returns the head of suffix p-1 in a full scan; held says that the tract has that
// suffix. It also returns s.text.Steps from just before the deep probe, to tell that probe's cost.
func (s *Scanner) probeFull(p int, h head, held bool) (next head, before int, err error) {
	// The way down the tree is begun before it is known to be needed, so that its cache
	// misses and the trie's overlap.
	var below search
	key := s.keyOf(s.tree.begin(&below, p-1, h.length+1))
	if held {
		next = s.shallowHead(s.tract.to - p)
	} else {
		s.trie.expectCell(key)
		s.tree.descend(&below, 1)
		s.trie.expectLeaf(key)
		s.tree.descend(&below, 0)
		if next = s.lookUp(key); next.length < s.depth { // the key is new, so shallow steps follow
			if err := s.advance(p); err != nil {
				return head{}, 0, err
			}
			next = s.shallowHead(0)
		}
	}
	if before = s.text.Steps; next.length == s.depth {
		next = s.probeDeep(&below, next.source)
	}
	return next, before, nil
}

// lookUp returns a head as long as the whole key, or an empty head if the trie lacks the key.
func (s *Scanner) lookUp(key uint64) head {
	s.probes++
	if first, ok := s.trie.find(key); ok {
		return head{length: s.depth, source: first}
	}
	return head{}
}

// probeDeep is [tree.finish] with one more candidate for the source: first, which is the
// suffix that the trie or the table holds for the same key.
func (s *Scanner) probeDeep(below *search, first int) head {
	s.tree.expectTie(below)
	more, _ := s.text.After(below.q.Position+s.depth-1, first+s.depth-1, below.want-s.depth)
	best := head{length: s.depth + more, source: first}
	if best.length == below.want {
		return best
	}
	if other := s.tree.finish(below); other.length > best.length {
		return other
	}
	return best
}
