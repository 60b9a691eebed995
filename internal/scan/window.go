package scan

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/packed"
)

// minWindow is a little more than the shallow steps after a lone substitution.
const minWindow = 24

// A window is a stretch of suffixes that have all been through the trie, from
// right to left, ahead of the scan. That is sound even where the scan would have
// skipped them inside a deep head: there the trie has their keys already.
//
// Windows double while most of their keys are new. A large one is probed by
// several goroutines, with the same outcome as by one.
type window struct {
	from, to int
	fresh    int      // how many of its keys were new
	keys     []uint64 // keys[i] is suffix to-1-i's
	nearest  []sample // and this is the trie's answer for it
	quarters [4][]sample
	probers  [4]prober
}

func (w *window) reset() { w.from, w.to, w.fresh = 0, 0, 0 }

func (w *window) holds(q int) bool { return w.from <= q && q < w.to }

// advance makes the window end at p.
func (s *Scanner) advance(p int) error {
	w, size := &s.window, minWindow
	if last := w.to - w.from; 2*w.fresh > last && w.from-p < last {
		size = min(2*last, s.limits.Window)
	}
	return s.fillWindow(max(p-size, s.lo), p)
}

func (s *Scanner) fillWindow(from, to int) error {
	w, n := &s.window, to-from
	w.from, w.to = from, to
	w.keys, w.nearest = slices.Grow(w.keys[:0], n)[:n], slices.Grow(w.nearest[:0], n)[:n]
	s.readKeys()
	probe := s.probeInTurn
	if n >= s.limits.Window/8 {
		probe = s.probeByQuarter
	}
	if err := probe(); err != nil {
		return err
	}
	s.probes += n
	w.fresh = s.census.count(w.keys, w.nearest, &s.spelling)
	if w.fresh > 0 {
		s.census.add(from, min(to+s.depth-1, s.hi))
	}
	return nil
}

func (s *Scanner) readKeys() {
	w := &s.window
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

func (s *Scanner) probeInTurn() error {
	w := &s.window
	for i, key := range w.keys {
		w.nearest[i] = sample{key, w.to - 1 - i}
	}
	for left := w.nearest; len(left) > 0; left = w.probers[0].probeAll(&s.trie, left) {
		if err := s.trie.makeRoom(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scanner) probeByQuarter() error {
	w := &s.window
	var next [4]int
	for q := range w.quarters {
		w.quarters[q] = slices.Grow(w.quarters[q][:0], len(w.keys))[:len(w.keys)]
	}
	for i, key := range w.keys {
		w.quarters[key>>62][next[key>>62]] = sample{key, w.to - 1 - i}
		next[key>>62]++
	}
	var left [4][]sample
	for q := range left {
		left[q] = w.quarters[q][:next[q]]
	}
	for len(left[0])+len(left[1])+len(left[2])+len(left[3]) > 0 {
		if err := s.trie.makeRoom(); err != nil {
			return err
		}
		share(s.threads, len(left), func(q int) { left[q] = w.probers[q].probeAll(&s.trie, left[q]) })
	}
	next = [4]int{}
	for i, key := range w.keys {
		w.nearest[i] = w.quarters[key>>62][next[key>>62]]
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
