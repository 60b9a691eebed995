package kmers

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/rlz"
)

// A Match is the stretch [Start, End) of a query, and where it starts in a record.
type Match struct {
	Start, End int
	Record, At int
	Reverse    bool
}

func compareMatches(a, b Match) int {
	switch {
	case a.Start != b.Start:
		return a.Start - b.Start
	case a.Record != b.Record:
		return a.Record - b.Record
	case a.At != b.At:
		return a.At - b.At
	case a.Reverse == b.Reverse:
		return a.End - b.End
	case a.Reverse:
		return 1
	}
	return -1
}

// maximal finds the matches that cannot be extended at their place.
//
// Such a match starts where a window follows a different symbol in the text than in the query.
// Inside a stretch, every occurrence of a window follows the same symbol as its root. So only
// the first window of a stretch can differ, in the query or in the text. The matches are thus
// found without trying each window of the query with each occurrence.
//
// "First" and "before" are as the query runs: on the other strand, from the right.
type maximal struct {
	*Walker
	batch    *seq.Batch
	segments []seq.Segment
	seeds    []search.Match
	mirrored []byte // the batch's reverse complement

	part       int
	text       *rlz.Text
	reverse    bool
	windowRuns []windowRun // of a group's roots
	odd        []windowRun // those that follow another symbol in the query than at the root

	matches []Match
	full    func() error
}

// A windowRun is a stretch of a query's windows.
type windowRun struct {
	root   int // the position of the first window's root, negated on the other strand so that roots ascend with windows
	window int
	len    int
	before int // the symbol before it in the query
}

// none is the symbol before a segment's start. It differs from every symbol, even from itself.
const none = -1

func differ(a, b int) bool { return a != b || a == none }

var errCrowded = errors.New("too many matches in a block")

// StartBatch readies the walker for [Walker.Maximal] on a batch.
func (w *Walker) StartBatch(b *seq.Batch) {
	m := &w.maximal
	m.Walker, m.batch = w, b
	if n := b.Symbols << b.Alphabet.Shift(); b.Alphabet == seq.DNA {
		m.mirrored = slices.Grow(m.mirrored[:0], packed.Size(n))[:packed.Size(n)]
		packed.CopyMirrored(m.mirrored, 0, b.Packed, n, n)
	}
}

// Maximal calls visit with all matches of a record, given its seeds, that have at
// least k symbols and cannot be extended at their place. They come by start, record,
// place and strand, unless more than can be sorted have one start.
func (w *Walker) Maximal(ctx context.Context, record int, seeds []search.Match, visit func([]Match) error) error {
	m := &w.maximal
	m.segments, m.seeds = m.batch.SegmentsOf(record), seeds
	flush := func() error {
		slices.SortFunc(m.matches, compareMatches)
		err := visit(m.matches)
		m.matches = m.matches[:0]
		return err
	}
	w.load(seeds)
	block := 1 << 10
	for runs, from, ok := nextBlock(w.runs, 0); ok; {
		if m.matches, m.full = m.matches[:0], flush; block > 1 {
			m.full = func() error { return errCrowded }
		}
		err := m.block(ctx, runs, from, from+block)
		if errors.Is(err, errCrowded) {
			block = max(block/4, 1)
			continue
		}
		sparse := len(m.matches) <= m.Limits.Sorted/8
		if err == nil {
			err = flush()
		}
		if err != nil {
			return err
		}
		if runs, from, ok = nextBlock(runs, from+block); sparse {
			block = min(2*block, 1<<20)
		}
	}
	return nil
}

