// Package search finds queries, and their maximal exact matches, in the parts
// of an index.
//
// Only the forward strand is indexed, so a batch and its reverse complement are
// laid end to end and cut into tasks. An [engine] runs hundreds of tasks at once
// against one part. The matches of all strands and parts are then merged, and
// each that lies inside another is dropped.
//
// In a sparse part only the matches that hold a syncmer are found: see sparse.go.
package search

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Match is a stretch of a query and one place where it occurs.
type Match struct {
	Start, End int // in the query's record
	Pos        int // the occurrence's first position, counted over all parts
	Reverse    bool
}

// Results are the matches of a batch, by record and ascending start.
type Results struct {
	Matches []Match
	Ends    []int // where each record's matches end
}

// Of returns the matches of one record.
func (r *Results) Of(record int) []Match {
	if record == 0 {
		return r.Matches[:r.Ends[0]]
	}
	return r.Matches[r.Ends[record-1]:r.Ends[record]]
}

// Options say how to search.
type Options struct {
	Forward bool   // leave out DNA's other strand
	Threads int    // a batch with a long record is shared among so many goroutines
	Source  Source // may be nil
}

// A Searcher is used by one goroutine. It keeps its memory from batch to batch.
type Searcher struct {
	// Parts are taken as one text. Between calls they may be replaced by another
	// view of the same parts, as when the store has been warmed.
	Parts   []*part.Part
	options Options
	sizes   sizes

	query   []byte // the batch's symbols, then their reverse complement
	symbols int    // in the batch
	strands []byte // holds query if there are two
	words   []byte // the query of a lookup
	leaning []int  // for each segment, how much likelier its forward strand is
	covers  []span
	tasks   []task
	cut     []task // the tasks whose match reached a shortened limit; see addUncovered
	first   bool   // each task stops at its first match, which is all that Any needs
	foreign bool   // few records of the last batch matched, so guesses do not pay
	guesser *guesser
	guide   *guide
	guided  *seq.Batch // the loaded batch if the routes are used for it, and else nil
	bases   []int
	engines []*engine
	merger  merger
}

// sizes are the thresholds for cutting up work. Tests lower them.
type sizes struct {
	piece  int // the fewest starts in a task of a long segment
	shared int // the symbols that make a batch worth sharing among threads
	skip   int // the fewest starts that are worth skipping on the other strand
	far    int // the symbols from which a comparison is remembered; at least a key
	covers int // a segment with more covers has them thinned, and its tasks get shorter limits

	routedParts, routedLength int // the fewest parts, and the shortest match, for which a route is used
}

// New returns a searcher of the parts, taken as one text.
func New(parts []*part.Part, o Options) *Searcher {
	return &Searcher{Parts: parts, options: o, sizes: sizes{
		piece: 2048, shared: 1 << 20, skip: 24, far: 512, covers: 16, routedParts: FewestRouted, routedLength: syncmer.Usual().Span(),
	}}
}

// Threads returns how many goroutines may share a large piece of work.
func (s *Searcher) Threads() int { return max(s.options.Threads, 1) }

// MEMs finds the maximal exact matches of at least minLen symbols.
func (s *Searcher) MEMs(ctx context.Context, b *seq.Batch, minLen int, out *Results) error {
	minLen = max(minLen, 1)
	search := s.eachStrand
	switch twoStrands := s.load(b); {
	case s.routable(b, minLen):
		search = s.eachPart
	case twoStrands:
		search = s.bothStrands
	}
	err := search(ctx, b, minLen)
	if err == nil {
		s.merger.byRecord(b, false, out)
	}
	return err
}

// eachPart is eachStrand, but then moves each match to its root, so that the
// outcome is the same with a route or without.
func (s *Searcher) eachPart(ctx context.Context, b *seq.Batch, minLen int) error {
	if s.options.Source != nil {
		s.options.Source.WantCopies()
	}
	if err := s.eachStrand(ctx, b, minLen); err != nil {
		return err
	}
	return s.firstScanned(s.merger.merged)
}

// eachStrand searches each loaded strand in full, whatever the other has matched.
func (s *Searcher) eachStrand(ctx context.Context, b *seq.Batch, minLen int) error {
	s.useRoutes(b)
	for _, segment := range b.Segments {
		s.addPieces(spanOf(segment), spanOf(segment).end, minLen)
	}
	for i := len(b.Segments) - 1; i >= 0 && s.twoStrands(b); i-- {
		other := s.mirror(spanOf(b.Segments[i]))
		s.addPieces(other, other.end, minLen)
	}
	return s.run(ctx)
}

// Work counts the comparisons so far, and the words that they read.
func (s *Searcher) Work() (n int) {
	for _, e := range s.engines {
		n += e.work + e.far.text.Steps
	}
	return n
}

