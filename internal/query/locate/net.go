package locate

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/filter"
)

// A net catches the pieces of many patterns of DNA in one reading of a text.
//
// A piece has one or two grams, short stretches of which one has at most its share of the
// piece's mismatches. Each is spelled out in every way that it allows. So a start of the text
// costs a look into a table of bits, and seldom more.
type net struct {
	meshes   []mesh
	spelled  []spelledGram
	expected float64 // the roots that the patterns would have in a random text

	gram   int      // the length of the strings that index the table
	bits   []uint64 // for each such string, whether it starts with a spelling of any gram
	starts []uint32 // for each such string, where its meshes start in listed
	listed []uint32 // the numbers of the meshes, grouped by string
	reach  int      // the largest offset of a gram in its piece
}

// A mesh is one gram of a piece of a pattern's strand.
type mesh struct {
	symbols, care uint64 // of the piece
	piece, gram   piece
	pattern       *Pattern
	strand        uint8
	number        uint8 // of the piece
	settled       bool  // no more of its catches are wanted
}

type spelledGram struct{ bases, mesh uint32 }

// A catch is a place at which a mesh's piece occurs.
type catch struct {
	pos        int
	mesh       uint32
	mismatches uint8
}

func (n *net) reset() { n.meshes, n.spelled, n.expected, n.reach = n.meshes[:0], n.spelled[:0], 0, 0 }

// wantsMore reports whether a sweep is due, and could serve another pattern too.
func (n *net) wantsMore(l *Limits) bool {
	return len(n.meshes) > 0 && len(n.spelled) < l.Spelled && 2*n.expected < float64(l.Roots)
}

// gramsOf returns the grams of a piece that have the fewest spellings, and the share of all
// starts that they catch.
func (f *Finder) gramsOf(s *strand, x piece) (grams []piece, share float64) {
	n, most := x.to-x.from, f.Limits.Gram
	chance := func(g piece) float64 { return s.chance(g.from, g.to, g.mismatches, 4, nil) }
	share = math.Inf(1)
	if half := min(n/2, most); half > 0 && x.mismatches > 0 {
		grams = []piece{{x.from, x.from + half, x.mismatches / 2}, {x.from + half, x.from + 2*half, x.mismatches / 2}}
		share = chance(grams[0]) + chance(grams[1])
	}
	for from := x.from; from == x.from || from+most <= x.to && len(s.codes) > 0; from++ {
		if whole := (piece{from, min(from+most, x.to), x.mismatches}); chance(whole) < share {
			grams, share = []piece{whole}, chance(whole)
		}
	}
	return grams, share
}

// add takes a pattern that is to be swept for.
func (n *net) add(f *Finder, p *Pattern) {
	n.gram, n.expected = f.Limits.Gram, n.expected+p.expectedRoots
	for i := range p.strands {
		s := &p.strands[i]
		for k := range p.pieces {
			x := f.pieceOf(p, s, p.pieces, k)
			grams, _ := f.gramsOf(s, x)
			for _, g := range grams {
				n.spell(&f.speller, s, g)
				n.meshes = append(n.meshes, mesh{
					symbols: packed.From(s.symbols, 2*x.from), care: packed.From(s.care, 2*x.from) & packed.Low(2*(x.to-x.from)),
					piece: x, gram: g, pattern: p, strand: uint8(i), number: uint8(k),
				})
				n.reach = max(n.reach, g.from-x.from)
			}
		}
	}
}

// spell lists the next mesh under each string that starts with a spelling of its gram.
func (n *net) spell(v *speller, s *strand, g piece) {
	v.start(s, g, []byte{0, 1, 2, 3}, new(filter.Filter))
	for words := v.next(); len(words) > 0; words = v.next() {
		for _, w := range words {
			for bases := w.Symbols; bases < 1<<(2*n.gram); bases += 1 << (2 * w.Len) {
				n.spelled = append(n.spelled, spelledGram{uint32(bases), uint32(len(n.meshes))})
			}
		}
	}
}

// tie builds the table from the spelled grams, once all patterns are added.
func (n *net) tie() {
	size := 1 << (2 * n.gram)
	n.bits, n.starts = slices.Grow(n.bits[:0], size/64+1)[:size/64+1], slices.Grow(n.starts[:0], size+1)[:size+1]
	n.listed = slices.Grow(n.listed[:0], len(n.spelled))[:len(n.spelled)]
	clear(n.bits)
	clear(n.starts)
	for _, g := range n.spelled {
		n.bits[g.bases>>6] |= 1 << (g.bases & 63)
		n.starts[g.bases]++
	}
	var sum uint32
	for i, count := range n.starts {
		sum += count
		n.starts[i] = sum
	}
	for _, g := range slices.Backward(n.spelled) {
		n.starts[g.bases]--
		n.listed[n.starts[g.bases]] = g.mesh
	}
}

// haul appends the catches at the first so many starts of a text, which is at position base.
// It may read a word past the longest piece, and catch what runs over the text's end.
func (n *net) haul(catches []catch, text []byte, base, starts int) []catch {
	const perWord, run = 16, 1024
	var passed [run]uint16
	mask := packed.Low(2 * n.gram)
	for from, end := 0, starts+n.reach; from < end; from += run {
		count := 0
		for at := 0; at < min(run, end-from); at += perWord {
			word := packed.Load(text, seq.Pad+(from+at)/4)
			for i := at; i < at+perWord; i, word = i+1, word>>2 {
				passed[count&(run-1)] = uint16(i)
				count += int(n.bits[word&mask>>6] >> (word & mask & 63) & 1)
			}
		}
		for _, i := range passed[:count] {
			at := from + int(i)
			bases := packed.From(text, 2*at) & mask
			for _, number := range n.listed[n.starts[bases]:n.starts[bases+1]] {
				m := &n.meshes[number]
				start := at - (m.gram.from - m.piece.from)
				if uint(start) >= uint(starts) || m.settled ||
					bits.OnesCount64(nonzero(packed.From(text, 2*start)^m.symbols, 1)&m.care) > m.piece.mismatches {
					continue
				}
				if k, ok := n.holds(number, text, start); ok {
					catches = append(catches, catch{base + start, number, uint8(k)})
				}
			}
		}
	}
	return catches
}

// holds reports whether a mesh's piece is at a start of the text, and has not been caught
// there by the piece's other gram.
func (n *net) holds(number uint32, text []byte, start int) (mismatches int, ok bool) {
	m := &n.meshes[number]
	s := &m.pattern.strands[m.strand]
	distance := func(x piece) int { return s.distance(text, start-m.piece.from, x.from, x.to, x.mismatches) }
	if other := &n.meshes[max(number, 1)-1]; other != m && other.pattern == m.pattern && other.strand == m.strand &&
		other.number == m.number && distance(other.gram) <= other.gram.mismatches {
		return 0, false
	}
	mismatches = distance(m.piece)
	return mismatches, mismatches <= m.piece.mismatches
}
