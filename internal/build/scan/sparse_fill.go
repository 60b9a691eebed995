package scan

import (
	"slices"

	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/seq/packed"
)

// fillSparse makes w the tract of the suffixes [from, to), and puts its syncmers through the
// table. It works leftwards, and stops short of from once it has Limits.Tract syncmers.
func (f *filler) fillSparse(s *Scanner, w *tract, from, to int) error {
	f.readSyncmers(s, w, from, to)
	n := len(w.starts)
	w.slots, w.nearest = slices.Grow(w.slots[:0], n)[:n], slices.Grow(w.nearest[:0], n)[:n]
	left, threads := w.sortByQuarter(), 1
	for i, slot := range w.slots {
		w.nearest[slot].position = w.starts[i]
	}
	if s.large(n) {
		threads = s.threads
	}
	for full := s.table.room() < 0; ; full = true {
		if full {
			if err := s.table.grow(); err != nil {
				return err
			}
		}
		if left = s.table.probeQuarters(threads, left); len(left[0])+len(left[1])+len(left[2])+len(left[3]) == 0 {
			break
		}
	}
	fresh := 0
	for i, start := range w.starts {
		fresh += int(uint(w.first(i)^start-1) >> 63)
	}
	f.probes, s.table.held, s.census.syncmers = f.probes+n, s.table.held+fresh, s.census.syncmers+fresh
	if w.fresh = (w.to - w.from) * fresh / max(n, 1); fresh > 0 {
		s.census.add(w.from, min(to+s.depth-1, s.hi))
	}
	return nil
}

func (t *table) probeQuarters(threads int, left [4][]sample) [4][]sample {
	if threads > 1 {
		return share(threads, left, func(_ int, suffixes []sample) []sample { return t.probe(suffixes) })
	}
	for q := range left {
		left[q] = t.probe(left[q])
	}
	return left
}

// readSyncmers sets the tract's bounds and lists its syncmers, from right to left.
func (f *filler) readSyncmers(s *Scanner, w *tract, from, to int) {
	const chunk = 4096
	w.from, w.to, w.starts, w.keys, w.endings = to, to, w.starts[:0], w.keys[:0], w.endings[:0]
	if f.bases == nil {
		f.bases = make([]byte, packed.Size(2*chunk+2*marks.KeyBits))
	}
	for w.from > from && len(w.starts) < s.limits.Tract {
		end := min(w.from, s.hi-s.depth+1)
		if w.from = max(w.from-chunk, from); end <= w.from {
			continue
		}
		origin := max(min(w.from, w.from+s.depth-marks.KeyBits/2), s.lo) // a mark's key may reach before a syncmer
		s.text.Pack(f.bases, 0, origin, end+s.depth-1)
		f.starts = s.rule.AppendStarts(f.starts[:0], f.bases, w.from-origin, end-w.from)
		done, n := len(w.starts), len(w.starts)+len(f.starts)
		w.starts, w.keys, w.endings = slices.Grow(w.starts, len(f.starts))[:n], slices.Grow(w.keys, len(f.starts))[:n], slices.Grow(w.endings, len(f.starts))[:n]
		starts, keys, endings := w.starts[done:n], w.keys[done:n], w.endings[done:n]
		for i := range starts {
			at := f.starts[len(starts)-1-i]
			starts[i], keys[i], endings[i] = origin+at, s.table.keyOf(packed.From(f.bases, 2*at)), packed.Before(f.bases, 2*(at+s.depth))
		}
	}
}
