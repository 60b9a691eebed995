package align

import (
	"math"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store"
)

// A span is [from, to).
type span struct{ from, to int }

func (s span) len() int            { return s.to - s.from }
func (s span) mirror() span        { return span{-s.to, -s.from} }
func (s span) moved(by int) span   { return span{s.from + by, s.to + by} }
func (s span) join(o span) span    { return span{min(s.from, o.from), max(s.to, o.to)} }
func (s span) meet(o span) span    { return span{max(s.from, o.from), min(s.to, o.to)} }
func (s span) holds(o span) bool   { return s.from <= o.from && o.to <= s.to }
func (s span) has(x int) bool      { return s.from <= x && x < s.to }
func (s span) widened(by int) span { return span{s.from - by, s.to + by} }

// A laidSegment is a segment, and where it lies in the record as that is stored.
type laidSegment struct {
	span     // counted from the foothold
	pos  int // of its first base
}

// An origin is where a position of the text lies in its record, as that was given.
type origin struct {
	record, at int
	flipped    bool
}

// A target is a record on the query's strand, read as far as it is needed.
// Coordinates count from the foothold, a position of the text.
type target struct {
	finder   *locate.Finder
	foothold int
	reverse  bool

	origin  origin
	offset  int  // of the foothold, in the record as that is stored
	home    span // the foothold's segment
	bounds  span // the record
	loaded  span
	stride  int  // a long locus is read in stretches of about so many
	context span // what has been looked at, which may be one past the bounds

	segments []laidSegment // those that meet what is loaded
	codes    [2][]byte     // by side
	packed   []byte
}

// stored turns coordinates into those of the record as it is stored, and back.
func (t *target) stored(s span) span {
	if t.reverse {
		return s.mirror()
	}
	return s
}

// open starts on the record that holds the foothold, and loads the stretch that is likely
// to be needed, which is given on the stored strand.
func (t *target) open(foothold int, reverse bool, likely span) {
	segment := t.finder.Store.SegmentAt(foothold)
	t.foothold, t.reverse, t.context = foothold, reverse, span{}.widened(1)
	t.offset = t.offsetOf(segment) + foothold - segment.From
	length := t.finder.Store.Length(segment.Record)
	if t.origin = (origin{segment.Record, t.offset, segment.Flipped}); segment.Flipped {
		t.origin.at = length - t.offset
	}
	t.home = t.stored(span{segment.From, segment.To}.moved(-foothold))
	t.bounds = t.stored(span{0, length}.moved(-t.offset)).join(t.home)
	t.load(t.stored(likely))
}

func (t *target) offsetOf(s store.Segment) int {
	_, start, _ := t.finder.Store.Locate(s.From, s.To-s.From)
	if s.Flipped {
		return t.finder.Store.Length(s.Record) - start - (s.To - s.From)
	}
	return start
}

func (t *target) load(want span) {
	t.loaded = want.meet(t.bounds)
	want = t.stored(t.loaded)
	codes := sized(t.codes[0], want.len())
	if t.findSegments(want); !t.home.holds(t.loaded) {
		fill(codes, otherInTarget)
	}
	for _, p := range t.segments {
		if s := p.meet(want); s.len() > 0 {
			part, pos := t.finder.Store.PartAt(p.pos + s.from - p.from)
			t.packed = sized(t.packed, packed.Size(2*s.len()))
			t.finder.Searcher.Parts[part].Pack(t.packed, 0, pos, pos+s.len())
			unpack(codes[s.from-want.from:][:s.len()], t.packed, 0)
		}
	}
	if t.reverse {
		codes, t.codes[1] = reversed(t.codes[1], codes, 3), codes
	}
	t.codes = [2][]byte{codes, reversed(t.codes[1], codes, 0)}
}

// findSegments lists the foothold's segment, and those of its record that may meet want.
func (t *target) findSegments(want span) {
	s, home := t.finder.Store, t.stored(t.home)
	t.segments = append(t.segments[:0], laidSegment{home, t.foothold + home.from})
	add := func(pos int) (p laidSegment, ok bool) {
		if pos < 0 || pos >= s.Len() {
			return p, false
		}
		segment := s.SegmentAt(pos)
		if ok = segment.Record == t.origin.record; ok {
			p = laidSegment{span{0, segment.To - segment.From}.moved(t.offsetOf(segment) - t.offset), segment.From}
			t.segments = append(t.segments, p)
		}
		return p, ok
	}
	for p, ok := t.segments[0], true; ok && p.from > want.from; {
		p, ok = add(p.pos - 1)
	}
	for p, ok := t.segments[0], true; ok && p.to < want.to; {
		p, ok = add(p.pos + p.len())
	}
}

// from returns the bases on one side of a border: at least n, unless the record ends.
func (t *target) from(s side, x, n int) []byte {
	want := span{x, x + n}
	if s == leftwards {
		want = want.mirror()
	}
	if want = want.meet(t.bounds); !t.loaded.holds(want) {
		more := t.loaded.join(want)
		if want.from < t.loaded.from {
			more.from -= t.loaded.len()
		}
		if want.to > t.loaded.to {
			more.to += t.loaded.len()
		}
		if more.len() > 4*t.stride {
			more = want.widened(t.stride)
		}
		t.load(more)
	}
	if s == leftwards {
		return t.codes[s][x+t.loaded.to:]
	}
	return t.codes[s][x-t.loaded.from:]
}

// saw notes that an outcome depends on the bases on one side up to a border.
func (t *target) saw(s side, x int) {
	if s == leftwards {
		t.context.from = min(t.context.from, -x)
	} else {
		t.context.to = max(t.context.to, x)
	}
}

// match counts the bases on one side of a border that equal q's.
func (t *target) match(s side, x int, q []byte) (n int) {
	for {
		bases := t.from(s, x+n, 1)
		more := commonLong(q[n:], bases)
		if n += more; more < len(bases) || more == 0 {
			t.saw(s, x+n+1)
			return n
		}
	}
}

// positions returns the text's positions of the bases in a stretch, counted from the foothold.
func (t *target) positions(s span) span {
	t.from(rightwards, s.from, s.len())
	all := span{math.MaxInt, math.MinInt}
	s = t.stored(s)
	for _, p := range t.segments {
		if in := p.meet(s); in.len() > 0 {
			all = all.join(in.moved(p.pos - p.from - t.foothold))
		}
	}
	return all
}
