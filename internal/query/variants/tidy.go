package variants

import (
	"slices"

	"github.com/sxindex/sx/internal/query/align"
)

// An alignment grows from a seed both ways, so which of several equal paths it takes is chance.
// The same bases must give the same edits, or two copies of a genome would differ.

// clusterGap is the exact run that parts two clusters of edits.
const clusterGap = 12

// cluster counts the edits of the first cluster, and returns their span.
func cluster(edits []align.Edit) (n int, s span) {
	for n = 1; n < len(edits) && edits[n].At-edits[n-1].End() < clusterGap; {
		n++
	}
	return n, span{edits[0].At, edits[n-1].End()}
}

func isUnknown(e align.Edit) bool { return e.Kind == align.Unknown }

// tidy returns an alignment's edits in a standard form: clusters with a gap are aligned
// again, and gaps lie as far left as they can.
func (w *caller) tidy(a *align.Alignment) []align.Edit {
	if !slices.ContainsFunc(a.Edits, align.Edit.IsGap) {
		return a.Edits
	}
	letters := w.letters[w.panel.from:w.panel.to]
	w.spare[0] = appendShifted(w.spare[0][:0], a.Edits, letters, int32(a.Start))
	edits := w.spare[1][:0]
	for rest := w.spare[0]; len(rest) > 0; {
		n, s := cluster(rest)
		if some := rest[:n]; n > 1 && slices.ContainsFunc(some, align.Edit.IsGap) && !slices.ContainsFunc(some, isUnknown) {
			edits = w.aligner.AppendRealigned(edits, max(int(s.from)-clusterGap/2, a.Start), min(int(s.to)+clusterGap/2, a.End), some)
		} else {
			edits = append(edits, some...)
		}
		rest = rest[n:]
	}
	w.spare[1] = edits
	return appendShifted(make([]align.Edit, 0, len(edits)), edits, letters, int32(a.Start))
}

// appendShifted appends edits with each gap as far left as the reference lets it go, which is
// where VCF wants it. A gap passes a substitution, and stops at any other edit.
func appendShifted(dst, edits []align.Edit, letters []byte, start int32) []align.Edit {
	for _, e := range edits {
		at := len(dst)
		for e.IsGap() && e.At > start && canShift(e, letters) {
			passed := at > 0 && dst[at-1].End() == e.At
			if passed && dst[at-1].Kind != align.Substitution {
				break
			}
			e.At--
			base := string(letters[e.At : e.At+1])
			if passed {
				at--
				base = dst[at].Bases
			}
			if e.Kind == align.Insertion {
				if e.Bases = base + e.Bases[:len(e.Bases)-1]; passed {
					dst = slices.Delete(dst, at, at+1)
				}
			} else if passed {
				dst[at].At += e.Len
			}
		}
		dst = slices.Insert(dst, at, e)
	}
	return dst
}

// canShift reports whether a gap that has a base before it could lie one further left.
func canShift(e align.Edit, letters []byte) bool {
	if e.Kind == align.Insertion {
		return letters[e.At-1] == e.Bases[len(e.Bases)-1]
	}
	return letters[e.At-1] == letters[e.End()-1]
}
