package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/route"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

var errRouteAsIndex = errors.New("this is the route of a folder of indexes, and no index itself; give the folder")

// A Route leads to some of a store's parts.
type Route struct {
	*route.Table
	// Parts has the store's number for each of the table's parts, or -1 if it has no such part.
	Parts []int

	file  *container
	blame func(error) error
	asked atomic.Int64
	warm  atomic.Pointer[route.Table]
}

// bytesPerLookup is how much of a route a lookup brings into memory. After its size divided by
// this many lookups, most of a route would be touched, so [Route.For] turns to the warm view.
const bytesPerLookup = 4 << 10

// For returns the route's table in the view that suits so many more lookups.
func (r *Route) For(lookups int) *route.Table {
	if t := r.warm.Load(); t != nil {
		return t
	}
	if r.asked.Add(int64(lookups)) < int64(r.Size()/bytesPerLookup) {
		return r.Table
	}
	section, _ := newTable(r.file.sections.Sections(), r.file.mapped.Warm()).reader(0)(route.TableSection) // it is there
	r.warm.Store(r.In(section))
	return r.warm.Load()
}

// Blame names the route's file in an error of its table.
func (r *Route) Blame(err error) error { return r.blame(routeDamage(err)) }

func routeDamage(err error) error {
	return fmt.Errorf("%w: section %s: %w", format.ErrCorrupt, route.TableSection, err)
}

// routing is all that a store knows of routes.
type routing struct {
	file   *container // the folder's route, if it could be read
	failed error      // or why not
	routes []*Route   // the folder's first
	routed int        // parts
	stale  []*file    // those that the folder's route should lead to, and does not
}

// Routes returns the routes, of which at most one leads to any part.
func (s *Store) Routes() []*Route { return s.routing.routes }

// RouteWarning says which shards the folder's route fails to serve, and what to do. It is empty if
// there are none, or no route.
func (s *Store) RouteWarning() string {
	r := &s.routing
	switch {
	case r.failed != nil:
		return fmt.Sprintf("the route is passed over, so each shard is searched in turn: %v", r.failed)
	case len(r.stale) == 0:
		return ""
	}
	which := filepath.Base(r.stale[0].name) + " is"
	if len(r.stale) > 1 {
		which = fmt.Sprintf("%s and %d more shards are", filepath.Base(r.stale[0].name), len(r.stale)-1)
	}
	return fmt.Sprintf("%s not in the route, and so searched in turn; %s", which, s.routeRemedy())
}

func (s *Store) routeRemedy() string { return "renew it with: sxbuild route " + shellWord(s.name) }

// blameRoute is [blame] for the folder's route, whose errors would else speak of an index.
func (s *Store) blameRoute(err error) error {
	err = faultAsDamage(scratch.Cause(err))
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return fmt.Errorf("%s: %w; %s", filepath.Join(s.name, route.FileName), err, s.routeRemedy())
}

// openRoute returns the route inside a file, or nil.
func (f *file) openRoute(t *table) (r *route.Table, err error) {
	if !t.has(route.TableSection) {
		return nil, nil
	}
	section, _ := t.reader(0)(route.TableSection) // it is there
	if err := mem.Guard(func() (err error) { r, err = route.Open(section, f.Parts, f.Bases); return err }); err != nil {
		return nil, routeDamage(err)
	}
	return r, nil
}

// openFolderRoute passes over a route that it cannot read. The search is then only slower.
func (s *Store) openFolderRoute() {
	c := &container{name: filepath.Join(s.name, route.FileName)}
	err := c.open(false)
	if err == nil {
		err = mem.Guard(func() error { return s.readFolderRoute(c) })
	}
	if err == nil {
		s.routing.file = c
		return
	}
	if _ = c.close(); !errors.Is(err, fs.ErrNotExist) { // the first error says more
		s.routing.failed = s.blameRoute(err)
	}
}

