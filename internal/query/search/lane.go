package search

import (
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/sarray"
)

// A lane is a task under way.
//
// All starts before start are settled. If end is after start, the lane holds an
// occurrence of query[start:end], and the text there does not go on as the query
// does. So if query[start:end+1] occurs at all, it is a right-extension, and the
// text ends with it at some entry: that is what makes the array suffice.
type lane struct {
	task
	index      int // of the task
	start, end int
	last       int // the position that faces query[end-1]

	// A probe looks for an entry that ends with query[start:at].
	at             int
	lo, hi         int // the entries still in question
	best, bestLast int // the length of the longest suffix of that string found so far, and its entry's position
	seeking        bool

	// The end of the last match that was reported, in the query and in the text.
	echoEnd, echoLast int
	id                uint8
}

// echoReach is how far after a match the next is looked for on the same diagonal.
const echoReach = 64

func (e *engine) begin(id uint8, index int, t task) {
	l := &e.lanes[id]
	l.task, l.index, l.id, l.echoEnd = t, index, id, -echoReach
	e.restart(l, t.from)
}

// restart goes on from a new start, with no occurrence.
func (e *engine) restart(l *lane, start int) {
	if l.start, l.end = start, start; start >= l.to {
		e.idle.push(l.id)
		return
	}
	e.screen(l)
}

// window returns the first start from which a match of minLen is still in question.
func (l *lane) window() int { return max(l.start, l.end+1-l.minLen) }

// screened goes on with the first window that the filter does not rule out.
func (e *engine) screened(l *lane, window int) {
	if window > l.window() { // the match cannot grow
		e.report(l)
		if l.start = window; window >= l.to {
			e.idle.push(l.id)
			return
		}
		if l.end+1-window < e.key { // a fresh probe gets further than the rest of the held match
			l.end = window
		}
	}
	if l.end > l.start {
		e.probe(l, l.end+1, false)
	} else if !e.echo(l) {
		e.probe(l, min(l.start+e.key, l.limit), true)
	}
}

// echo tries the place at which the text goes on after the last match, which is
// right if a substitution ended that match.
func (e *engine) echo(l *lane) bool {
	gap := l.start - l.echoEnd
	if gap <= 0 || gap >= echoReach || l.echoLast+gap >= e.text.Len() {
		return false
	}
	last := l.echoLast + gap
	n := e.text.MatchAfter(e.text.Seek(last), last, e.query, l.start, e.room(l, l.start))
	if n < e.key {
		return false
	}
	e.parted(l, l.start+n, last+n)
	return true
}

// probe queues a search for query[start:at]. A lane that is seeking holds no
// occurrence: it guesses that the string ends at an entry, as most do.
func (e *engine) probe(l *lane, at int, seeking bool) {
	l.at, l.seeking, l.best = at, seeking, 0
	e.probes[uint8(e.probing.n)] = sarray.Probe{
		Word: packed.Before(e.query, at<<(e.shift&3)),
		Bits: min((at-l.start)<<(e.shift&3), e.keyBits),
	}
	e.probing.push(l.id)
}

// extend follows the text from an occurrence of query[start:at] that ends at last.
func (e *engine) extend(l *lane, c rlz.Cursor, last int) {
	n := e.text.MatchAfter(c, last, e.query, l.at, e.room(l, l.at))
	e.parted(l, l.at+n, last+n)
}

// room returns how far to follow the text from a place in the query.
func (e *engine) room(l *lane, at int) int {
	if e.first {
		return max(min(l.start+max(l.minLen, e.key), l.limit)-at, 0)
	}
	return l.limit - at
}

// parted goes on from the point at which the query and the text part.
func (e *engine) parted(l *lane, end, last int) {
	e.work += (end - l.end) >> 5
	if l.end, l.last = end, last; end < l.limit && (!e.first || end-l.start < l.minLen) {
		e.screen(l)
		return
	}
	e.report(l)
	e.idle.push(l.id)
}

// fellShort goes on after a probe that found no entry with all of query[start:at].
func (e *engine) fellShort(l *lane) {
	if e.sparse() {
		e.fellShortSparse(l)
		return
	}
	if l.seeking { // a shorter guess; a single symbol is at an entry if it occurs at all
		if l.at-1 > l.start {
			e.probe(l, l.at-1, true)
		} else {
			e.restart(l, l.at)
		}
		return
	}
	e.report(l)
	// Entries with other keys were not compared; they share fewer than need symbols.
	need := min(l.at-l.start, e.key)
	start := l.at - max(l.best, need-1)
	switch {
	case l.best >= max(need-1, 1) && start < l.to:
		l.start = start
		e.extend(l, e.text.Seek(l.bestLast), l.bestLast)
	case l.minLen < e.key && start < min(l.at, l.to): // so short a match may count
		l.start, l.end = start, start
		e.probe(l, l.at, false)
	default:
		e.restart(l, start)
	}
}

// report records the lane's match if it is long enough.
func (e *engine) report(l *lane) {
	if n := l.end - l.start; n >= l.minLen {
		e.found = append(e.found, found{l.index, l.start, l.end, l.last + 1 - n})
		l.echoEnd, l.echoLast = l.end, l.last
	}
}
