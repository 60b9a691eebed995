package locate

import (
	"slices"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/filter"
)

// A spelling is a prefix of a piece, spelled in one of the ways that it allows.
type spelling struct {
	symbols uint64
	length  int32
	left    int32 // the mismatches that it may still have
}

// A speller spells out the spellings of a piece, and drops each as soon as it ends
// in a tile that the text lacks. Few outlast a tile's length, so the work does
// not grow with the piece, nor with the number of genomes.
type speller struct {
	shift   uint
	length  int
	letters []byte
	filter  *filter.Filter
	symbols uint64
	fixed   uint64                 // a bit for each offset that allows no mismatch
	bases   [packed.WordBits]int16 // those of the code at each offset, or -1
	plainTo [packed.WordBits]int32 // the first code from each offset on, or the end

	waiting, grown []spelling
	at             []int
	tileBits       []uint64
	whole          []search.Word
	text           []byte // at an occurrence
	one            [1]int
}

func (v *speller) start(s *strand, x piece, letters []byte, tiles *filter.Filter) {
	v.shift, v.length, v.letters, v.filter = s.shift&3, x.to-x.from, letters, tiles
	v.symbols = packed.From(s.symbols, x.from<<s.shift)
	v.fixed = 0
	for i := range v.length {
		if v.bases[i] = -1; s.isFixed(x.from + i) {
			v.fixed |= 1 << i
		}
	}
	for _, c := range s.codesFrom(x.from) {
		if c.at >= x.to {
			break
		}
		v.bases[c.at-x.from] = int16(c.bases)
	}
	v.plainTo[v.length] = int32(v.length)
	for i, to := v.length-1, v.length; i >= 0; i-- {
		if v.bases[i] >= 0 {
			to = i
		}
		v.plainTo[i] = int32(to)
	}
	v.waiting = append(v.waiting[:0], spelling{left: int32(x.mismatches)})
}

// makeRoom lets the text at an occurrence hold a pattern.
func (v *speller) makeRoom(p *Pattern) {
	size := packed.Size(p.length << p.strands[0].shift)
	v.text = slices.Grow(v.text[:0], size)[:size]
}

// next returns some more whole spellings, or none at the end.
func (v *speller) next() []search.Word {
	for v.whole = v.whole[:0]; len(v.waiting) > 0 && len(v.whole) < wordsAtOnce; {
		rest := max(len(v.waiting)-256, 0)
		v.grown = v.grown[:0]
		for _, w := range v.waiting[rest:] {
			v.grow(w)
		}
		v.waiting = v.waiting[:rest]
		for _, w := range v.screen(v.grown) {
			if int(w.length) == v.length {
				v.whole = append(v.whole, search.Word{Symbols: w.symbols, Len: v.length})
			} else {
				v.waiting = append(v.waiting, w)
			}
		}
	}
	return v.whole
}

// grow adds each way to take a spelling a symbol further.
func (v *speller) grow(w spelling) {
	at, bit := int(w.length), int(w.length)<<v.shift&63
	bases, own := v.bases[at], v.symbols>>bit&packed.Low(1<<v.shift)
	if w.left == 0 && bases < 0 {
		v.grown = append(v.grown, v.skip(spelling{w.symbols | own<<bit, w.length + 1, 0}))
		return
	}
	for _, c := range v.letters {
		next := spelling{w.symbols | uint64(c)<<bit, w.length + 1, w.left}
		if bases < 0 && uint64(c) != own || bases >= 0 && bases>>(c&3)&1 == 0 {
			if next.left--; v.fixed>>at&1 != 0 {
				continue
			}
		}
		if next.left > 0 {
			v.grown = append(v.grown, next)
		} else if next.left == 0 {
			v.grown = append(v.grown, v.skip(next))
		}
	}
}

