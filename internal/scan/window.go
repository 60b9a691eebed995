package scan

import "github.com/sxindex/sx/internal/packed"

// A window's size follows the run of new sequence: a lone substitution makes
// about a key's length of shallow steps, and a long run fills the memory system.
const (
	minWindow = 24
	maxWindow = 192
)

// A window holds the keys of the suffixes that the scan reaches next, whose
// leaves have been prefetched.
type window struct {
	keys     [maxWindow + 1]uint64
	from, to int // keys[i] is suffix from+i's, up to and including suffix to
}

func (w *window) reset() { w.from, w.to = -1, -1 }

func (w *window) keyAt(p int) uint64 { return w.keys[p-w.from] }

// keysBefore returns the keys of some suffixes that end with p-1's, and sees to
// it that the window has p's too.
func (s *Scanner) keysBefore(p int) []uint64 {
	w := &s.window
	if p <= w.from || p > w.to {
		size := minWindow
		if p == w.from {
			size = min(2*(w.to-w.from), maxWindow)
		}
		s.fillWindow(max(p-size, s.lo), p)
	}
	return w.keys[:p-w.from]
}

func (s *Scanner) fillWindow(from, to int) {
	w := &s.window
	w.from, w.to = from, to
	var symbols uint64
	if to < s.hi {
		symbols, _ = s.text.WordFrom(to)
		symbols = packed.Reverse(symbols, s.shift)
	}
	shift, width := s.shift&3, 1<<(s.shift&3)
	w.keys[to-from] = makeKey(symbols, min(s.hi-to, s.depth)<<shift)
	for p := to; p > from; {
		word, n := s.text.WordThrough(s.text.Seek(p-1), p-1)
		for stop := max(p-n>>shift, from); p > stop; word <<= width & 63 {
			p--
			symbols = symbols>>(width&63) | word&packed.High(width)
			w.keys[p-from] = makeKey(symbols, min(s.hi-p, s.depth)<<shift)
		}
	}
	s.trie.prefetch(w.keys[:to-from])
}
