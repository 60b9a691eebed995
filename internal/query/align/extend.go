package align

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	// A step first gives up at nearDrop below its best score. It tries again with farDrop,
	// blastn's final X-drop, only if the sequences share a word of hintWord bases within
	// hintReach: most ends of alignments are followed by nothing alike.
	nearDrop  = 30
	farDrop   = 110
	hintWord  = 10
	hintReach = 160
	maxGap    = (farDrop - gapOpen) / gapExtend

	// fewMismatches cost less than the two gaps that could avoid them.
	fewMismatches = 3
	// lookahead is enough bases to hold fewMismatches mismatches and the sure run after them.
	lookahead = (fewMismatches + 1) * sureRun

	// maxRemembered bounds the bases that the remembered steps have read.
	maxRemembered = 1 << 22
	// maxAlike bounds the steps that are tried for one key.
	maxAlike = 16
)

// A step leads from a mismatch to the next sure run (see sureRun), or to the alignment's end.
type step struct {
	reach
	x     int   // twice its border in the query, plus its side
	path  span  // in the extender's paths
	bases span  // the target's bases that it read, in the extender's bases
	older int32 // the step before it with the same key, plus one

	bonus, plain bool // whether the end bonus could apply, and whether it was switched off
}

// An extender grows alignments of one query.
type extender struct {
	query  query
	target target
	grid   grid
	traced path
	plain  bool // give no end bonus

	latest map[uint64]int32 // the last step with each key, plus one
	steps  []step
	paths  path
	bases  []byte
}

func (e *extender) forget() {
	if e.latest == nil || len(e.latest) > 1<<10 { // or each later query would pay to clear it
		e.latest = map[uint64]int32{}
	}
	clear(e.latest)
	e.steps, e.paths, e.bases = e.steps[:0], e.paths[:0], e.bases[:0]
}

// through returns the best alignment through the borders x of the query and y of
// the target, with its path in the memory of p.
func (e *extender) through(p path, x, y int) (a Alignment) {
	p, a.Start, a.from = e.extend(p[:0], leftwards, -x, -y)
	a.Start, a.from = -a.Start, -a.from
	slices.Reverse(p)
	a.path, a.End, a.to = e.extend(p, rightwards, x, y)
	a.measure()
	return a
}

// extend appends the columns on one side of the borders, and returns where they end.
func (e *extender) extend(p path, s side, x, y int) (_ path, endX, endY int) {
	for sure := true; sure; {
		n := e.target.match(s, y, e.query.from(s, x))
		p, x, y = p.with(equal, n), x+n, y+n
		q, t := e.query.from(s, x), e.target.from(s, y, lookahead)
		if len(q) == 0 || len(t) == 0 {
			break
		}
		n, read := substituted(q, t)
		if e.target.saw(s, y+read); n > 0 {
			for i := 0; i < n; {
				same := common(q[i:n], t[i:])
				p, i = p.with(equal, same).with(unequal, 1), i+same+1
			}
			x, y = x+n, y+n
			continue
		}
		st := e.step(s, x, y)
		p = p.then(e.paths[st.path.from:st.path.to])
		e.target.saw(s, y+st.read)
		x, y, sure = x+st.q, y+st.t, st.sure
	}
	return p, x, y
}

// substituted returns how far it is from a mismatch to a sure run, if only a few
// more lie between, and else 0.
func substituted(q, t []byte) (n, read int) {
	for range fewMismatches {
		if n++; n+sureRun > min(len(q), len(t)) {
			break
		}
		same := common(q[n:n+sureRun], t[n:])
		if same == sureRun {
			return n, n + sureRun
		}
		n += same
	}
	return 0, n + sureRun
}