// skip extends a spelling that may have no more mismatches with the pattern's own symbols. It
// stops at the next code, or at a tile's length, from where the filter must be asked.
func (v *speller) skip(w spelling) spelling {
	to := v.plainTo[w.length]
	if tile := int32(v.filter.Tile()); tile > 0 {
		to = min(to, tile)
	}
	if to > w.length {
		w.symbols |= v.symbols & packed.Low(int(to)<<v.shift) &^ packed.Low(int(w.length)<<v.shift)
		w.length = to
	}
	return w
}

// screen keeps the spellings that are shorter than a tile, or whose last tile may occur.
func (v *speller) screen(all []spelling) []spelling {
	tile := int32(v.filter.Tile())
	if tile == 0 {
		return all
	}
	v.at, v.tileBits = slices.Grow(v.at[:0], len(all))[:len(all)], slices.Grow(v.tileBits[:0], len(all))[:len(all)]
	for i, w := range all {
		if v.at[i], v.tileBits[i] = 0, 0; w.length >= tile {
			v.at[i], v.tileBits[i] = v.filter.Locate(w.symbols >> ((w.length - tile) << v.shift & 63))
		}
	}
	v.filter.Prefetch(v.at)
	n := 0
	for i, w := range all {
		all[n] = w
		n += 1 - v.filter.Absent(v.at[i], v.tileBits[i])
	}
	return all[:n]
}

// eachInexact visits the occurrences of the spellings of each piece.
func (f *Finder) eachInexact(p *Pattern, visit func(find) error) error {
	for part := range f.Searcher.Parts {
		for i := range p.strands {
			s, pieces := &p.strands[i], make([]piece, 0, 4)
			for k := range p.pieces {
				pieces = append(pieces, f.pieceOf(p, s, p.pieces, k))
				if err := f.eachOfPiece(find{part: part, reverse: i == 1}, p, s, pieces, visit); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// eachOfPiece visits the occurrences that the last of pieces finds and no earlier piece does.
func (f *Finder) eachOfPiece(like find, p *Pattern, s *strand, pieces []piece, visit func(find) error) error {
	v, x := &f.speller, pieces[len(pieces)-1]
	letters, err := f.lettersOf(like.part)
	if err != nil {
		return err
	}
	v.makeRoom(p)
	v.start(s, x, letters, f.part(like.part).Filter)
	isWhole := v.length == p.length
	if !isWhole {
		visit = f.verifying(p, s, pieces, visit)
	}
	for words := v.next(); len(words) > 0; words = v.next() {
		if words, err = f.lookUp(like.part, words); err != nil {
			return err
		}
		for _, w := range words {
			if isWhole {
				packed.Put(v.text, 0, w.Symbols, w.Len<<s.shift)
				like.mismatches = s.distance(v.text, 0, 0, p.length, p.mismatches)
			}
			if err := f.eachExact(like, w.Pos, w.Len, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

// verifying returns a visitor of the last piece's occurrences, which reads the text
// around each and passes on those of the pattern.
func (f *Finder) verifying(p *Pattern, s *strand, pieces []piece, visit func(find) error) func(find) error {
	v, last, earlier := &f.speller, pieces[len(pieces)-1], pieces[:len(pieces)-1]
	v.makeRoom(p)
	return func(found find) error {
		base := f.Store.PartStart(found.part)
		for _, pos := range found.positions {
			start, segment := pos-last.from, f.Store.SegmentAt(base+pos)
			if base+start < segment.From || base+start+p.length > segment.To {
				continue
			}
			f.part(found.part).Text.Pack(v.text, 0, start, start+p.length)
			n := s.distance(v.text, 0, 0, p.length, p.mismatches)
			if n > p.mismatches || slices.ContainsFunc(earlier, func(x piece) bool {
				return s.distance(v.text, 0, x.from, x.to, x.mismatches) <= x.mismatches
			}) {
				continue
			}
			v.one[0] = start
			if err := visit(find{found.part, found.reverse, n, v.one[:]}); err != nil {
				return err
			}
		}
		return nil
	}
}
