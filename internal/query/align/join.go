package align

import "slices"

// A point is a border in the query and one in the target.
type point [2]int

// A streak is a run of equal columns in a piece.
type streak struct {
	at    point
	n     int
	run   int // its place in the path
	merit int // of the path before it
}

// lastStreaks lists an alignment's runs of equal columns, from the last that lies before a
// point on, in the memory of streaks.
func lastStreaks(streaks []streak, a *Alignment, before point) []streak {
	streaks, at, merit := streaks[:0], point{a.End, a.to}, a.merit
	for i, r := range slices.Backward(a.path) {
		size := r.after(point{})
		if at, merit = (point{at[0] - size[0], at[1] - size[1]}), merit-r.merit(); r.kind == equal {
			if streaks = append(streaks, streak{at, int(r.n), i, merit}); at[0] < before[0] && at[1] < before[1] {
				break
			}
		}
	}
	slices.Reverse(streaks)
	return streaks
}

// firstStreaks lists an alignment's runs of equal columns, up to the first that ends past a point.
func firstStreaks(streaks []streak, a *Alignment, past point) []streak {
	streaks, at, merit := streaks[:0], point{a.Start, a.from}, 0
	for i, r := range a.path {
		m := streak{at, int(r.n), i, merit}
		if at, merit = r.after(at), merit+r.merit(); r.kind == equal {
			if streaks = append(streaks, m); at[0] > past[0] && at[1] > past[1] {
				break
			}
		}
	}
	return streaks
}

// A splice is where one piece is left and the next entered: so many columns into a streak of each.
type splice struct {
	streaks [2]streak
	into    [2]int
}

func (c splice) at(piece int) point {
	return point{c.streaks[piece].at[0] + c.into[piece], c.streaks[piece].at[1] + c.into[piece]}
}

// apart returns the bases of the query and of the target between the pieces.
func (c splice) apart() (q, t int) { return c.at(1)[0] - c.at(0)[0], c.at(1)[1] - c.at(0)[1] }

// before returns the merit of a piece up to the splice.
func (c splice) before(piece int) int { return c.streaks[piece].merit + matchScore*c.into[piece] }

// join returns the start of a and the end of next as one alignment, in the memory of b.joined.
func (b *bridger) join(a, next *Alignment, s side) (joined Alignment, ok bool) {
	b.streaks = [2][]streak{lastStreaks(b.streaks[0], a, point{next.Start, next.from}), firstStreaks(b.streaks[1], next, point{a.End, a.to})}
	c, ok := crossing(b.streaks, s)
	if !ok {
		if c, ok = parting(b.streaks); !ok {
			return joined, false
		}
	}
	p := append(b.joined[:0], a.path[:c.streaks[0].run]...).with(equal, c.into[0])
	if dq, dt := c.apart(); dq == 0 || dt == 0 {
		p = p.with(inserted, dq).with(deleted, dt)
	} else {
		q, t := b.query.from(s, c.at(0)[0])[:dq], b.target.from(s, c.at(0)[1], dt)[:dt]
		// The grid is large, so first see whether it can pay.
		unlike, gap := max(min(dq, dt)-others(q)-others(t), 0), run{deleted, int32(max(dq-dt, dt-dq))}
		if unlike > maxUnlike || min(c.before(0), next.merit-c.before(1))+endBonus+gap.merit() <= unlike/2 {
			return joined, false
		}
		p = p.then(b.between(q, t))
	}
	b.joined = p.with(equal, c.streaks[1].n-c.into[1]).then(next.path[c.streaks[1].run+1:])
	joined = Alignment{Start: a.Start, End: next.End, from: a.from, to: next.to, path: b.joined}
	joined.measure()
	return joined, true
}

// between returns the best path through all of q and t. Most are asked for again, by other genomes.
func (b *bridger) between(q, t []byte) path {
	const maxFilled = 1 << 10
	b.key = append(append(append(b.key[:0], q...), 0xff), t...)
	p, known := b.filled[string(b.key)]
	if !known {
		if b.filled == nil || len(b.filled) == maxFilled {
			b.filled = map[string]path{}
		}
		b.grid.fillAll(q, t)
		p = b.grid.trace(nil, q, t, len(q), len(t))
		// By the scores alone, Ns go into gaps so that unrelated bases can pair.
		n := min(len(q), len(t))
		gap := path{}.with(inserted, len(q)-n).with(deleted, len(t)-n)
		for _, plain := range []path{gap.then(paired(q[len(q)-n:], t[len(t)-n:])), paired(q[:n], t[:n]).then(gap)} {
			if plain.merit() > p.merit() {
				p = plain
			}
		}
		b.filled[string(b.key)] = p
	}
	return p
}

// paired returns the path without gaps through q and as much of t.
func paired(q, t []byte) (p path) {
	for i := 0; i < len(q); i++ {
		same := common(q[i:], t[i:])
		if p, i = p.with(equal, same), i+same; i < len(q) {
			p = p.with(unequal, 1)
		}
	}
	return p
}

// crossing returns the best place for one gap between pieces that overlap in either
// sequence, as those around a tandem repeat do. Of equals it takes the query's leftmost.
func crossing(streaks [2][]streak, s side) (best splice, ok bool) {
	most := 0
	for axis := range len(point{}) {
		for as, bs := streaks[0], streaks[1]; len(as) > 0 && len(bs) > 0; {
			a, b := as[0], bs[0]
			endA, endB := a.at[axis]+a.n, b.at[axis]+b.n
			if endA < endB {
				as = as[1:]
			} else {
				bs = bs[1:]
			}
			// Each keeps a column of its run, and between those bounds all places score alike.
			at, last := max(a.at[axis]+1, b.at[axis]), min(endA, endB-1)
			if at > last {
				continue
			} else if s == leftwards {
				at = last
			}
			c := splice{[2]streak{a, b}, [2]int{at - a.at[axis], at - b.at[axis]}}
			dq, dt := c.apart()
			if dq+dt < 0 || dq+dt > maxBridge+footingReach {
				continue
			}
			merit := c.before(0) - c.before(1) + run{deleted, int32(dq + dt)}.merit()
			if !ok || merit > most || merit == most && s == leftwards {
				best, most, ok = c, merit, true
			}
		}
	}
	return best, ok
}

// parting returns the end of the first piece, and the first column of the second that lies past it.
func parting(streaks [2][]streak) (c splice, ok bool) {
	a := streaks[0][len(streaks[0])-1]
	for _, b := range streaks[1] {
		if into := max(a.at[0]+a.n-b.at[0], a.at[1]+a.n-b.at[1], 0); into < b.n {
			return splice{[2]streak{a, b}, [2]int{a.n, into}}, true
		}
	}
	return c, false
}

// others counts the symbols that are no bases.
func others(codes []byte) (n int) {
	for _, code := range codes {
		if code > 3 {
			n++
		}
	}
	return n
}