// Find finds one occurrence of each whole record or, with prefix, of its longest
// prefix that occurs. The forward strand wins a tie.
func (s *Searcher) Find(ctx context.Context, b *seq.Batch, prefix bool, out *Results) error {
	bothStrands := s.load(b)
	if !prefix {
		s.useRoutes(b)
	}
	for i := range b.Records {
		if first, ok := firstSegment(b, i, prefix); ok {
			t := task{from: first.Start, to: first.Start + 1, limit: first.Start + first.Len, minLen: first.Len}
			if prefix {
				t.minLen = 1
			}
			s.tasks = append(s.tasks, t)
		}
	}
	if err := s.run(ctx); err != nil {
		return err
	}
	// On the other strand a prefix is a suffix, which only a search for all
	// matches finds. But it need only look for those that beat the forward one.
	forward := s.merger.merged
	for i := len(b.Records) - 1; i >= 0 && bothStrands; i-- {
		first, ok := firstSegment(b, i, prefix)
		if !ok {
			continue
		}
		minLen := 1
		if n := len(forward); n > 0 && forward[n-1].Start == first.Start {
			minLen, forward = forward[n-1].End-first.Start+1, forward[:n-1]
		}
		if !prefix {
			minLen = max(minLen, first.Len)
		}
		other := s.mirror(spanOf(first))
		s.addPieces(other, other.end, minLen)
	}
	if err := s.run(ctx); err != nil {
		return err
	}
	s.merger.byRecord(b, true, out)
	return nil
}

// firstSegment returns the segment with which a record starts, if there is one and,
// unless a prefix will do, it is the whole record.
func firstSegment(b *seq.Batch, record int, prefix bool) (seq.Segment, bool) {
	segments := b.SegmentsOf(record)
	if len(segments) == 0 || segments[0].Offset > 0 {
		return seq.Segment{}, false
	}
	return segments[0], prefix || segments[0].Len == b.Records[record].Length
}

func (s *Searcher) twoStrands(b *seq.Batch) bool {
	return !s.options.Forward && b.Alphabet == seq.DNA && b.Symbols > 0
}

// load starts on a batch, and reports whether it has two strands to search.
func (s *Searcher) load(b *seq.Batch) bool {
	s.query, s.symbols, s.tasks, s.guided = b.Packed, b.Symbols, s.tasks[:0], nil
	s.merger.pending = s.merger.pending[:0]
	s.merger.merged, s.merger.keepAll, s.cut, s.first = s.merger.merged[:0], false, s.cut[:0], false
	for _, e := range s.engines {
		e.chart.filter = nil
	}
	if !s.twoStrands(b) {
		return false
	}
	n := b.Symbols << b.Alphabet.Shift()
	if size := packed.Size(2 * n); size > len(s.strands) {
		s.strands = make([]byte, size+size/8)
	}
	copy(s.strands, b.Packed[:packed.Size(n)])
	packed.CopyMirrored(s.strands, n, b.Packed, n, n)
	s.query = s.strands
	return true
}

// addPieces adds the tasks for some starts, with matches that end by limit. Many
// starts are cut into pieces, which gives a long segment the overlapping cache
// misses that many short ones have.
//
// Each piece follows its last match to the end, so a match that spans k pieces
// is read k times. So past 64 pieces, there is only one more for each 2^20 starts.
func (s *Searcher) addPieces(starts span, limit, minLen int) {
	end := min(starts.end, limit-minLen+1)
	size := end - starts.start
	if size >= 2*s.sizes.piece {
		size = size/min(size/s.sizes.piece, 64+size>>20) + 1
	}
	for from := starts.start; from < end; from += size {
		s.tasks = append(s.tasks, task{from: from, to: min(from+size, end), limit: limit, minLen: minLen})
	}
}

// run does the tasks, which are in ascending order, in every part.
func (s *Searcher) run(ctx context.Context) (err error) {
	if s.guided != nil {
		err = s.runRouted(ctx)
	} else {
		for number, base := 0, 0; number < len(s.Parts) && len(s.tasks) > 0 && err == nil; number++ {
			err = s.runPart(ctx, number, base, s.tasks)
			base += s.Parts[number].Len()
		}
	}
	s.merger.flush()
	s.tasks = s.tasks[:0]
	return cmp.Or(err, ctx.Err())
}

// runPart does some tasks in one part, which starts at position base.
func (s *Searcher) runPart(ctx context.Context, number, base int, tasks []task) (err error) {
	symbols, threads := s.symbols, 1
	if source := s.options.Source; source != nil && len(source.Routes()) > 0 {
		asked := 0
		for i := range tasks {
			asked += tasks[i].to - tasks[i].from + tasks[i].minLen
		}
		if s.Parts, err = source.Visit(ctx, number, asked); err != nil {
			return err
		}
		symbols = min(symbols, 4*asked)
	}
	if symbols >= s.sizes.shared {
		threads = max(1, min(s.options.Threads, len(tasks)))
	}
	s.hire(threads)
	for p := s.Parts[number]; len(tasks) > 0; tasks = s.backtrack(s.engines[:threads], tasks) {
		share := func(i int) error {
			return mem.Guard(func() error { return s.engines[i].run(ctx, p, s.query, s.symbols, tasks, i, threads) })
		}
		if err := inParallel(threads, share); err != nil {
			return err
		}
		s.merger.add(s.engines[:threads], len(tasks), s.symbols, base)
	}
	return nil
}

// hire readies n engines.
func (s *Searcher) hire(n int) {
	for len(s.engines) < n {
		s.engines = append(s.engines, &engine{})
	}
	for _, e := range s.engines[:n] {
		e.first, e.far.from = s.first, s.sizes.far
	}
}

func inParallel(n int, f func(i int) error) error {
	if n == 1 {
		return f(0)
	}
	var group errgroup.Group
	for i := range n {
		group.Go(func() error { return f(i) })
	}
	return group.Wait()
}
