package search

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/filter"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A span is the symbols [start, end) of the query.
type span struct{ start, end int }

// mirror returns where a span's reverse complement is in the query.
func (s *Searcher) mirror(x span) span { return span{2*s.symbols - x.end, 2*s.symbols - x.start} }

func spanOf(segment seq.Segment) span { return span{segment.Start, segment.Start + segment.Len} }

// bothStrands finds the matches of a batch on both strands.
//
// Most queries come from one strand, but in a genome with repeats the other has
// many short matches, which the long ones hide. So the likelier strand of each
// segment goes first, and the other is searched only where that leaves room.
func (s *Searcher) bothStrands(ctx context.Context, b *seq.Batch, minLen int) error {
	if err := mem.Guard(func() error { s.guessStrands(b); return nil }); err != nil {
		return err
	}
	for x := range s.strandsOf(b, true) {
		s.addPieces(x, x.end, minLen)
	}
	if err := s.run(ctx); err != nil {
		return err
	}
	covers := s.findCovers(minLen)
	for x := range s.strandsOf(b, false) {
		n := 0
		for n < len(covers) && covers[n].start < x.end {
			n++
		}
		s.addUncovered(x, covers[:n], minLen)
		covers = covers[n:]
	}
	if err := s.run(ctx); err != nil || len(s.cut) == 0 {
		return err
	}
	s.addCut(minLen)
	return s.run(ctx)
}

// guessStrands asks the filters for a few tiles of each strand of each segment.
func (s *Searcher) guessStrands(b *seq.Batch) {
	s.leaning = slices.Grow(s.leaning[:0], len(b.Segments))[:len(b.Segments)]
	clear(s.leaning)
	for _, p := range s.Parts {
		for done := 0; done < len(b.Segments) && p.Filter.Tile() > 0; {
			done += s.vote(p.Filter, b.Segments[done:], s.leaning[done:])
		}
	}
}

// vote adds to the leanings of as many segments as can have their cache misses
// overlapped, and returns how many segments it took.
func (s *Searcher) vote(f *filter.Filter, segments []seq.Segment, leaning []int) (done int) {
	const mostTiles = 64 // of a strand
	var words, voters [4 * mostTiles]int
	var tileBits [len(words)]uint64
	n := 0
	for ; done < len(segments) && n+2*mostTiles <= len(words); done++ {
		x := spanOf(segments[done])
		if x.end-x.start < f.Tile() {
			continue
		}
		tiles := min(4+(x.end-x.start)>>9, mostTiles)
		step, other := (x.end-x.start-f.Tile())/tiles, s.mirror(x)
		for k := range tiles {
			words[n], tileBits[n] = f.Locate(packed.From(s.query, (other.start+k*step)<<seq.DNA.Shift()))
			words[n+1], tileBits[n+1] = f.Locate(packed.From(s.query, (x.start+k*step)<<seq.DNA.Shift()))
			voters[n], n = done, n+2
		}
	}
	f.Prefetch(words[:n])
	for i := 0; i < n; i += 2 {
		leaning[voters[i]] += f.Absent(words[i], tileBits[i]) - f.Absent(words[i+1], tileBits[i+1])
	}
	return done
}

// strandsOf yields the likelier strand of each segment, or the other, in the
// order of the query.
func (s *Searcher) strandsOf(b *seq.Batch, likelier bool) iter.Seq[span] {
	return func(yield func(span) bool) {
		for i, segment := range b.Segments {
			if s.leaning[i] >= 0 == likelier && !yield(spanOf(segment)) {
				return
			}
		}
		for i, segment := range slices.Backward(b.Segments) {
			if s.leaning[i] < 0 == likelier && !yield(s.mirror(spanOf(segment))) {
				return
			}
		}
	}
}

