package search

import (
	"context"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Source is the store of a searcher's parts.
type Source interface {
	Routes() []*store.Route
	// Visit is called before each search of one part, if there are routes. It may warm that
	// part, and so returns the view of all parts to use from then on.
	Visit(ctx context.Context, part, symbols int) ([]*part.Part, error)
	WantCopies()
}

// FewestRouted is how many parts make a route worth asking. Asking costs about as much as
// searching three parts that have no match.
const FewestRouted = 4

// routable reports whether a route would be used for matches of a length, if there were one.
// Such searches must not depend on the parts that cannot match, or on where a task starts.
func (s *Searcher) routable(b *seq.Batch, minLen int) bool {
	return len(s.Parts) >= s.sizes.routedParts && minLen >= s.sizes.routedLength && b.Alphabet == seq.DNA
}

// useRoutes lets the next runs skip what the routes rule out, and reports whether there are any.
func (s *Searcher) useRoutes(b *seq.Batch) bool {
	if s.options.Source == nil || len(s.options.Source.Routes()) == 0 {
		return false
	}
	if s.guide == nil {
		s.guide = newGuide(s.options.Source.Routes(), len(s.Parts), s.sizes)
	}
	if len(s.guide.routes) > 0 {
		s.guided = b
	}
	return s.guided != nil
}

// runRouted is like run, but gives each part only the tasks that the routes do not rule out.
func (s *Searcher) runRouted(ctx context.Context) error {
	g := s.guide
	g.long, g.short = g.long[:0], g.short[:0]
	for _, t := range s.tasks {
		if t.minLen >= s.sizes.routedLength {
			g.long = append(g.long, t)
		} else {
			g.short = append(g.short, t)
		}
	}
	if err := mem.Guard(func() error { return g.trace(ctx, s.query, s.symbols, s.guided.Segments) }); err != nil {
		return err
	}
	g.settled = slices.Grow(g.settled[:0], len(g.long))[:len(g.long)]
	clear(g.settled)
	base := 0
	for number := range s.Parts {
		tasks := s.tasks
		if g.led[number] {
			tasks = g.tasksOf(number, s.symbols)
		}
		if len(tasks) > 0 {
			if err := s.runPart(ctx, number, base, tasks); err != nil {
				return err
			}
		}
		if s.first && len(tasks) > 0 && g.led[number] && len(g.short) == 0 {
			for _, f := range s.engines[0].found {
				g.settled[g.origins[f.task]] = true
			}
		}
		base += s.Parts[number].Len()
	}
	return nil
}

// tasksOf cuts the long tasks down to the stretches that a part may have, and adds the short ones.
func (g *guide) tasksOf(part, symbols int) []task {
	g.tasks, g.origins = g.tasks[:0], g.origins[:0]
	for _, x := range g.stretchesOf(2 * part) {
		g.addTasks(x.span, g.tasksIn[x.segment][0])
	}
	for _, x := range slices.Backward(g.stretchesOf(2*part + 1)) {
		g.addTasks(span{2*symbols - x.end, 2*symbols - x.start}, g.tasksIn[x.segment][1])
	}
	switch {
	case len(g.tasks) == 0:
		return g.short
	case len(g.short) == 0:
		return g.tasks
	}
	g.tasks = append(g.tasks, g.short...)
	slices.SortFunc(g.tasks, byStart)
	return g.tasks
}

// addTasks adds the long tasks whose numbers are in among, each cut down to the stretch x.
func (g *guide) addTasks(x, among span) {
	first := among.start
	if n := among.end - first; n > 1 {
		first += sort.Search(n, func(i int) bool { return g.long[among.start+i].to > x.start })
	}
	for i := first; i < among.end && g.long[i].from < x.end; i++ {
		t := g.long[i]
		t.from, t.limit = max(t.from, x.start), min(t.limit, x.end)
		if t.to = min(t.to, t.limit-t.minLen+1); t.from < t.to && !g.settled[i] {
			g.tasks, g.origins = append(g.tasks, t), append(g.origins, i)
		}
	}
}

// firstScanned moves each match to the root of its tree of copies. Which occurrence a task finds
// depends on where it starts, and the root does not.
func (s *Searcher) firstScanned(matches []Match) error {
	s.bases = append(s.bases[:0], 0)
	for _, p := range s.Parts {
		s.bases = append(s.bases, s.bases[len(s.bases)-1]+p.Len())
	}
	return mem.Guard(func() (err error) {
		for i := 0; i < len(matches) && err == nil; i++ {
			m := &matches[i]
			number := sort.SearchInts(s.bases, m.Pos+1) - 1
			if table := s.Parts[number].Copies; table != nil && m.End-m.Start >= table.Depth() {
				m.Pos, err = table.Root(m.Pos-s.bases[number], m.End-m.Start)
				m.Pos += s.bases[number]
			}
		}
		return err
	})
}
