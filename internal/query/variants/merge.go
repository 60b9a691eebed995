package variants

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/sxindex/sx/internal/query/align"
)

const (
	// tellingFlank is how far an alignment must go on where another has parted from the reference.
	tellingFlank = 100
	// One is clearly nearer if the other has twice its edits, and at least nearerEdits more and one in nearerBases.
	nearerEdits = 5
	nearerBases = 50
	// contenders bounds the views that may displace others: the longest.
	contenders = 16
)

func compareEdits(a, b align.Edit) int {
	return cmp.Or(int(a.At-b.At), int(a.Kind)-int(b.Kind), int(a.Len-b.Len), strings.Compare(a.Bases, b.Bases))
}

// compareViews puts the longer first, in an order that depends only on what they say.
func compareViews(a, b *view) int {
	if order := cmp.Or(b.len()-a.len(), a.from-b.from, int32(len(a.edits)-len(b.edits))); order != 0 {
		return int(order)
	}
	return cmp.Or(slices.CompareFunc(a.edits, b.edits, compareEdits), a.cutSides()-b.cutSides())
}

// cutSides has a bit for each side that is cut.
func (v *view) cutSides() (bits int) {
	for side, cut := range v.cuts {
		if cut {
			bits |= 1 << side
		}
	}
	return bits
}

// editsIn counts those that start in a span.
func (v *view) editsIn(s span) int32 {
	before := func(x int32) int { return sort.Search(len(v.edits), func(i int) bool { return v.edits[i].At >= x }) }
	return int32(before(s.to) - before(s.from))
}

// outruns reports whether v goes on before o, and after it.
func (v *view) outruns(o *view) [2]bool {
	return [2]bool{v.from <= o.from-tellingFlank, v.to >= o.to+tellingFlank}
}

// beats reports whether v is clearly the better where it meets o. That o stops at a cut tells
// nothing against it, since the rest of it might have won.
func (v *view) beats(o *view) bool {
	ours, theirs, none := v.outruns(o), o.outruns(v), [2]bool{}
	switch {
	case v == o || !v.meets(o.span) || theirs != none:
		return false
	case ours != none:
		return ours[0] && !o.cuts[0] || ours[1] && !o.cuts[1] || ours[0] && ours[1]
	}
	shared := v.meet(o.span)
	return o.cuts == none && o.editsIn(shared) >= 2*v.editsIn(shared)+max(nearerEdits, shared.len()/nearerBases)
}

// shadows returns where o is not to be trusted past v's cuts, if o is another copy of what lies
// before them and no better. The rest of v's copy might have beaten it there.
func (v *view) shadows(o *view, repeats spans) (past spans) {
	shared := v.meet(o.span)
	if v == o || !v.flanked || shared.len() < tellingFlank || o.beats(v) {
		return nil
	}
	// One that is cut where it faces v is its own rest: contigs may overlap.
	if v.cuts[0] && (!o.cuts[1] || o.to > v.to) {
		past = past.with(span{o.from, v.from})
	}
	if v.cuts[1] && (!o.cuts[0] || o.from < v.from) {
		past = past.with(span{v.to, o.to})
	}
	if shared.len()-repeats.within(shared) >= tellingFlank && 2*o.editsIn(shared) >= 3*(v.editsIn(shared)+nearerEdits) {
		return past // o is a distant relative of what the reference has once
	}
	// Outside the repeats the rest of v's copy would have been found.
	return past.in(repeats)
}

// merge returns where a genome with some views is called, and its edits there, in the memory of those
// given. A base is called if one view is sure of it, and none that is not beaten there disagrees.
func merge(edits []align.Edit, views []*view, repeats spans) (spans, []align.Edit) {
	edits = edits[:0]
	slices.SortFunc(views, compareViews)
	views = slices.Compact(views)
	longest := views[:min(len(views), contenders)]
	shadowed := make([]spans, len(views))
	for i, v := range views {
		var all []span
		for _, o := range longest {
			all = append(all, o.shadows(v, repeats)...)
		}
		shadowed[i] = union(all)
	}
	var sure []span
	var starts, ends []int32 // of what is left of the views
	for i, v := range views {
		var lost []span
		for j, o := range longest {
			if o.beats(v) && (v.cuts == [2]bool{} || !v.flanked || len(shadowed[j].meeting(v.span)) == 0) {
				lost = append(lost, o.span)
			}
		}
		beaten := union(lost)
		sure = append(sure, v.sure.less(beaten).less(shadowed[i])...)
		left := spans{v.span}.less(beaten)
		for _, s := range left {
			starts, ends = append(starts, s.from), append(ends, s.to)
		}
		for _, e := range v.edits {
			if !isUnknown(e) && len(left.meeting(extent(e))) > 0 {
				edits = append(edits, e)
			}
		}
	}
	slices.Sort(starts)
	slices.Sort(ends)
	slices.SortFunc(edits, compareEdits)
	var doubts []span
	for rest := edits; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[0] {
			n++
		}
		s := extent(rest[0])
		begun, _ := slices.BinarySearch(starts, s.to)
		if ended, _ := slices.BinarySearch(ends, s.from+1); begun-ended > n {
			doubts = append(doubts, s)
		}
		rest = rest[n:]
	}
	return within(union(sure).less(union(doubts)), slices.Compact(edits))
}

// within keeps the edits that lie in what is called, in their memory. Where it drops a gap, it calls nothing.
func within(called spans, all []align.Edit) (spans, []align.Edit) {
	for {
		i := slices.IndexFunc(all, func(e align.Edit) bool { return len(called.meeting(extent(e))) > 0 && !called.holds(extent(e)) })
		if i < 0 {
			break
		}
		called = called.less(spans{extent(all[i])})
	}
	return called, slices.DeleteFunc(all, func(e align.Edit) bool { return !called.holds(extent(e)) })
}
