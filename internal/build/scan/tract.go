package scan

// minTract is the size of a first tract: the 20 keys that a lone substitution makes new, and
// the known key after them. A sparse scan adds the longest distance between two syncmers.
const minTract = 21

// sparseTracts is how many times longer a sparse tract may be. Only its syncmers have keys, so
// it then has about as many keys as a full tract.
const sparseTracts = 7

// A tract is a stretch of suffixes that have all been through the trie, from
// right to left, ahead of the scan. That is sound even where the scan would have
// skipped them inside a deep head: there the trie has their keys already.
//
// Tracts double while most of their keys are new. Once they are large, the next
// is filled while the scan steps through the last, and by several goroutines. The
// outcome is the same as on one.
type tract struct {
	from, to int
	fresh    int      // how many of its keys were new
	keys     []uint64 // keys[i] is suffix to-1-i's
	slots    []uint16 // and nearest[slots[i]] the trie's answer for it
	nearest  []sample
	// A sparse tract has keys only for the suffixes that start with a syncmer. These are
	// their positions, and the bases that end with each syncmer, the last highest.
	starts  []int
	endings []uint64
}

func (w *tract) holds(q int) bool { return w.from <= q && q < w.to }

// sizeAt returns the size of the tract that is to end at p, after the one in hand.
func (s *Scanner) sizeAt(p int) int {
	w, most := &s.tract, s.limits.Tract
	if s.sparse() {
		most *= sparseTracts
	}
	if last := w.to - w.from; 2*w.fresh > last && w.from-p < last {
		return min(2*last, most)
	}
	return minTract + s.rule.Gap()
}

// advance makes the tract hold suffix p-1, which no tract has held.
func (s *Scanner) advance(p int) error {
	err := s.filler.fill(s, &s.tract, max(p-s.sizeAt(p), s.lo), p)
	if err == nil {
		s.fillAhead()
	}
	return err
}

// fillAhead starts on the next tract if that is a large one. Until takeAhead,
// the scan must leave the trie alone.
func (s *Scanner) fillAhead() {
	to := s.tract.from
	from := max(to-s.sizeAt(to), s.lo)
	if !s.large(to - from) {
		return
	}
	done := make(chan error, 1)
	s.filled = done
	if fill := func() { done <- s.filler.fill(s, &s.ahead, from, to) }; s.threads > 1 {
		go fill()
	} else {
		fill()
	}
}

func (s *Scanner) large(tract int) bool { return tract > s.limits.Tract/8 }

// takeAhead moves on to the tract that is being filled, if there is one.
func (s *Scanner) takeAhead() (err error) {
	if s.filled != nil {
		err, s.filled = <-s.filled, nil
		s.tract, s.ahead = s.ahead, s.tract
	}
	return err
}

// reach reports whether the tract holds suffix q. If q is past the tract, it first moves on to
// the one that was filled ahead. After false, no tract is being filled, so the scan may use the trie.
func (s *Scanner) reach(q int) (bool, error) {
	if s.tract.holds(q) {
		return true, nil
	}
	if err := s.takeAhead(); err != nil || !s.tract.holds(q) {
		return false, err
	}
	s.fillAhead()
	return true, nil
}