func (s *Store) readFolderRoute(c *container) error {
	t := newTable(c.sections.Sections(), c.mapped.Cold())
	list, err := t.reader(0)(route.ShardsSection)
	if err != nil {
		return err
	}
	section, err := t.reader(0)(route.TableSection)
	if err != nil {
		return err
	}
	if err := t.allKnown(); err != nil {
		return err
	}
	shards, parts, err := route.ParseShards(list)
	if err != nil {
		return routeDamage(err)
	}
	table, err := route.Open(section, parts, route.Stamp(list))
	if err != nil {
		return routeDamage(err)
	}

	waiting := map[route.Shard][]*file{} // two files may be alike
	for _, f := range s.files {
		waiting[f.shard()] = append(waiting[f.shard()], f)
	}
	numbers := make([]int, 0, parts)
	for _, shard := range shards {
		alike := waiting[shard]
		for i := range shard.Parts {
			if numbers = append(numbers, -1); len(alike) > 0 {
				numbers[len(numbers)-1] = alike[0].firstPart + i
			}
		}
		waiting[shard] = alike[min(1, len(alike)):]
	}
	s.routing.routes = []*Route{{Table: table, Parts: numbers, file: c, blame: s.blameRoute}}
	return nil
}

func (f *file) shard() route.Shard { return route.Shard{Identity: f.identity, Parts: len(f.parts)} }

// routable reports whether a file has the copies, by which a route is made and a routed search
// picks its occurrences.
func (f *file) routable() bool {
	return !slices.ContainsFunc(f.parts, func(p *part.Part) bool { return p.Copies == nil })
}

// planRoutes adds the own route of each file that the folder's route does not lead to.
func (s *Store) planRoutes() {
	r, led := &s.routing, make([]bool, len(s.parts))
	if r.file != nil {
		for _, number := range r.routes[0].Parts {
			if number >= 0 {
				led[number] = true
				r.routed++
			}
		}
	}
	for _, f := range s.files {
		if led[f.firstPart] || !f.routable() {
			continue
		}
		if r.file != nil {
			r.stale = append(r.stale, f)
		}
		if f.route != nil {
			numbers := make([]int, len(f.parts))
			for i := range numbers {
				numbers[i] = f.firstPart + i
			}
			r.routes, r.routed = append(r.routes, &Route{Table: f.route, Parts: numbers, file: &f.container, blame: f.blame}), r.routed+len(numbers)
		}
	}
}

func (s *Store) verifyFolderRoute(ctx context.Context) error {
	r := &s.routing
	if r.file == nil {
		return r.failed
	}
	if err := r.file.verify(ctx); err != nil {
		return s.blameRoute(err)
	}
	return nil
}

func (s *Store) checkFolderRoute(ctx context.Context) error {
	if err := s.verifyFolderRoute(ctx); err != nil || s.routing.file == nil {
		return err
	}
	r := s.routing.routes[0]
	for number, own := range r.Parts {
		if own < 0 {
			continue
		}
		f := s.partFile[own]
		if err := f.checkRoute(ctx, r.Table, number, own-f.firstPart); err != nil {
			return s.blameRoute(err)
		}
		f.mapped.Release()
	}
	return nil
}

// checkRoute verifies that t leads all syncmers of f.parts[own] to that part, which t knows by number.
func (f *file) checkRoute(ctx context.Context, t *route.Table, number, own int) error {
	first := 0
	for _, p := range f.parts[:own] {
		first += p.Len()
	}
	text := rlz.SyncmerReader{Text: f.parts[own].Text, Rule: t.Rule}
	err := mem.Guard(func() error {
		for from, to := range route.NewStretches(f.parts[own], t.Length) {
			for from < to {
				_, _, end := f.SegmentAt(first + from)
				end = min(max(end-first, from+1), to)
				if err := t.Check(ctx, number, &text, from, end); err != nil {
					return err
				}
				from = end
			}
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		return routeDamage(err)
	}
	return err
}

// Shard describes a store of one file for a folder's route, or fails if no route can lead to it.
func (s *Store) Shard() (route.Shard, error) {
	_, err := s.Depth()
	return s.files[0].shard(), err
}

// VerifyTexts is [Store.Verify] for what a route is made from. A route of damaged text would
// hide matches once the shard was copied again.
func (s *Store) VerifyTexts(ctx context.Context) error {
	return s.eachFile(ctx, func(f *file, ctx context.Context) error {
		for _, section := range f.sections.Sections() {
			if section.Name == part.TextSection || section.Name == part.CopiesSection {
				if err := f.sections.Verify(ctx, section); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
