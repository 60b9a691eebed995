package align

import "slices"

// A piece is what one extension aligns. An extension gives up in a run of N, or at a gap that
// is longer than maxGap or costs more than the bases after it gain. So where a piece ends before
// the query does, the next one is looked for. The two are joined, by a bridge, if that has more
// merit than either alone.
const (
	// maxBridge is the longest gap, or run of N, that is looked across.
	maxBridge = 1000
	// maxUnlike bounds the bases between two pieces that face each other and are not N.
	maxUnlike = 128
	// The next piece is found by an exact run of footing bases, at most footingReach bases into it.
	footing      = 15
	footingReach = 96
	// Such a run holds one of the query's words that start every footingStep.
	footingStep = 4
	footingWord = footing - footingStep + 1
	// maxFootings bounds the pieces that are tried in vain for one bridge.
	maxFootings = 4
)

// A bridger joins the pieces that an extender grows. It works on one side at a time,
// in that side's coordinates.
type bridger struct {
	extender
	widest              int // the longest gap or run of N that is bridged for this query
	next, joined, chain path
	words               [1 << 11]uint16 // the first start of a word with each hash, plus one
	streaks             [2][]streak
	filled              map[string]path // what lies between two pieces, by its bases
	key                 []byte
}

// turn gives an alignment the coordinates of the other side.
func (a *Alignment) turn() {
	a.Start, a.End, a.from, a.to = -a.End, -a.Start, -a.to, -a.from
	slices.Reverse(a.path)
}

// bridged joins to a piece all others that it can without falling under an identity, and
// reports whether it joined any. The path is good until the next call.
func (b *bridger) bridged(piece Alignment, identity float64) (a Alignment, ok bool) {
	if a = piece; a.Start < footing && b.query.len()-a.End < footing {
		return a, false
	}
	b.chain = append(b.chain[:0], piece.path...)
	a.path = b.chain
	for _, s := range []side{rightwards, leftwards} {
		for b.bridge(&a, s, identity) {
			ok = true
		}
		a.turn()
	}
	return a, ok
}

// worth is the merit of an alignment on a side, and a bonus for each end of the query.
func (b *bridger) worth(a *Alignment, s side) int {
	worth, first := a.merit, -int(s)*b.query.len()
	if a.Start == first {
		worth += endBonus
	}
	if a.End == first+b.query.len() {
		worth += endBonus
	}
	return worth
}

// bridge joins the next piece to a, whose path must be in b.chain, and reports whether it did.
func (b *bridger) bridge(a *Alignment, s side, identity float64) bool {
	q := b.query.from(s, a.End)
	// Each piece must be worth more than the gap costs.
	reach := min(b.widest, (min(b.worth(a, s), matchScore*len(q)+endBonus)-longOpen)*longBases)
	if len(q) < footing || reach <= 0 {
		return false
	}
	reach += footingReach
	q = q[:min(len(q), reach)]
	b.tabulate(q)
	for j, tried := 0, 0; tried < maxFootings; tried++ {
		t := b.target.from(s, a.to, reach)
		x, y, found := b.footing(q, t[:min(len(t), reach)], j)
		if !found {
			b.target.saw(s, a.to+reach)
			break
		}
		b.target.saw(s, a.to+min(y+2*footing, reach))
		sign := 1 - 2*int(s)
		next := b.through(b.next, sign*(a.End+x), sign*(a.to+y))
		if b.next = next.path; s == leftwards {
			next.turn()
		}
		j = next.to - a.to
		if joined, ok := b.join(a, &next, s); ok && joined.identity() >= identity &&
			b.worth(&joined, s) > b.worth(a, s) && b.worth(&joined, s) >= b.worth(&next, s) {
			*a, b.chain, b.joined = joined, joined.path, b.chain
			return true
		}
	}
	return false
}

func footingSlot(word uint64) uint64 { return scatter(word&(1<<(2*footingWord)-1)) >> (64 - 11) }

// tabulate fills b.words with the words of q, one every footingStep bases.
func (b *bridger) tabulate(q []byte) {
	clear(b.words[:])
	word := uint64(0)
	for i := 0; i+footingStep <= len(q); i += footingStep {
		four := q[i : i+footingStep]
		word = word<<8 | uint64(four[0]&3<<6|four[1]&3<<4|four[2]&3<<2|four[3]&3)
		if start, slot := i+footingStep-footingWord, &b.words[footingSlot(word)]; start >= 0 && *slot == 0 {
			*slot = uint16(start + 1)
		}
	}
}

// footing returns the middle of the first exact run, from j on in t, that has a word of q.
func (b *bridger) footing(q, t []byte, j int) (x, y int, found bool) {
	word := uint64(0)
	for end := j; end < len(t); end++ {
		word = word<<2 | uint64(t[end]&3)
		x, y = int(b.words[footingSlot(word)])-1, end+1-footingWord
		if x < 0 || y < j || q[x] != t[y] || common(q[x:x+footingWord], t[y:]) < footingWord {
			continue
		}
		if y < len(q) && common(q[y:], t[y:y+footingWord]) == footingWord {
			x = y // in a repeat, the copy that needs no gap
		}
		n := common(q[x:min(x+footing, len(q))], t[y:])
		for back := 1; n < footing && back <= min(x, y) && q[x-back] == t[y-back]; back++ {
			n++
		}
		if n == footing {
			return x + footingWord/2, y + footingWord/2, true
		}
	}
	return 0, 0, false
}
