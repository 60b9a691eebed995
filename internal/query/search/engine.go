package search

import (
	"context"

	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/filter"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/sarray"
)

// A task asks for the longest match from each start in [from, to), if it has at
// least minLen symbols and is not inside the one before. Matches end by limit.
type task struct {
	from, to, limit, minLen int
	cover                   span // the match on the other strand in which from lies, if any
	end                     int  // the segment's end if limit was set short of it, and else 0
}

type found struct{ task, start, end, position int }

// lanes is how many tasks are under way at once.
const lanes = 256

// An engine runs tasks in lanes, against one part.
//
// One step of a search is a chain of cache misses. So no lane takes a step on
// its own: it queues for the filter, the array or the text, and each of those
// serves its whole queue at once, with the misses overlapped. What a lane does
// with each answer is in lane.go.
type engine struct {
	text    *rlz.Text
	array   *sarray.Array
	filter  *filter.Filter
	rule    syncmer.Rule // of a sparse part
	shift   uint
	key     int // the symbols that settle a key of the array
	keyBits int
	query   []byte
	found   []found
	first   bool // a task stops as soon as minLen symbols match
	far     far
	work    int // comparisons, and the words that they read

	lanes [lanes]lane
	idle  queue

	screens   screens
	chart     chart
	siftings  [lanes]sifting
	probing   queue
	probes    [lanes]sarray.Probe
	comparing queue

	seeker    rlz.Seeker
	hints     [2 * lanes]int
	positions [lanes]int
}

// A queue is a list of lanes. A lane is in at most one, so it cannot overflow.
type queue struct {
	ids [lanes]uint8
	n   int
}

func (q *queue) push(id uint8) {
	q.ids[uint8(q.n)] = id
	q.n++
}

// take empties the queue. Its lanes may queue again, each once, as they are read.
func (q *queue) take() []uint8 {
	ids := q.ids[:q.n]
	q.n = 0
	return ids
}

// run does the tasks first, first+stride, and so on. The query's forward strand
// is symbols long.
func (e *engine) run(ctx context.Context, p *part.Part, query []byte, symbols int, tasks []task, first, stride int) error {
	e.text, e.array, e.filter, e.query = p.Text, p.Array, p.Filter, query
	e.shift, e.found = p.Text.Shift(), e.found[:0]
	e.far.reset(p.Text)
	e.key, e.keyBits, e.rule = p.KeySymbols(), p.Array.KeyBits(), syncmer.Rule{}
	serveFilter := e.serveScreens
	if f := p.Syncmers; f != nil {
		// A probe must meet every entry that ends with its syncmer, and has no occurrence to compare from.
		e.rule, e.keyBits, e.far.from, serveFilter = f.Rule, min(e.keyBits, 2*f.Length), max(e.far.from, f.Span()), e.serveSiftings
		if e.chart.filter != f {
			e.chart.reset(f, query, symbols)
		}
	}
	e.idle.n, e.screens.waiting.n, e.screens.done.n, e.probing.n, e.comparing.n = 0, 0, 0, 0, 0
	used := min(lanes, len(tasks))
	for id := range used {
		e.idle.push(uint8(id))
	}
	for next := first; next < len(tasks) || e.idle.n < used; {
		if err := ctx.Err(); err != nil {
			return err
		}
		for ; next < len(tasks) && e.idle.n > 0; next += stride {
			e.idle.n--
			e.begin(e.idle.ids[e.idle.n], next, tasks[next])
		}
		serveFilter()
		e.serveProbes()
		e.serveComparisons()
	}
	return nil
}

func (e *engine) sparse() bool { return e.rule.Length > 0 }

// serveProbes narrows the array for each lane that waits for it.
func (e *engine) serveProbes() {
	ids := e.probing.take()
	e.array.Narrow(e.probes[:len(ids)], e.hints[:])
	for i, id := range ids {
		l := &e.lanes[id]
		if l.lo, l.hi = e.probes[i].Lo, e.probes[i].Hi; l.lo < l.hi {
			e.comparing.push(id)
		} else {
			e.fellShort(l)
		}
	}
}

// serveComparisons takes one step of each lane's binary search among its entries.
func (e *engine) serveComparisons() {
	ids := e.comparing.take()
	positions, again := e.positions[:len(ids)], e.hints[:0]
	for i, id := range ids {
		l := &e.lanes[id]
		positions[i] = e.array.Position((l.lo + l.hi) >> 1)
	}
	for i, cursor := range e.seeker.Seek(e.text, positions) {
		l := &e.lanes[ids[i]]
		shared, less := e.text.MatchThrough(cursor, positions[i], e.query, l.at, min(l.at-l.start, e.far.from))
		e.work += 1 + shared>>5
		if shared == e.far.from && shared < l.at-l.start {
			shared, less = e.far.compare(l.last, positions[i], l.at-l.start)
		}
		if shared == l.at-l.start {
			e.extend(l, cursor, positions[i])
			continue
		}
		if shared > l.best {
			l.best, l.bestLast = shared, positions[i]
		}
		if middle := (l.lo + l.hi) >> 1; less {
			l.lo = middle + 1
		} else {
			l.hi = middle
		}
		if l.lo < l.hi {
			e.comparing.push(l.id)
			again = append(again, (l.lo+l.hi)>>1)
		} else {
			e.fellShort(l)
		}
	}
	e.array.Prefetch(again)
}
