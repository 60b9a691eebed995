package scan

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A filler puts a window's suffixes through the trie. Of the scanner it changes
// only the trie and the census.
type filler struct {
	quarters [4][]sample
	probers  [4]prober
	probes   int
}

// fill makes w the window of the suffixes [from, to).
func (f *filler) fill(s *Scanner, w *window, from, to int) error {
	n := to - from
	w.from, w.to = from, to
	w.keys, w.nearest = slices.Grow(w.keys[:0], n)[:n], slices.Grow(w.nearest[:0], n)[:n]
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
	w.fresh = s.census.count(w.keys, w.nearest, &s.spelling)
	if w.fresh > 0 {
		s.census.add(from, min(to+s.depth-1, s.hi))
	}
	return nil
}

func (s *Scanner) readKeys(w *window) {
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

func (f *filler) probeInTurn(s *Scanner, w *window) error {
	for i, key := range w.keys {
		w.nearest[i] = sample{key, w.to - 1 - i}
	}
	for left := w.nearest; len(left) > 0; left = f.probers[0].probeAll(&s.trie, left) {
		if err := s.trie.makeRoom(); err != nil {
			return err
		}
	}
	return nil
}

func (f *filler) probeByQuarter(s *Scanner, w *window) error {
	var next [4]int
	for q := range f.quarters {
		f.quarters[q] = slices.Grow(f.quarters[q][:0], len(w.keys))[:len(w.keys)]
	}
	for i, key := range w.keys {
		f.quarters[key>>62][next[key>>62]] = sample{key, w.to - 1 - i}
		next[key>>62]++
	}
	var left [4][]sample
	for q := range left {
		left[q] = f.quarters[q][:next[q]]
	}
	for len(left[0])+len(left[1])+len(left[2])+len(left[3]) > 0 {
		if err := s.trie.makeRoom(); err != nil {
			return err
		}
		share(s.threads, len(left), func(q int) { left[q] = f.probers[q].probeAll(&s.trie, left[q]) })
	}
	next = [4]int{}
	for i, key := range w.keys {
		w.nearest[i] = f.quarters[key>>62][next[key>>62]]
		next[key>>62]++
	}
	return nil
}

// share does jobs 0 to n-1 on this goroutine and up to threads-1 others. It does
// not wait for one that comes too late to get a job.
func share(threads, n int, job func(i int)) {
	var next atomic.Int64
	var jobs sync.WaitGroup
	jobs.Add(n)
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			job(i)
			jobs.Done()
		}
	}
	for range min(threads, n) - 1 {
		go work()
	}
	work()
	jobs.Wait()
}