// step returns the step from the borders x and y.
func (e *extender) step(s side, x, y int) step {
	t := e.target.from(s, y, lookahead)
	key := uint64(2*x + int(s))
	if len(t) >= 16 { // every step reads 16 bases, except at the query's end
		key += scatter(binary.LittleEndian.Uint64(t) | binary.LittleEndian.Uint64(t[8:])<<4)
	}
	for i, tried := e.latest[key], 0; i > 0 && tried < maxAlike; i, tried = e.steps[i-1].older, tried+1 {
		st := &e.steps[i-1]
		if st.bonus && st.plain != e.plain {
			continue
		}
		// A step that met the record's end has stored fewer bases than st.read.
		if t := e.target.from(s, y, st.read); st.x == 2*x+int(s) && bytes.Equal(t[:min(st.read, len(t))], e.bases[st.bases.from:st.bases.to]) {
			return *st
		}
	}
	if len(e.bases) > maxRemembered {
		e.forget()
	}

	q := e.query.from(s, x)
	r := e.fill(s, q, y, nearDrop)
	if !r.sure && len(q)-r.q > nearDrop/matchScore {
		read := max(r.read, r.t+hintReach)
		if hinted(q[r.q:], e.target.from(s, y+r.t, hintReach)) {
			r = e.fill(s, q, y, farDrop)
		}
		r.read = max(r.read, read)
	}
	t, bonus := e.trace(s, &r, q, y)
	t = t[:min(r.read, len(t))]
	st := step{r, 2*x + int(s), span{0, len(e.traced)}.moved(len(e.paths)), span{0, len(t)}.moved(len(e.bases)), e.latest[key], bonus, e.plain}
	e.steps, e.paths, e.bases = append(e.steps, st), append(e.paths, e.traced...), append(e.bases, t...)
	e.latest[key] = int32(len(e.steps))
	return st
}

// trace finds the path to the grid's best cell, or on to the end of q if that costs at most
// endBonus. It returns the target's bases that the step has read, and whether the end of q
// is that cheap, even if e.plain forbids going there.
func (e *extender) trace(s side, r *reach, q []byte, y int) (t []byte, bonus bool) {
	end := r.t + len(q) - r.q
	near := !r.sure && r.q < len(q) && e.grid.reachedEndOf(q)
	if near {
		r.read = max(r.read, end)
	}
	t = e.target.from(s, y, r.read)
	// Where the record ends first, a gap could make it look as if it had the query's end.
	if near && len(t) >= end {
		j, kind, score := e.grid.bestEnd(q, t)
		if bonus = score+endBonus >= e.grid.score(r.q, r.t); bonus && !e.plain {
			e.traced = e.grid.trace(e.traced, q, t, len(q)-1, j-1).with(kind, 1)
			r.q, r.t = len(q), j
			return t, true
		}
	}
	e.traced = e.grid.trace(e.traced, q, t, r.q, r.t)
	return t, bonus
}

// fill fills the grid, and loads more of the target until the grid has all that it needs.
func (e *extender) fill(s side, q []byte, y int, drop int32) reach {
	for n := lookahead; ; {
		t := e.target.from(s, y, n)
		if r := e.grid.fill(q, t, drop); r.read <= len(t) || len(t) < n {
			return r
		}
		n = 2*len(t) + 1
	}
}

// hinted reports whether q and t share a word near their starts that one gap can reach.
func hinted(q, t []byte) bool {
	const width, mask = 11, 1<<(2*hintWord) - 1
	var ends [1 << width]uint8 // of the last word in q with each hash
	q, t = q[:min(len(q), hintReach)], t[:min(len(t), hintReach)]
	word := uint64(0)
	for i, code := range q {
		word = word<<2 | uint64(code&3)
		ends[scatter(word&mask)>>(64-width)] = uint8(i + 1)
	}
	for j, code := range t {
		word = word<<2 | uint64(code&3)
		i := int(ends[scatter(word&mask)>>(64-width)])
		if i >= hintWord && j+1 >= hintWord && max(i-j, j-i) <= maxGap && common(q[i-hintWord:i], t[j+1-hintWord:]) == hintWord {
			return true
		}
	}
	return false
}