// findCovers returns the covers, in the order of the query. A cover is a match found so far
// that is long enough to be worth skipping, mirrored onto the strand that is yet to be searched.
func (s *Searcher) findCovers(minLen int) []span {
	s.covers = s.covers[:0]
	for _, m := range s.merger.merged {
		if m.Reverse && m.End-m.Start >= minLen+s.sizes.skip {
			s.covers = append(s.covers, span{m.Start, m.End})
		}
	}
	for _, m := range slices.Backward(s.merger.merged) {
		if !m.Reverse && m.End-m.Start >= minLen+s.sizes.skip {
			s.covers = append(s.covers, s.mirror(span{m.Start, m.End}))
		}
	}
	return s.covers
}

// addUncovered adds the tasks for the matches in x that no cover holds.
//
// A match that starts in a cover, before the next cover, counts only if it reaches past the
// cover's end. So the search starts at the first window that reaches past it. If it finds
// such a match there, [Searcher.backtrack] looks for its true start.
//
// A match may span many covers, and would be followed to its end from each. So where covers
// are many, each task gets a shorter limit, and [Searcher.addCut] redoes the tasks that reach it.
func (s *Searcher) addUncovered(x span, covers []span, minLen int) {
	many := len(covers) > s.sizes.covers
	if many {
		covers = s.thin(covers)
	}
	previous := span{x.start, x.start}
	for i := 0; i <= len(covers) && previous.end < x.end; i++ {
		next := span{x.end, x.end}
		if i < len(covers) {
			next = covers[i]
		}
		first := len(s.tasks)
		from := max(previous.start, min(previous.end+1-minLen, next.start-1))
		s.addPieces(span{from, next.start}, x.end, max(minLen, previous.end+1-from))
		if first < len(s.tasks) {
			s.tasks[first].cover = previous
		}
		for k := first; many && k < len(s.tasks); k++ {
			t := &s.tasks[k]
			if limit := t.from + 8*(t.to-t.from+t.minLen) + s.sizes.far; limit < t.limit {
				t.limit, t.end = limit, t.limit
			}
		}
		previous = next
	}
}

// thin drops long covers that overlap too much. Each would make a task that may
// read its whole length, and a periodic query has one for every period.
func (s *Searcher) thin(covers []span) []span {
	kept, owed := covers[:1], 0
	for _, c := range covers[1:] {
		last := kept[len(kept)-1]
		left := max(owed+last.end-last.start-4*(c.start-last.start), 0)
		if left <= 2*(c.end-c.start)+s.sizes.far {
			kept, owed = append(kept, c), left
		}
	}
	return kept
}

// addCut adds the tasks that reached a shortened limit again, with the segment's end as their
// limit. Neighbours that a single match may span are joined first.
func (s *Searcher) addCut(minLen int) {
	slices.SortFunc(s.cut, byStart)
	for cut := s.cut; len(cut) > 0; {
		run := cut[0]
		for cut = cut[1:]; len(cut) > 0 && cut[0].from < run.limit; cut = cut[1:] {
			run.to, run.limit, run.minLen = max(run.to, cut[0].to), max(run.limit, cut[0].limit), minLen
		}
		first := len(s.tasks)
		s.addPieces(span{run.from, run.to}, run.end, run.minLen)
		s.tasks[first].cover = run.cover
	}
	s.cut = s.cut[:0]
}

func byStart(a, b task) int { return cmp.Compare(a.from, b.from) }

// backtrack returns the tasks that go back into the covers, for the matches that
// were found at a task's first start and may begin before it. Each round goes several times
// as far back as the last. It also notes in s.cut the tasks that reached a shortened limit.
func (s *Searcher) backtrack(engines []*engine, tasks []task) []task {
	var more []task
	for _, e := range engines {
		for _, f := range e.found {
			if t := &tasks[f.task]; f.end == t.limit && t.end > 0 {
				s.cut = append(s.cut, *t)
			} else if f.start == t.from && t.cover.start < t.from && t.cover.end > 0 && f.end > t.cover.end {
				from := max(t.cover.start, t.from-s.sizes.skip-2*(t.cover.end-t.from))
				more = append(more, task{from, t.from, t.limit, t.cover.end + 2 - t.from, t.cover, t.end})
			}
		}
	}
	slices.SortFunc(more, byStart)
	return more
}
