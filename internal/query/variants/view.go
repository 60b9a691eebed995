package variants

import (
	"github.com/sxindex/sx/internal/query/align"
)

// A view is what one alignment says of a panel.
type view struct {
	span
	cuts    [2]bool // whether a contig's end or an N cuts it short, on the left and on the right
	flanked bool    // it has enough bases that are unique in the reference
	edits   []align.Edit
	sure    spans
	alone   int32 // the haplotype of a genome that has no other view, or -1 until that is known
}

// view returns an alignment's view. A view that strays is left empty, so it neither calls nor contradicts.
func (w *caller) view(a *align.Alignment) *view {
	v := &view{span: span{int32(a.Start), int32(a.End)}, cuts: a.Cuts, edits: w.tidy(a), alone: -1}
	if w.strays(v) {
		return new(view)
	}
	v.sure = spans{}.with(w.trusted(v)).less(w.doubts(v))
	if w.skipRepeats {
		v.sure = v.sure.less(w.repeats)
	}
	return v
}

// runs yields the stretches between a view's edits.
func (v *view) runs(yield func(span) bool) {
	from := v.from
	for _, e := range v.edits {
		if !yield(span{from, e.At}) {
			return
		}
		from = e.End()
	}
	yield(span{from, v.to})
}

// strays reports whether a view is of another copy of a repeat: it has no flank that is unique,
// and has more of the words that the reference has elsewhere than of those that it has only here.
// It also notes whether the view is flanked.
func (w *caller) strays(v *view) bool {
	var own, exact int32
	for run := range v.runs {
		if run.len() >= repeatWord {
			own, exact = own+run.len()-w.repeats.within(run), exact+run.len()-repeatWord+1
		}
		if v.flanked = own >= tellingFlank; v.flanked {
			return false
		}
	}
	others := -exact
	for _, hash := range w.census.words(w.spell(v.span, v.edits)) {
		if slot, _ := w.census.slot(hash); *slot != 0 {
			others++
		}
	}
	return others > own
}

// spell returns a span of the panel as some edits in it leave it. That is good until the next call.
func (w *caller) spell(s span, edits []align.Edit) []byte {
	letters, from := w.letters[w.panel.from:w.panel.to], s.from
	w.spelled = w.spelled[:0]
	for _, e := range edits {
		if w.spelled, from = append(append(w.spelled, letters[from:e.At]...), e.Bases...), e.End(); isUnknown(e) {
			w.spelled = append(w.spelled, noCall)
		}
	}
	w.spelled = append(w.spelled, letters[from:s.to]...)
	return w.spelled
}

// extent returns the bases that must be called for an edit to be. Those of a gap include its neighbours.
func extent(e align.Edit) span {
	if e.IsGap() || e.Len == 0 {
		return span{e.At - 1, e.End() + 1}
	}
	return span{e.At, e.End()}
}