func (m *maximal) block(ctx context.Context, runs []run, from, to int) error {
	for _, track := range m.tracks {
		if m.covered[track] <= from {
			continue
		}
		m.part, m.reverse = track/2, track%2 == 1
		m.text = m.Searcher.Parts[m.part].Text
		err := m.climb(ctx, runs, from, to, func(r run) bool { return r.part == m.part && r.reverse == m.reverse },
			func(g group) error { return m.repeated(ctx, g) })
		if err == nil {
			err = m.descend(ctx, m.part, m.alone, m.direct)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// first returns the position of a stretch's first window.
func (m *maximal) first(s copies.Stretch) int {
	if m.reverse {
		return s.Pos + s.Len - 1
	}
	return s.Pos
}

// signed turns a position into a number that ascends with the query's windows, and back.
func (m *maximal) signed(pos int) int {
	if m.reverse {
		return -pos
	}
	return pos
}

// direct takes occurrences of windows that are only once in the block.
func (m *maximal) direct(found []copies.Stretch) error {
	for _, s := range found {
		if window, pos := lowest(s.First, s.Len), m.first(s); differ(m.inQuery(window), m.inText(pos)) {
			if err := m.add(window, pos); err != nil {
				return err
			}
		}
	}
	return nil
}

// repeated descends once for all of a group's roots.
func (m *maximal) repeated(ctx context.Context, g group) error {
	m.windowRuns, m.odd = m.windowRuns[:0], m.odd[:0]
	for _, root := range g.roots {
		window := lowest(root.First, root.Len)
		h := windowRun{m.signed(m.first(root)), window, root.Len, m.inQuery(window)}
		if m.windowRuns = append(m.windowRuns, h); differ(h.before, m.inText(m.first(root))) {
			m.odd = append(m.odd, h)
		}
	}
	slices.SortFunc(m.odd, func(a, b windowRun) int { return cmp.Compare(a.root, b.root) })
	return m.descend(ctx, m.part, []copies.Stretch{g.Stretch}, func(found []copies.Stretch) error {
		for _, s := range found {
			if err := m.pair(s); err != nil {
				return err
			}
		}
		return nil
	})
}

// pair finds the matches that start in a stretch which is numbered by its root.
func (m *maximal) pair(s copies.Stretch) (err error) {
	pos := m.first(s)
	root := pos - s.Pos + s.First
	before, usual, from := m.inText(pos), m.inText(root), m.signed(root)
	if differ(before, usual) {
		for i := 0; i < len(m.windowRuns) && err == nil; i++ {
			if h := &m.windowRuns[i]; h.root < from && from < h.root+h.len || h.root == from && differ(h.before, before) {
				err = m.add(h.window+from-h.root, pos)
			}
		}
		from++
	}
	end := m.signed(root) + s.Len
	for i := sort.Search(len(m.odd), func(i int) bool { return m.odd[i].root >= from }); i < len(m.odd) && m.odd[i].root < end && err == nil; i++ {
		err = m.add(m.odd[i].window, pos+m.signed(m.odd[i].root)-root)
	}
	return err
}

// segmentOf returns the query's segment that holds a window.
func (m *maximal) segmentOf(window int) seq.Segment {
	if len(m.segments) == 1 {
		return m.segments[0]
	}
	return m.segments[sort.Search(len(m.segments), func(i int) bool { return m.segments[i].Offset > window })-1]
}

// inQuery returns the symbol before a window.
func (m *maximal) inQuery(window int) int {
	s := m.segmentOf(window)
	if window == s.Offset {
		return none
	}
	return int(m.batch.Code(s.Start + window - s.Offset - 1))
}

// inText returns the symbol before the window at pos, as the query would spell it.
func (m *maximal) inText(pos int) int {
	width := 1 << m.text.Shift()
	if m.reverse {
		if word, n := m.text.WordFrom(pos + m.k - 1); n > width {
			return int(^word >> width & 3)
		}
	} else if word, n := m.text.WordThrough(m.text.Seek(pos), pos); n > width {
		return int(word << width >> (64 - width))
	}
	return none
}

// add takes the match that starts with a window at pos.
func (m *maximal) add(window, pos int) error {
	n := m.length(window, pos)
	if m.reverse {
		pos += m.k - n
	}
	record, at, flipped := m.Store.Locate(m.Store.PartStart(m.part)+pos, n)
	if m.matches = append(m.matches, Match{window, window + n, record, at, m.reverse != flipped}); len(m.matches) > m.Limits.Sorted {
		return m.full()
	}
	return nil
}

// length reads a match to its end, unless it is long and one of the seeds, whose lengths
// are known. A periodic query has such a match for each period.
func (m *maximal) length(window, pos int) int {
	const short = 1024
	s := m.segmentOf(window)
	at, limit, last := s.Start+window-s.Offset, s.Offset+s.Len-window, pos+m.k-1
	read := func(limit int) int {
		if m.reverse {
			n, _ := m.text.MatchThrough(m.text.Seek(last), last, m.mirrored, m.batch.Symbols-at, limit)
			return n
		}
		return m.k + m.text.MatchAfter(m.text.Seek(last), last, m.batch.Packed, at+m.k, limit-m.k)
	}
	if n := read(min(limit, m.k+short)); n < m.k+short {
		return n
	}
	pos += m.Store.PartStart(m.part)
	for i := sort.Search(len(m.seeds), func(i int) bool { return m.seeds[i].Start >= window }); i < len(m.seeds) && m.seeds[i].Start == window; i++ {
		seed := m.seeds[i]
		if n := seed.End - seed.Start; seed.Reverse == m.reverse && (!m.reverse && seed.Pos == pos || m.reverse && seed.Pos+n == pos+m.k) {
			return n
		}
	}
	return read(limit)
}
