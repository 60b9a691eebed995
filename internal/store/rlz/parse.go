package rlz

import (
	"errors"
	"math/bits"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A parser cuts one segment into phrases, greedily, in two states. In new
// sequence it appends to the reference and looks up anchors. In a copy it
// follows the reference, and steps over substitutions while the two stay alike.
type parser struct {
	*Builder
	input        []byte
	p, end       int   // what is left of the segment
	first, known int   // how many phrases, and symbols of the reference, there were before the segment
	left         place // where the last copy left the reference
}

// joinNovelty bounds the short substrings that span a phrase's end.
const joinNovelty = 24

// Add appends the segment input[from:to] of a packed array.
func (b *Builder) Add(input []byte, from, to int) error {
	ps := parser{b, input, from, to, b.text.count, b.text.referenced, place{at: -b.limits.CopyBits}}
	for ps.p < ps.end {
		source, err := ps.nextCopy()
		if err == nil {
			err = ps.follow(source)
		}
		if err != nil {
			return err
		}
	}
	b.text.segments++
	return nil
}

// nextCopy makes phrases up to where the reference repeats the input, and returns that place.
func (ps *parser) nextCopy() (place, error) {
	t, left := &ps.text, ps.end-ps.p
	if err := errors.Join(ps.reserve(left, left/ps.limits.Phrase+1), ps.detours.makeRoom(t.count)); err != nil {
		return place{}, err
	}
	hash := (packed.From(ps.input, t.bits(ps.p))&packed.Low(min(ps.limits.AnchorBits, t.bits(left))) + 1) * golden
	if source, ok := ps.recall(ps.detours.get(hash)); ok {
		return source, nil
	}
	ps.detours.put(hash, t.count)
	if source, ok := ps.resume(); ok {
		return source, nil
	}
	return ps.appendNew()
}

// recall tries the source of phrase index, with which an earlier segment went on when its
// copy broke off before the same symbols. So an allele that is too short for an
// anchor is stored once, and relatives get the same phrases.
func (ps *parser) recall(index int) (source place, ok bool) {
	t := &ps.text
	if index == 0 || index >= ps.first { // within a segment it would keep a period from growing
		return source, false
	}
	c := t.after(Cursor{index: index - 1, last: int(t.load(index-1)) & t.placeMask})
	source, body := t.placeOf(c, c.start), c.last-c.start
	same := ps.equalFrom(ps.p, source, min(body, ps.end-ps.p-1))
	if same == body && ps.symbol(ps.p+body) == t.literal(c) && !c.closes() {
		next := t.after(c)
		if then := t.placeOf(next, next.start); ps.alike(ps.p+body+1, then, packed.WordBits) {
			ps.copyPhrase(source, body, true)
			return then, true
		}
	}
	return source, t.bits(same) >= ps.limits.AnchorBits
}

// phrase makes the next body+1 symbols a phrase.
func (ps *parser) phrase(from place, body int) {
	t := &ps.text
	ps.p += body + 1
	ps.phrases.append(body, t.encode(from, ps.symbol(ps.p-1), ps.p == ps.end))
}

func (ps *parser) symbol(p int) uint64 {
	return packed.From(ps.input, ps.text.bits(p)) & ps.text.symbolMask()
}

// copyPhrase is phrase for a body that the reference had before.
func (ps *parser) copyPhrase(from place, body int, differs bool) {
	ps.phrase(from, body)
	if ps.strands != nil {
		ps.strands.count(from, body)
	}
	if from.mirrored { // the index holds one strand, so the other may well be new to it
		ps.novelty += body + 1
	} else if differs {
		ps.novelty += min(body+1, joinNovelty)
	}
}

// room returns how many symbols can be read from a place.
func (ps *parser) room(from place) int {
	switch {
	case from.at < 0 || from.at > ps.text.referenced:
		return 0
	case from.mirrored:
		return from.at
	}
	return ps.text.referenced - from.at
}

// equalFrom counts the input's symbols from p on that a place repeats, up to limit.
func (ps *parser) equalFrom(p int, from place, limit int) int {
	t := &ps.text
	limit = t.bits(min(limit, ps.room(from)))
	if from.mirrored {
		return t.symbols(packed.EqualMirrored(ps.input, t.bits(p), t.reference, t.bits(from.at), limit))
	}
	return t.symbols(packed.EqualFrom(ps.input, t.bits(p), t.reference, t.bits(from.at), limit))
}

// equalBefore is equalFrom in the other direction.
func (ps *parser) equalBefore(p int, from place, limit int) int {
	t := &ps.text
	limit = t.bits(min(limit, ps.room(place{from.at, !from.mirrored})))
	if from.mirrored {
		return t.symbols(packed.EqualMirrored(t.reference, t.bits(from.at), ps.input, t.bits(p), limit))
	}
	return t.symbols(packed.EqualBefore(t.reference, t.bits(from.at), ps.input, t.bits(p), limit))
}

// follow makes phrases along the reference, from a place that repeats the input.
func (ps *parser) follow(from place) error {
	for ps.p < ps.end {
		if err := ps.reserve(ps.limits.Phrase, 1); err != nil {
			return err
		}
		limit := min(ps.limits.Phrase, ps.end-ps.p) - 1
		body := ps.equalFrom(ps.p, from, limit)
		ps.copyPhrase(from, body, body < limit)
		if from = from.moved(body + 1); !ps.alike(ps.p, from, packed.WordBits) {
			break
		}
	}
	ps.left = from
	return nil
}

// alike reports whether the next n bits of the input, from p on, are so close to
// a place that a phrase for each difference costs less than storing them.
func (ps *parser) alike(p int, from place, n int) bool {
	t := &ps.text
	if n = min(n, t.bits(ps.end-p)); t.bits(ps.room(from)) < max(n, 1) {
		return false
	}
	allowed := 3 // differing bits
	for done := 0; done < n; done += packed.WordBits {
		var word uint64
		if from.mirrored {
			word = packed.Mirror(packed.Before(t.reference, t.bits(from.at)-done))
		} else {
			word = packed.From(t.reference, t.bits(from.at)+done)
		}
		differing := (word ^ packed.From(ps.input, t.bits(p)+done)) & packed.Low(min(packed.WordBits, n-done))
		if allowed += 1 - bits.OnesCount64(differing); allowed < 0 {
			return false
		}
	}
	return true
}

// resume looks for the short insertion or deletion that ended the last copy, and
// returns where the copy goes on. Anchors would not find that place inside a repeat.
func (ps *parser) resume() (source place, ok bool) {
	const longest = 16
	t := &ps.text
	if ps.left.at < 0 {
		return source, false
	}
	best, inserted := t.symbols(ps.limits.AnchorBits)-1, 0
	try := func(skip int, from place) {
		if n := ps.equalFrom(ps.p+skip, from, min(t.symbols(ps.limits.CopyBits), ps.end-ps.p-skip)); n > best {
			best, inserted, source, ok = n, skip, from, true
		}
	}
	for n := range min(longest, ps.end-ps.p) {
		try(n, ps.left.moved(-1)) // the last literal was the first symbol inserted
		try(0, ps.left.moved(n+1))
	}
	if ok {
		base := t.referenced
		packed.Copy(t.reference, t.bits(base), ps.input, t.bits(ps.p), t.bits(inserted))
		t.referenced += inserted
		ps.phrasesOfNew(base, ps.p+inserted)
	}
	return source, ok
}

// appendNew appends the input to the reference until the reference repeats it,
// and returns the place that does.
func (ps *parser) appendNew() (place, error) {
	t := &ps.text
	start, base := ps.p, t.referenced // input[start] goes to reference[base]
	stop, source := ps.end, place{}
	// The reference grows as the search goes, so a segment can copy from itself.
	fill := func(to int) {
		filled := start + t.referenced - base
		packed.Copy(t.reference, t.bits(t.referenced), ps.input, t.bits(filled), t.bits(to-filled))
		t.referenced += to - filled
	}
	selfCopy := false
	for next, batch := start, 1; next < ps.end && stop == ps.end; batch = min(2*batch, anchorBatch) {
		if err := ps.anchors.makeRoom(t); err != nil {
			return place{}, err
		}
		var found []anchor
		found, next = ps.anchors.find(ps.input, next, ps.end, batch)
		for _, a := range found {
			fill(a.at)
			at, known := ps.anchors.remember(a.hash, t.referenced)
			if !known {
				continue
			}
			if from, back, ok := ps.copyAt(a.at, at, a.at-start); ok {
				stop, source = a.at-back, from.moved(-back)
				selfCopy = max(source.at, from.at) > base
				break
			}
		}
		if stop == ps.end {
			fill(next)
		}
	}
	if !selfCopy { // take back what the copy covers
		t.referenced = base + stop - start
	}
	ps.phrasesOfNew(base, stop)
	return source, nil
}

// phrasesOfNew makes phrases of the input up to stop, which is in the reference at base.
func (ps *parser) phrasesOfNew(base, stop int) {
	ps.novelty += stop - ps.p + joinNovelty
	for start := ps.p; ps.p < stop; {
		ps.phrase(place{at: base + ps.p - start}, min(ps.limits.Phrase, stop-ps.p)-1)
	}
}

// copyAt tries the anchor at input position p against the one with its hash at reference
// position at. It returns the place that faces p, how far the copy reaches back into the
// symbols that were just appended, and whether the copy is worth taking.
func (ps *parser) copyAt(p, at, appended int) (from place, back int, ok bool) {
	t, limit := &ps.text, min(appended, ps.limits.Phrase)
	length := t.symbols(ps.limits.AnchorBits)
	from = place{at: at}
	if ps.anchors.bothStrands && ps.equalFrom(p, from, length) < length {
		from = place{at + length, true}
	}
	most := min(ps.limits.Phrase, ps.end-p)
	ahead := ps.equalFrom(p, from, most)
	// A copy that runs into the reference's end is a period: waiting makes it longer.
	if ahead < length || ahead < most && !from.mirrored && ahead == ps.room(from) {
		return from, 0, false
	}
	back = ps.equalBefore(p, from, limit)
	for back < limit { // over substitutions too
		run := ps.equalBefore(p-back-1, from.moved(-back-1), limit-back-1)
		if run < length/2 || run == 0 {
			break
		}
		back += 1 + run
	}
	// A copy that resumes the last one, after an insertion or a deletion, is taken
	// as it is. Amid new sequence any other copy must be long: a short repeat saves little,
	// and would break up the phrases of every later genome that has it. Amid copies
	// of earlier segments it need not be, or each relative would store that repeat again.
	least := ps.limits.CopyBits
	if t.bits(appended-back) < ps.limits.BreakBits && at < ps.known {
		least = ps.limits.RejoinBits
	}
	gap := from.moved(-back).at - ps.left.at
	resumes := from.mirrored == ps.left.mirrored && t.bits(max(gap, -gap)) < ps.limits.CopyBits
	return from, back, resumes || ps.alike(p, from, least-t.bits(back))
}
