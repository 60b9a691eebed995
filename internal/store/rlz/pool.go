package rlz

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"sort"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Pooled is a text with a pool. It must be freed.
type Pooled struct {
	Text
	phrases, poolPhrases lister
}

// Free ends the text.
func (p *Pooled) Free() {
	p.phrases.free()
	p.poolPhrases.free()
}

// A pooler parses a plain text once more, against a pool that grows.
//
// It takes the plain phrases one lot (about Limits.Lot of them) at a time, and cuts the lot
// into pieces, each the longest copy of the pool that it finds or else the rest of a plain
// phrase. Then it rents or buys. To rent is to keep the pieces as phrases, and count each
// where it ends. To buy is to put the lot in the pool, which it does once the counts at the
// pieces' ends add up to more phrases than the lot has.
type pooler struct {
	*Pooled
	plain      Comparer
	limits     Limits
	signatures signatures
	rents      mem.Region[byte] // how many pieces have ended at each [Text.event]

	run    []Cursor // plain phrases of one segment
	events []uint64 // for each phrase of the run, the sum of the events before it
	pieces []piece  // of the lot
	bought int      // symbols at the pool's end that the text has no phrases for yet
}

// A piece is a phrase that may go into the text.
type piece struct {
	from        place // in the pool, or else the reference
	pooled      bool
	start, last int
	end         Cursor // the plain phrase that holds last
}

// Pool returns the text with its repeated runs of phrases pooled, or nil if that
// would not make it enough smaller. The two share the reference. It does not use
// the directory, so [Builder.Finish] may run meanwhile.
func (t *Text) Pool(ctx context.Context, limits Limits) (*Pooled, error) {
	p := &pooler{Pooled: &Pooled{Text: newText(t.shift)}, plain: Comparer{Text: t}, limits: limits}
	p.segments, p.reference, p.referenced = t.segments, t.reference, t.referenced
	defer p.rents.Free()
	defer p.signatures.region.Free()
	most := t.layout().bytes() * limits.PoolEighths / 8
	if t.bits(t.referenced)/8 >= most || p.codeBits(2*t.referenced)+int(limits.PlaceBits) > 64 {
		return nil, nil
	}
	p.phrases.init(&p.list, limits.PlaceBits, 64-int(limits.PlaceBits), limits.PlaceBits)
	p.poolPhrases.init(&p.pool, plainPlaceBits, t.codeBits(t.referenced), t.blockShift)
	if err := p.parse(ctx, most); err != nil || !p.pooled() || p.length < t.length || !p.within(most) {
		p.Free()
		return nil, err
	}
	return p.Pooled, nil
}

// PoolBytes bounds the memory that [Text.Pool] will take.
func (b *Builder) PoolBytes() int {
	const phrase, signaturesAndRents = 9, 3
	return (phrase + signaturesAndRents) * b.text.count
}

// bytes returns about the size of a layout's section.
func (t *Text) bytes() (n int) {
	for _, size := range t.arrays() {
		n += size / 8
	}
	return n
}

// within reports whether the text so far can be stored, in so many bytes.
func (p *pooler) within(most int) bool {
	return max(p.count, p.pool.count) <= maxPooled && p.layout().bytes() <= most
}

// parse stops early if the text is not within so many bytes.
func (p *pooler) parse(ctx context.Context, most int) error {
	t := p.plain.Text
	if err := p.rents.Reserve(t.count / 2); err != nil {
		return err
	}
	for c := (Cursor{last: -1}); c.index+1 < t.count && p.within(most); {
		p.run, p.events = p.run[:0], append(p.events[:0], 0)
		for closed := false; !closed && len(p.run) < 64*p.limits.Lot; closed = c.closes() {
			c = t.after(c)
			p.run, p.events = append(p.run, c), append(p.events, p.events[len(p.run)]+t.event(c, c.last))
		}
		if err := errors.Join(ctx.Err(), p.makeRoom()); err != nil {
			return err
		}
		p.parseRun()
	}
	return nil
}

// makeRoom allows for the run to go to either list.
func (p *pooler) makeRoom() error {
	if p.poolPhrases.outgrown(p.limits.Phrase) {
		if err := p.poolPhrases.fit(p.pool.count); err != nil {
			return err
		}
	}
	symbols, phrases := p.run[len(p.run)-1].last+1-p.run[0].start, 2*len(p.run)
	return errors.Join(p.phrases.reserve(symbols, phrases), p.poolPhrases.reserve(symbols, phrases), p.signatures.makeRoom(p.plain.count/4))
}

func (p *pooler) parseRun() {
	var last piece
	for i, at := 0, p.run[0].start; i < len(p.run); {
		first := i
		for p.pieces = p.pieces[:0]; i < len(p.run) && (i-first < p.limits.Lot || len(p.run)-i < p.limits.Lot/2); at = last.last + 1 {
			last = p.longest(i, at, last)
			p.pieces = append(p.pieces, last)
			if i = last.end.index - p.run[0].index; last.last == last.end.last {
				i++
			}
		}
		if p.due(i - first) {
			p.buy(first)
		} else {
			p.settle()
			for _, piece := range p.pieces {
				p.emit(piece)
			}
		}
	}
	p.settle()
}

