package construct

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/store/route"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// RouteOptions change how a route is made. Each is as in [Options], and the route depends on none.
type RouteOptions struct {
	Threads int
	Memory  int
	TempDir string // by default the folder itself
	Warn    func(message string)
	// Progress is told of the bytes of the shards.
	Progress func(n int64, done bool)
}

// A RouteSummary describes a new route.
type RouteSummary struct {
	Path   string
	Shards int
	Parts  int
	Bases  int
	Bytes  int64 // the route's size
}

// Route writes the file sx.route into a folder of indexes of DNA. With it, searches of the folder
// for 31 bases or more skip the parts that cannot match. Route reads only the sequence that is new
// in each shard, and replaces an earlier route whole or not at all.
func Route(ctx context.Context, folder string, o RouteOptions) (RouteSummary, error) {
	if info, err := os.Stat(folder); err != nil {
		return RouteSummary{}, fmt.Errorf("%s: %w", folder, scratch.Cause(err))
	} else if !info.IsDir() {
		return RouteSummary{}, fmt.Errorf("%s: a route is for a folder of indexes; an index of several parts has its own inside", folder)
	}
	paths, err := store.List(folder)
	if err != nil {
		return RouteSummary{}, err
	}
	out := filepath.Join(folder, route.FileName)
	p, err := newPlan(out, nil, Options{Threads: o.Threads, Memory: o.Memory, TempDir: o.TempDir, Warn: o.Warn, Progress: o.Progress})
	if err != nil {
		return RouteSummary{}, err
	}
	if least := baseMemory + shardMemory + 2*route.LeastMemory; p.Memory > 0 && p.Memory < least {
		return RouteSummary{}, &MemoryError{Least: least}
	}
	r := &router{plan: p, summary: RouteSummary{Path: out}}
	if err := r.run(ctx, paths); err != nil {
		return RouteSummary{}, p.explain(ctx, err)
	}
	return r.summary, nil
}

// shardMemory allows for the pages of a shard that one thread has mapped.
const shardMemory = 16 << 20

// routeMemory is what a route's builder may use.
func (p *plan) routeMemory() int {
	if p.Memory == 0 {
		return math.MaxInt
	}
	return max(p.Memory-p.ownMemory()-baseMemory-shardMemory, route.LeastMemory)
}

// A router is one run of Route.
type router struct {
	*plan
	builder *route.Builder
	shards  []route.Shard
	summary RouteSummary
}

func (r *router) run(ctx context.Context, paths []string) error {
	if err := removeIfNoContainer(r.out); err != nil {
		return err
	}
	file, err := format.Create(ctx, r.out)
	if err != nil {
		return err
	}
	defer file.Discard()
	if r.builder, err = route.NewBuilder(syncmer.Usual(), r.newScratch); err != nil {
		return err
	}
	defer r.builder.Free()
	if err := r.readAll(ctx, paths); err != nil {
		return err
	}
	if len(r.shards) == 0 {
		return fmt.Errorf("%s: a route can lead to none of its indexes", filepath.Dir(r.out))
	}
	r.Progress(0, true)
	list := route.AppendShards(nil, r.shards)
	if err := file.Add(format.Label{Name: route.ShardsSection}, func(w io.Writer) error { _, err := w.Write(list); return err }); err != nil {
		return err
	}
	if err := file.Add(format.Label{Name: route.TableSection}, func(w io.Writer) error {
		return r.builder.Write(ctx, w, r.summary.Parts, route.Stamp(list), r.Threads, r.routeMemory())
	}); err != nil {
		return err
	}
	r.summary.Shards = len(r.shards)
	r.summary.Bytes, err = file.Commit()
	return err
}

// removeIfNoContainer removes an old route that is too damaged to be known by its first bytes,
// since [format.Create] would refuse to replace it.
func removeIfNoContainer(path string) error {
	old := source{Input: Input{Path: path}}
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return nil //nolint:nilerr // Creating the file says what is wrong.
	}
	if whole, err := old.startsAsIndex(); err != nil || whole {
		return err
	}
	return os.Remove(path)
}

// A shard is open, and knows the number of its first part.
type shard struct {
	*store.Store
	first int
	bytes int64
}

// readAll opens the shards in order, and hands each to a thread.
func (r *router) readAll(ctx context.Context, paths []string) error {
	threads := max(min(r.Threads, r.routeMemory()/(shardMemory+route.LeastMemory)), 1)
	group, ctx := errgroup.WithContext(ctx)
	opened := make(chan shard)
	for range threads {
		group.Go(func() error {
			feeder, err := r.builder.NewFeeder(r.routeMemory()/threads - shardMemory)
			if err != nil {
				return err
			}
			for s := range opened {
				if err = errors.Join(s.feed(ctx, feeder), s.Close()); err != nil {
					break
				}
				r.Progress(s.bytes, false)
			}
			return cmp.Or(err, feeder.Close())
		})
	}
	group.Go(func() error {
		defer close(opened)
		for _, path := range paths {
			s, err := r.open(path)
			if errors.Is(err, store.ErrNoCopies) {
				r.Warn(fmt.Sprintf("a shard is left out of the route, and will be searched in turn: %v", err))
				continue
			} else if err != nil {
				return err
			}
			select {
			case opened <- s:
			case <-ctx.Done():
				return cmp.Or(ctx.Err(), s.Close())
			}
		}
		return nil
	})
	return group.Wait()
}

func (r *router) open(path string) (s shard, err error) {
	handle, err := os.Open(path)
	if err != nil {
		return s, fmt.Errorf("%s: %w", path, scratch.Cause(err))
	}
	if s.Store, err = store.OpenFile(handle, path); err != nil {
		return s, err
	}
	listed, err := s.Shard()
	if s.Alphabet() != seq.DNA {
		err = fmt.Errorf("%s: a route is for DNA, and its alphabet is %v", path, s.Alphabet())
	}
	if err != nil {
		closeInput(s)
		return s, err
	}
	s.first, s.bytes, r.shards = r.summary.Parts, int64(s.Info().Bytes), append(r.shards, listed)
	r.summary.Parts, r.summary.Bases = r.summary.Parts+listed.Parts, r.summary.Bases+s.Len()
	return s, nil
}

// feed gives a feeder the new sequence of all parts.
func (s shard) feed(ctx context.Context, feeder *route.Feeder) error {
	if err := s.VerifyTexts(ctx); err != nil {
		return err
	}
	return s.Diagnose(mem.Guard(func() error {
		const pageSymbols = 16 << 10 // what a stretch may cost in mapped pages, however short it is
		held := 0
		for i, p := range s.Parts() {
			for from, to := range route.NewStretches(p, syncmer.Usual().Length) {
				if err := feeder.Add(ctx, s.first+i, p.Text, from, to); err != nil {
					return err
				}
				if held += to - from + pageSymbols; held >= releaseSymbols {
					s.Release()
					held = 0
				}
			}
		}
		return nil
	}))
}
