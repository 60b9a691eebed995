package variants

import (
	"bytes"
	"iter"
	"slices"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/seq"
)

const (
	// support is the score that must lie between an edit and each end of its alignment.
	support = 30
	// chanceRun is how far an alignment may have run on past its true end.
	chanceRun = 8
	// cutSupport replaces support at a cut. Had the contig gone on, the alignment might have taken another path.
	cutSupport = 40
	// noiseCost is the fall of the score that marks unrelated bases.
	noiseCost = 40
	// noiseRun is the shortest exact run that parts other edits from a stretch of unrelated bases.
	noiseRun = 5
	// inversionEdits is the fewest edits that are taken for an inversion, which is one event and no SNP.
	inversionEdits = 4
	// A gap over longGap was bridged, and the edits beside it are a guess.
	longGap = 50
)

// cost is what an edit takes from the score. A long gap is one event, and an N is none.
func cost(e align.Edit) int32 {
	switch e.Kind {
	case align.Substitution:
		return 3
	case align.Unknown:
		return 0
	}
	return 5 + 2*min(e.Len+int32(len(e.Bases)), 4)
}

// trusted returns a view without its ends. There a gap looks like substitutions, and
// at a rearrangement the alignment runs on by chance.
func (w *caller) trusted(v *view) span {
	record := w.Records[w.panel.record].moved(-w.panel.from)
	supportAt := func(side int) int32 {
		if v.cuts[side] {
			return cutSupport
		}
		return support
	}
	return span{
		v.from + untrusted(slices.All(v.edits), v.len(), supportAt(0), v.from == record.from, func(e align.Edit) span { return span{e.At, e.End()}.moved(-v.from) }),
		v.to - untrusted(slices.Backward(v.edits), v.len(), supportAt(1), v.to == record.to, func(e align.Edit) span { return span{v.to - e.End(), v.to - e.At} }),
	}
}

// untrusted returns how many bases at one end of a view are not trusted: all through the last edit that
// has less score than support on that side. The function depth gives an edit's span from that end.
// With atEnd the view reaches the end of the reference's record, as of a gene, and less score will do.
func untrusted(edits iter.Seq2[int, align.Edit], length, support int32, atEnd bool, depth func(align.Edit) span) (n int32) {
	var score, sum, at, least int32
	if !atEnd {
		least = chanceRun
	}
	for _, e := range edits {
		s := depth(e)
		score, sum = score+2*(s.from-at), sum+2*(s.from-at)
		if score >= support {
			return max(n, least)
		}
		score, sum, at = max(score-cost(e), 0), sum-cost(e), s.to
		if atEnd = atEnd && sum >= -3; !atEnd {
			n = at
		}
	}
	if score+2*(length-at) < support {
		return length
	}
	return max(n, least)
}

// doubts returns where a view has unknown bases, an inversion, noise, a gap with no clear place, or a tandem that may be out of step.
func (w *caller) doubts(v *view) spans {
	var doubts []span
	letters := w.letters[w.panel.from:w.panel.to]
	for _, t := range w.tandems.meeting(v.widened(1)) {
		if w.outOfStep(v, t) {
			doubts = append(doubts, t)
		}
	}
	for rest := v.edits; len(rest) > 0; {
		n, s := cluster(rest)
		all, unknown := s.widened(1), slices.ContainsFunc(rest[:n], isUnknown)
		for i, e := range rest[:n] {
			switch {
			case isUnknown(e):
				doubts = append(doubts, extent(e))
			case !e.IsGap():
			case unknown: // the length of a run of N is a guess, so the gap that makes up for it means nothing
				doubts = append(doubts, all)
			case n > 1 && e.Len+int32(len(e.Bases)) > longGap || e.At == v.from || canShift(e, letters) || i > 0 && rest[i-1].IsGap() && rest[i-1].End() == e.At:
				doubts = append(doubts, extent(e).widened(clusterGap).meet(all))
			}
		}
		if n >= inversionEdits && !unknown && w.inverted(s, rest[:n]) {
			doubts = append(doubts, all)
		}
		rest = rest[n:]
	}
	return union(appendNoise(doubts, v.edits))
}

// outOfStep reports whether a view may pair the units of a tandem wrongly, which would make their
// differences look like SNPs. That is so if it ends there, or has both a gap and substitutions there.
func (w *caller) outOfStep(v *view, tandem span) bool {
	if tandem = tandem.widened(1); v.from > max(tandem.from, 0) || v.to < min(tandem.to, w.panel.len()) {
		return true
	}
	var gap, substitution bool
	for _, e := range v.edits {
		if extent(e).meets(tandem) {
			gap, substitution = gap || e.IsGap(), substitution || e.Kind == align.Substitution
		}
	}
	return gap && substitution
}

// inverted reports whether some edits, which fill a span, do nothing but turn a stretch to its other strand.
func (w *caller) inverted(s span, edits []align.Edit) bool {
	theirs, ours := w.spell(s, edits), w.letters[w.panel.from:][s.from:s.to]
	if len(theirs) != len(ours) {
		return false
	}
	for len(ours) > 0 && ours[0] == theirs[0] {
		ours, theirs = ours[1:], theirs[1:]
	}
	for n := len(ours) - 1; n >= 0 && ours[n] == theirs[n]; n-- {
		ours = ours[:n]
	}
	return bytes.Equal(seq.OnStrand(theirs[:len(ours)], true), ours)
}

// appendNoise appends the stretches over which the score falls by noiseCost. They are no
// more alike than chance makes them, as where a stretch is inverted or replaced.
func appendNoise(noise []span, edits []align.Edit) []span {
	// An edit belongs to such a stretch too if fewer than noiseRun equal bases part it from there.
	var fall, deepest, from, chained int32
	noisy := false
	for i, e := range edits {
		run := e.At
		if i > 0 {
			run -= edits[i-1].End()
		}
		if i == 0 || run >= noiseRun {
			chained, noisy = e.At, false
		}
		if fall -= 2 * run; fall <= 0 {
			fall, deepest, from = 0, 0, chained
		}
		if fall += cost(e); fall >= max(deepest, noiseCost) {
			deepest, noisy, chained = fall, true, from
		}
		if noisy {
			noise = append(noise, span{chained - 1, e.End() + 1})
		}
	}
	return noise
}