// longest returns the best piece from position at, which phrase i of the run holds.
func (p *pooler) longest(i, at int, before piece) piece {
	c := p.run[i]
	best := piece{from: p.placeOf(c, at), start: at, last: c.last, end: c}
	var places [1 + signatureLengths]place
	found := places[:0]
	if before.pooled { // the last piece may have ended at a substitution that the pool lacks
		found = append(found, before.from.moved(at-before.start))
	}
	for _, from := range p.signatures.appendPlaces(found, p.run[i:], p.events[i:], at) {
		if last, end := p.match(i, at, from); last > best.last {
			best = piece{from, true, at, last, end}
		}
	}
	return best
}

// match returns where the text from position at parts from a place of the pool,
// and the plain phrase there. Phrase i of the run holds at.
func (p *pooler) match(i, at int, from place) (last int, end Cursor) {
	x := p.run[i]
	if from.at < 0 || from.at >= p.pool.length || from.mirrored && p.shift != seq.DNA.Shift() {
		return at, x
	}
	room := p.pool.length - 1 - from.at
	if from.mirrored {
		room = from.at
	}
	limit := min(at+min(room, p.placeMask), p.run[len(p.run)-1].last)
	pooled := p.pool.find(from.at)
	y := p.view(pooled, at, from.at, from.mirrored)
	for last = at; ; {
		if twins(x, y, 0) && x.last < limit {
			last = x.last
		} else {
			body := min(x.last, y.last, limit) - last
			last += p.plain.equalBodies(p.source(x, last), x.mirrored(), p.source(y, last), y.mirrored(), body)
			if last == limit || p.symbol(x, last) != p.symbol(y, last) {
				return last, x
			}
		}
		if last++; last > x.last {
			i++
			x = p.run[i]
		}
		if last > y.last {
			if from.mirrored {
				pooled = p.pool.before(pooled)
			} else {
				pooled = p.pool.after(pooled)
			}
			y = p.view(pooled, at, from.at, from.mirrored)
		}
	}
}

// event returns a hash of the symbol at position p of c and of the place that it
// faces, which is the same on either strand.
func (t *Text) event(c Cursor, p int) uint64 {
	at, symbol := t.facing(c, p), t.symbol(c, p)
	if c.mirrored() {
		at, symbol = at-1, symbol^3
	}
	high, low := bits.Mul64(uint64(at)<<8^symbol^golden, golden)
	return (high ^ low) * golden
}

func (p *pooler) rent(of piece) *byte {
	slot, _ := bits.Mul64(p.event(of.end, of.last), uint64(p.plain.count/2))
	return &p.rents.S[slot]
}

// due counts the ends of the lot's pieces in rents, and reports whether the lot, of so many
// plain phrases, should now go into the pool.
func (p *pooler) due(phrases int) bool {
	paid := 0
	for _, piece := range p.pieces[:len(p.pieces)-1] {
		rent := p.rent(piece)
		paid += int(*rent) + 1
		*rent = min(*rent, math.MaxUint8-1) + 1
	}
	sources := int(packed.Low(64-int(p.placeBits+p.sourceAt))) - p.referenced
	return paid > phrases+p.limits.Lot/32 && p.pool.length+len(p.run)*maxPhrase < sources
}

// buy appends the lot to the pool. It starts in phrase i of the run.
func (p *pooler) buy(i int) {
	for _, piece := range p.pieces {
		*p.rent(piece) = 0
	}
	from, last := p.pieces[0].start, p.pieces[len(p.pieces)-1].last
	p.bought += last + 1 - from
	for at := from; at <= last; i++ {
		c := p.run[i]
		end := min(c.last, last)
		p.poolPhrases.append(end-at, p.encode(p.placeOf(c, at), p.symbol(c, end), false))
		if end == c.last {
			p.signatures.add(p.event(c, end), c.mirrored(), p.pool.length-1)
		}
		at = end + 1
	}
}

// settle gives the text phrases that copy the symbols which buy has added to the pool.
func (p *pooler) settle() {
	for p.bought > 0 {
		n := min(p.bought, p.placeMask+1)
		last := p.length + n - 1
		end := sort.Search(len(p.run), func(i int) bool { return p.run[i].last >= last })
		p.emit(piece{place{at: p.pool.length - p.bought}, true, p.length, last, p.run[end]})
		p.bought -= n
	}
}

func (p *pooler) emit(c piece) {
	if c.pooled {
		c.from.at += p.referenced + 1
	}
	p.phrases.append(c.last-c.start, p.encode(c.from, p.symbol(c.end, c.last), c.last == c.end.last && c.end.closes()))
}
