package kmers

import (
	"context"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/sys/mem"
)

const (
	pageShift = 6
	pageSize  = 1 << pageShift
	// slabPages are allocated together, so that growing copies nothing.
	slabPages = 1 << 10
)

// A page holds, for each of some positions, by how much the count there exceeds the one before.
type page [pageSize]int32

// A Tally sums over many queries how many of their windows each genome has. It is
// safe for concurrent use.
//
// Reads repeat each other's windows, so each window is only counted at one root.
// The roots are then searched for like any query, once for all reads, and each
// window weighs as much as its count.
type Tally struct {
	threads   int
	newWalker func() *Walker

	mu      sync.Mutex
	sums    *Sums
	pages   map[int]int32 // the number of each page in use, by its first position over pageSize
	slabs   []*[slabPages]page
	counted int // the stretches added to the pages, which must stay few enough for an int32
}

// NewTally returns an empty tally, which settles on so many threads with walkers of its own.
func NewTally(genomes, threads int, newWalker func() *Walker) *Tally {
	return &Tally{threads: threads, newWalker: newWalker, sums: NewSums(genomes), pages: map[int]int32{}}
}

// Add counts the windows of a batch, given its maximal exact matches.
func (t *Tally) Add(ctx context.Context, w *Walker, mems *search.Results) (err error) {
	w.roots = w.roots[:0]
	for record := range mems.Ends {
		covered := 0
		for _, m := range mems.Of(record) {
			r := w.runOf(m, &covered)
			if w.alone, err = w.copies.AppendRoots(w.alone[:0], w.Searcher.Parts[r.part].Copies, r.stretch(r.from, r.to), w.k); err != nil {
				return err
			}
			for _, root := range w.alone {
				w.roots = append(w.roots, copies.Stretch{Pos: w.Store.PartStart(r.part) + root.Pos, Len: root.Len})
			}
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, root := range w.roots {
		if len(t.pages) >= w.Limits.Pages || t.counted == 1<<31-1 {
			if err := t.settle(ctx); err != nil {
				return err
			}
		}
		t.page(root.Pos)[root.Pos%pageSize]++
		t.page(root.Pos + root.Len)[(root.Pos+root.Len)%pageSize]--
		t.counted++
	}
	return nil
}

// AddOne counts one window for each of some genomes.
func (t *Tally) AddOne(genomes []int32) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, genome := range genomes {
		t.sums.Add(genome, 1)
	}
}

// Sums returns each genome's sum. It is called when all queries have been added.
func (t *Tally) Sums(ctx context.Context) (*Sums, error) { return t.sums, t.settle(ctx) }

func (t *Tally) page(pos int) *page {
	number, used := t.pages[pos>>pageShift]
	if !used {
		if number = int32(len(t.pages)); int(number) == len(t.slabs)*slabPages {
			t.slabs = append(t.slabs, new([slabPages]page))
		}
		t.pages[pos>>pageShift] = number
	}
	return &t.slabs[number/slabPages][number%slabPages]
}

// A count says how often each of the windows at the positions [from, to) was added.
type count struct{ from, to, times int }

// jobWindows is how many windows are searched for together.
const jobWindows = 1 << 15

// settle moves what is in the pages into the sums.
func (t *Tally) settle(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	jobs := make(chan []count)
	var adding sync.Mutex
	for range min(t.threads, len(t.pages)) {
		group.Go(func() error {
			return mem.Guard(func() error {
				w, sums := t.newWalker(), NewSums(len(t.sums.Of))
				if err := w.weighAll(ctx, jobs, sums); err != nil {
					return err
				}
				adding.Lock()
				defer adding.Unlock()
				for _, genome := range sums.Genomes {
					t.sums.Add(genome, sums.Of[genome])
				}
				return nil
			})
		})
	}
	t.drain(func(job []count) {
		select {
		case jobs <- job:
		case <-ctx.Done():
		}
	})
	close(jobs)
	return group.Wait()
}

// drain empties the pages, and passes on the counts that are not 0 in order.
func (t *Tally) drain(send func([]count)) {
	var job []count
	open, windows := count{}, 0
	for _, key := range slices.Sorted(maps.Keys(t.pages)) {
		p := t.page(key << pageShift)
		for i, step := range p {
			if step == 0 {
				continue
			}
			for pos := key<<pageShift + i; open.from < pos; open.from = open.to {
				if open.to = pos; open.times == 0 {
					continue
				}
				open.to = min(pos, open.from+jobWindows-windows)
				if job, windows = append(job, open), windows+open.to-open.from; windows == jobWindows {
					send(job)
					job, windows = nil, 0
				}
			}
			open.times += int(step)
		}
		*p = page{}
	}
	if len(job) > 0 {
		send(job)
	}
	clear(t.pages)
	t.counted = 0
}

// weighAll adds to sums the counts of the windows that each genome has.
func (w *Walker) weighAll(ctx context.Context, jobs <-chan []count, sums *Sums) error {
	var b seq.Batch
	var seeds search.Results
	for job := range jobs {
		if err := w.Spend(ctx, jobWindows); err != nil {
			return err
		}
		w.spell(&b, job)
		if err := w.Searcher.Seeds(ctx, &b, w.k, &seeds); err != nil {
			return err
		}
		err := w.eachBlock(ctx, seeds.Matches, func(from, to int) error {
			before := w.weights[from:]
			for i, genome := range w.sets.genomes {
				weight := 0
				w.sets.row(i).eachRun(0, to-from, func(from, to int) { weight += before[to] - before[from] })
				sums.Add(genome, weight)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// spell makes b one record, with a segment for each stretch of counts that touch.
// It leaves in w.weights the sum of the counts before each of its windows.
func (w *Walker) spell(b *seq.Batch, counts []count) {
	b.Reset(w.Store.Alphabet())
	w.weights = append(w.weights[:0], 0)
	weigh := func(windows, times int) {
		for range windows {
			w.weights = append(w.weights, w.weights[len(w.weights)-1]+times)
		}
	}
	for len(counts) > 0 {
		from, to := counts[0].from, counts[0].from
		for ; len(counts) > 0 && counts[0].from == to; counts = counts[1:] {
			to = counts[0].to
			weigh(to-counts[0].from, counts[0].times)
		}
		weigh(w.k-1, 0)
		n := to - from + w.k - 1
		size := packed.Size((b.Symbols + n) << b.Alphabet.Shift())
		b.Packed = slices.Grow(b.Packed, size-len(b.Packed))[:size]
		part, pos := w.Store.PartAt(from)
		w.Searcher.Parts[part].Pack(b.Packed, b.Symbols, pos, pos+n)
		b.Segments = append(b.Segments, seq.Segment{Start: b.Symbols, Offset: b.Symbols, Len: n})
		b.Symbols += n
	}
	b.Records = append(b.Records, seq.Record{Length: b.Symbols, Segments: seq.Span{To: len(b.Segments)}})
}
