package variants

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/sxindex/sx/internal/query/align"
)

const (
	// tellingFlank is how many bases tell the copies of a repeat apart: those by which one view
	// goes on past another, or those that it has outside the repeats.
	tellingFlank = 100
	// A view is clearly nearer to the reference if the other has twice its edits and a margin more.
	// The margin is nearerEdits, or one for each nearerBases shared bases if that is more.
	nearerEdits = 5
	nearerBases = 50
	// contenders is how many of the longest views may displace others.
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

// editsIn counts the view's edits that start in a span.
func (v *view) editsIn(s span) int32 {
	before := func(x int32) int { return sort.Search(len(v.edits), func(i int) bool { return v.edits[i].At >= x }) }
	return int32(before(s.to) - before(s.from))
}

// outruns reports whether v goes on before o, and after it.
func (v *view) outruns(o *view) [2]bool {
	return [2]bool{v.from <= o.from-tellingFlank, v.to >= o.to+tellingFlank}
}

// beats reports whether v is clearly the better view where it meets o. It does not count against o
// that it stops at a cut, since o might have won if its contig had gone on.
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

// shadows returns the stretches past v's cuts in which o is not to be trusted. There are some only
// if o overlaps v and does not beat it: had v's contig gone on, v might have beaten o there.
func (v *view) shadows(o *view, repeats spans) (past spans) {
	shared := v.meet(o.span)
	if v == o || !v.flanked || shared.len() < tellingFlank || o.beats(v) {
		return nil
	}
	// If o is cut at the end that faces v, it is taken for the rest of v, since contigs may overlap.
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

// merge returns where a genome with several views is called, and its edits there, in the memory of
// edits. A base is called if one view is sure of it, and all views that are not beaten there agree.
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

// within keeps, in their memory, the edits that lie wholly in what is called. An edit that lies
// there only in part is dropped, and its whole extent is then not called.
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
