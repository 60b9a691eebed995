package search

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/store/route"
)

// markedAtOnce is how many starts have their syncmers found together.
const markedAtOnce = 4096

// A guide asks the routes which stretches of a query each part may have.
//
// A match has all its syncmers in its part, on one strand. So it lies within the reach of a run
// of the query's syncmers that all lead there: from just after the start of the syncmer before
// the run, to just before the end of the one after it. That stays true if some syncmers are left
// out, so long as each match holds one of the rest.
//
// A track is one strand of one part: twice the part's number, plus 1 for the reverse strand.
type guide struct {
	routes []*store.Route
	led    []bool // for each part, whether one of the routes covers it

	long, short []task    // the tasks whose minLen is long enough for the routes, and the rest
	settled     []bool    // for each long task, whether it has had the one match that is wanted
	tasksIn     [][2]span // for each segment and strand, the numbers of its long tasks
	tasks       []task    // of one part
	origins     []int     // the long task that each of those came from

	minLen    int
	marks     [markedAtOnce/64 + 1]uint64
	syncmers  []uint64
	reaches   []reach
	hits      []route.Hit
	trails    []trail // for each track
	offset    int     // is added to each trail's next, and grows with each trace, so that old trails need no clearing
	stretches []stretch
	sorted    []stretch
	firsts    []int // where each track's stretches start in sorted, and then the end
}

// A reach is a listed syncmer's start, and the stretch around it that holds no other listed one.
type reach struct {
	span
	at, segment int
}

// A trail is the latest run of syncmers that lead to a track.
type trail struct {
	start   int
	next    int // the run goes on if the next syncmer's reach starts here, counted with the guide's offset
	stretch int // the number of the run's stretch plus 1, or 0 while the run is too short for a match
}

type stretch struct {
	span
	track, segment int32
}

func newGuide(routes []*store.Route, parts int, sizes sizes) *guide {
	g := &guide{led: make([]bool, parts), trails: make([]trail, 2*parts), firsts: make([]int, 2*parts+1), offset: 1}
	for _, r := range routes {
		present := slices.DeleteFunc(slices.Clone(r.Parts), func(number int) bool { return number < 0 })
		if len(present) >= sizes.routedParts && r.Span() <= sizes.routedLength {
			g.routes = append(g.routes, r)
			for _, number := range present {
				g.led[number] = true
			}
		}
	}
	return g
}

// trace finds the stretches of all tracks, in the segments that have long tasks.
func (g *guide) trace(ctx context.Context, query []byte, symbols int, segments []seq.Segment) error {
	defer func() { g.offset += symbols + 1 }()
	g.stretches, g.minLen = g.stretches[:0], math.MaxInt
	for _, t := range g.long {
		g.minLen = min(g.minLen, t.minLen)
	}
	g.tasksIn = g.tasksIn[:0]
	forward, other := span{}, span{len(g.long), len(g.long)}
	for _, segment := range segments {
		end := segment.Start + segment.Len
		for forward.start = forward.end; forward.end < len(g.long) && g.long[forward.end].from < end; {
			forward.end++
		}
		for other.end = other.start; other.start > 0 && g.long[other.start-1].from >= 2*symbols-end; {
			other.start--
		}
		g.tasksIn = append(g.tasksIn, [2]span{forward, other})
	}
	for _, r := range g.routes {
		g.syncmers, g.reaches = g.syncmers[:0], g.reaches[:0]
		for i, in := range g.tasksIn {
			if in[0].start < in[0].end || in[1].start < in[1].end {
				if err := g.read(ctx, r, query, i, g.needed(in, symbols, spanOf(segments[i]))); err != nil {
					return err
				}
			}
		}
		if err := g.ask(r); err != nil {
			return err
		}
	}
	g.sort()
	return nil
}

// needed returns the stretch of a segment in which its tasks may find matches.
func (g *guide) needed(in [2]span, symbols int, segment span) span {
	x := span{segment.end, segment.start}
	if some := g.long[in[0].start:in[0].end]; len(some) > 0 {
		x = span{some[0].from, some[len(some)-1].limit}
	}
	if some := g.long[in[1].start:in[1].end]; len(some) > 0 {
		x = span{min(x.start, 2*symbols-some[len(some)-1].limit), max(x.end, 2*symbols-some[0].from)}
	}
	return x
}

// mostApart bounds the bases between the syncmers that are asked for, since each rules out parts.
const mostApart = 32

// read lists the fewest syncmers of a stretch such that each match holds one of them.
// It asks the route whenever the list is full.
func (g *guide) read(ctx context.Context, r *store.Route, query []byte, segment int, x span) error {
	const enough = 256
	apart := min(g.minLen-r.Length, mostApart)
	for from := x.start; from+g.minLen <= x.end; {
		n := min(markedAtOnce, x.end-r.Length+1-from)
		r.Mark(g.marks[:], query, from, n)
		for first, last := from, from+n-1; from+apart <= last && from+g.minLen <= x.end; {
			bit := from - first
			near := (g.marks[bit>>6]>>(bit&63) | g.marks[bit>>6+1]<<1<<(63-bit&63)) & lowBits(apart+1)
			at := from + bits.Len64(near) - 1
			if from > x.start {
				g.reaches[len(g.reaches)-1].end = at + r.Length - 1
			}
			if len(g.reaches) == enough {
				if err := cmp.Or(g.ask(r), ctx.Err()); err != nil {
					return err
				}
			}
			g.syncmers, g.reaches = append(g.syncmers, packed.From(query, 2*at)), append(g.reaches, reach{span{from, x.end}, at, segment})
			from = at + 1
		}
	}
	return nil
}

// ask looks up the syncmers that are listed, and follows their hits.
func (g *guide) ask(r *store.Route) (err error) {
	if g.hits, err = r.For(len(g.syncmers)).AppendHits(g.hits[:0], g.syncmers); err != nil {
		return r.Blame(err)
	}
	for _, h := range g.hits {
		for _, number := range r.Parts[h.From:h.To] {
			if number >= 0 {
				g.follow(2*number+h.Reverse, &g.reaches[h.Syncmer])
			}
		}
	}
	g.syncmers, g.reaches = g.syncmers[:0], g.reaches[:0]
	return nil
}

// follow takes a syncmer that leads to a track. The same one may come twice.
func (g *guide) follow(track int, x *reach) {
	t := &g.trails[track]
	if t.next < g.offset+x.start {
		t.start, t.stretch = x.start, 0
	}
	switch t.next = g.offset + x.at + 1; {
	case t.stretch > 0:
		g.stretches[t.stretch-1].end = x.end
	case x.end-t.start >= g.minLen:
		g.stretches = append(g.stretches, stretch{span{t.start, x.end}, int32(track), int32(x.segment)})
		t.stretch = len(g.stretches)
	}
}

// sort groups the stretches by track, and keeps their order.
func (g *guide) sort() {
	clear(g.firsts)
	for _, x := range g.stretches {
		g.firsts[x.track]++
	}
	for track := 1; track < len(g.firsts); track++ {
		g.firsts[track] += g.firsts[track-1]
	}
	g.sorted = slices.Grow(g.sorted[:0], len(g.stretches))[:len(g.stretches)]
	for _, x := range slices.Backward(g.stretches) {
		g.firsts[x.track]--
		g.sorted[g.firsts[x.track]] = x
	}
}

// stretchesOf returns a track's stretches in order, in the coordinates of the query's forward strand.
func (g *guide) stretchesOf(track int) []stretch { return g.sorted[g.firsts[track]:g.firsts[track+1]] }
