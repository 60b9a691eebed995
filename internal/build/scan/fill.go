package scan

import (
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A filler puts a tract's suffixes through the trie. Of the scanner it changes
// only the trie or the table, and the census.
type filler struct {
	probers [4]prober
	probes  int
	bases   []byte // a stretch of a sparse tract
	starts  []int  // and its syncmers
}

// fill makes w the tract of the suffixes [from, to).
func (f *filler) fill(s *Scanner, w *tract, from, to int) error {
	if s.sparse() {
		return f.fillSparse(s, w, from, to)
	}
	n := to - from
	w.from, w.to = from, to
	w.keys, w.slots, w.nearest = slices.Grow(w.keys[:0], n)[:n], slices.Grow(w.slots[:0], n)[:n], slices.Grow(w.nearest[:0], n)[:n]
	known := s.census.known()
	s.readKeys(w)
	probe := f.probeInTurn
	if s.large(n) {
		probe = f.probeByQuarter
	}
	if err := s.trie.growRoot(); err != nil {
		return err
	}
	if err := probe(s, w); err != nil {
		return err
	}
	f.probes += n
	if w.fresh = n - (s.census.known() - known); w.fresh > 0 {
		s.census.add(from, min(to+s.depth-1, s.hi))
	}
	return nil
}

func (s *Scanner) readKeys(w *tract) {
	var symbols uint64
	if w.to < s.hi {
		word, _ := s.text.WordFrom(w.to)
		symbols = s.spell(word)
	}
	width, textWidth, depth := s.width, 1<<s.shift, s.depth
	for keys := w.keys; len(keys) > 0; {
		p := w.from + len(keys) - 1
		word, n := s.text.WordThrough(s.text.Seek(p), p)
		n = min(n>>s.shift, len(keys))
		word <<= textWidth - width
		for i := range keys[:n] {
			symbols, word = symbols>>(width&63)|word&packed.High(width), word<<(textWidth&63)
			keys[i] = makeKey(symbols, min(s.hi-p+i, depth)*width)
		}
		keys = keys[n:]
	}
}

// probe replaces each suffix with the sample nearest to it, and counts the heads. It
// returns the suffixes that are left, if the arena ran out: see [trie.makeRoom].
func (f *filler) probe(s *Scanner, quarter int, suffixes []sample) (left []sample) {
	p := &f.probers[quarter]
	for len(suffixes) > 0 {
		batch := suffixes[:min(batchSize, len(suffixes))]
		done := p.probeBatch(&s.trie, batch)
		s.census.count(quarter, p.keys[:done], batch, &s.spelling)
		if suffixes = suffixes[done:]; done < len(batch) {
			break
		}
	}
	return suffixes
}

func (f *filler) probeInTurn(s *Scanner, w *tract) error {
	for i, key := range w.keys {
		w.slots[i], w.nearest[i] = uint16(i), sample{key, w.to - 1 - i}
	}
	for left := w.nearest; len(left) > 0; left = f.probe(s, 0, left) {
		if err := s.trie.makeRoom(); err != nil {
			return err
		}
	}
	return nil
}

func (f *filler) probeByQuarter(s *Scanner, w *tract) error {
	left := w.sortByQuarter()
	for len(left[0])+len(left[1])+len(left[2])+len(left[3]) > 0 {
		if err := s.trie.makeRoom(); err != nil {
			return err
		}
		left = share(s.threads, left, func(q int, suffixes []sample) []sample { return f.probe(s, q, suffixes) })
	}
	return nil
}

// sortByQuarter groups the suffixes by quarter in w.nearest, where the probes replace them with
// their answers. The four counters share a word, since in memory each would wait for its last store.
func (w *tract) sortByQuarter() (quarters [4][]sample) {
	field := func(key uint64) uint64 { return key >> 62 * 16 }
	var sizes uint64
	for _, key := range w.keys {
		sizes += 1 << field(key)
	}
	next := sizes * (1<<16 | 1<<32 | 1<<48)
	for q := range quarters {
		quarters[q] = w.nearest[uint16(next>>(16*q)):][:uint16(sizes>>(16*q))]
	}
	slots, nearest, last := w.slots[:len(w.keys)], w.nearest, w.to-1
	for i, key := range w.keys {
		slot := uint16(next >> field(key))
		next += 1 << field(key)
		slots[i], nearest[slot] = slot, sample{key, last - i}
	}
	return quarters
}
