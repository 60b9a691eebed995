package search

import "math/bits"

// In a sparse part a lane holds only long matches, those that have a syncmer. The array has
// every extension of such a match. It also has every opening, which ends with a syncmer and
// has no other. So a lane that holds nothing goes to the next syncmer that the filter lets
// pass, and probes at its end.
//
// A search thus finds all long matches. Any match of at least the rule's span is long.

// mostSifted is how many starts of a window are looked at before it passes.
const mostSifted = 128

// A sifting looks for the first window of which the part may have all syncmers.
type sifting struct {
	window int
	at     int // the next start to look at
	first  int // the start of the window's first syncmer, or unseen or held
}

const (
	unseen = -1
	held   = -2 // the first syncmer is in the lane's match
)

// sift queues a lane for the chart.
func (e *engine) sift(l *lane) {
	s := sifting{l.start, l.start, unseen}
	if l.end > l.start {
		s = sifting{l.window(), l.end + 1 - e.rule.Length, held}
	}
	e.siftings[l.id] = s
	e.screens.waiting.push(l.id)
}

// serveSiftings takes each lane that waits for the chart through a few blocks.
func (e *engine) serveSiftings() {
	all := &e.screens
	for round := 0; round < filterRounds && all.waiting.n > 0; round++ {
		for _, id := range all.waiting.ids[:all.waiting.n] {
			if at := e.siftings[id].at; at+e.rule.Length <= e.lanes[id].limit {
				e.chart.want(at)
			}
		}
		e.chart.draw()
		for _, id := range all.waiting.take() {
			if e.advance(&e.lanes[id], &e.siftings[id]) {
				all.done.push(id)
			} else {
				all.waiting.push(id)
			}
		}
	}
	for _, id := range all.done.take() {
		e.sifted(&e.lanes[id], e.siftings[id])
	}
}

// advance reads on in the chart. It returns true if a window has passed or none is left,
// and false if it needs a block that is not drawn yet.
func (e *engine) advance(l *lane, s *sifting) bool {
	last := l.limit - e.rule.Length
	for s.at <= last && (s.window < l.to || s.first == held) {
		syncmers, absent, n := e.chart.from(s.at)
		if n == 0 {
			return false
		}
		n = min(n, last+1-s.at)
		if s.first == unseen {
			present := (syncmers &^ absent) & lowBits(n)
			if before := absent & (present&-present - 1) & lowBits(n); before != 0 {
				s.window = s.at + bits.Len64(before)
			}
			if present == 0 {
				s.at += n
				continue
			}
			s.first = s.at + bits.TrailingZeros64(present)
		}
		// An absent syncmer rules out every window that holds it.
		left := min(s.window+l.minLen-e.rule.Length, max(s.first, l.end)+mostSifted) + 1 - s.at
		from := max(s.window-s.at, 0)
		if absent &= lowBits(max(min(left, n), 0)) &^ lowBits(from); absent != 0 {
			s.at += bits.Len64(absent)
			s.window, s.first = s.at, unseen
		} else if s.at += n; left <= n {
			return true
		}
	}
	return true
}

// lowBits returns a mask of n bits, n <= 64.
func lowBits(n int) uint64 { return 1<<uint(n) - 1 }

// sifted goes on with the window that passed.
func (e *engine) sifted(l *lane, s sifting) {
	if s.first == held {
		e.probe(l, l.end+1, false)
		return
	}
	e.report(l)
	if l.start, l.end = s.window, s.window; s.first == unseen || l.start >= l.to {
		e.idle.push(l.id)
		return
	}
	e.probe(l, s.first+e.rule.Length, true)
}

// fellShortSparse goes on with the longest suffix of a probe that occurs, if that holds a syncmer.
// Otherwise no match that counts starts at or before the probe's last syncmer.
func (e *engine) fellShortSparse(l *lane) {
	e.report(l)
	syncmer := l.at - e.rule.Length
	if !l.seeking {
		from := max(syncmer+1-e.rule.Gap(), l.start)
		syncmer = from + bits.Len64(e.rule.Starts(e.query, from, syncmer+1-from)) - 1
	}
	switch start := l.at - l.best; {
	case start > syncmer:
		e.restart(l, max(syncmer, l.start)+1)
	case start >= l.to:
		e.idle.push(l.id)
	default:
		l.start = start
		e.extend(l, e.text.Seek(l.bestLast), l.bestLast)
	}
}
