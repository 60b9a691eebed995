package marks

import (
	"cmp"
	"slices"

	"github.com/sxindex/sx/internal/mem"
	"github.com/sxindex/sx/internal/packed"
	"github.com/sxindex/sx/internal/rlz"
)

// textBatch is how many places of the text are prefetched together.
const textBatch = 128

// A sorter sorts and reduces one bin at a time.
type sorter struct {
	pile   *Pile
	text   rlz.Comparer
	depth  int // symbols in a key
	memory mem.Region[Mark]
	radix  radix
	seeker rlz.Seeker
	places [textBatch]int
	growth *growth // nil if it is not wanted
}

// sort returns a bin's marks in the order of their strings read backwards.
func (s *sorter) sort(bin int) ([]Mark, error) {
	n := s.pile.binSize(bin)
	if err := s.memory.Reserve(2 * n); err != nil {
		return nil, err
	}
	marks, tmp := s.memory.S[:n], s.memory.S[n:2*n]
	if err := s.pile.load(marks, bin); err != nil {
		return nil, err
	}
	s.radix.sort(marks, tmp, binBits)
	s.breakTies(marks, tmp)
	return marks, nil
}

// tied reports whether only the text can order a and the next mark, b.
func (s *sorter) tied(a, b Mark) bool {
	return a.lengthCode() > s.depth && (a.High^b.High)>>lengthBits == 0
}

// breakTies orders the marks that are longer than their keys and have equal ones.
//
// Each gets a second key, which is stored in tmp with the mark's index; the text
// is read again only where those are equal too.
func (s *sorter) breakTies(marks, tmp []Mark) {
	ties := tmp[:0]
	for i := 0; i+1 < len(marks); i++ {
		if s.tied(marks[i], marks[i+1]) {
			for ties = append(ties, Mark{Low: uint64(i)}); i+1 < len(marks) && s.tied(marks[i], marks[i+1]); i++ {
				ties = append(ties, Mark{Low: uint64(i + 1)})
			}
		}
	}
	for batch := range slices.Chunk(ties, textBatch) {
		for i, tie := range batch {
			s.places[i] = marks[tie.Low].last() - s.depth
		}
		for i, word := range s.seeker.WordsThrough(s.text.Text, s.places[:len(batch)]) {
			rest := min(s.pile.length(marks[batch[i].Low])-s.depth, packed.WordBits>>s.text.Shift())
			batch[i].High = word&packed.High(rest<<s.text.Shift()) | uint64(rest)
		}
	}
	for len(ties) > 0 {
		first, n := int(ties[0].Low), 1
		for n < len(ties) && marks[ties[n].Low].key() == marks[first].key() {
			n++
		}
		group := ties[:n]
		slices.SortFunc(group, func(a, b Mark) int {
			if a.High != b.High {
				return cmp.Compare(a.High, b.High)
			}
			if order := s.compareBeyond(marks[a.Low], marks[b.Low], s.depth+int(a.High&0xff)); order != 0 {
				return order
			}
			return cmp.Compare(a.Low, b.Low)
		})
		for i, tie := range group {
			group[i] = marks[tie.Low]
		}
		copy(marks[first:], group)
		ties = ties[n:]
	}
}

// compareBeyond orders two marks whose last known symbols are equal.
func (s *sorter) compareBeyond(a, b Mark, known int) int {
	lengthA, lengthB := s.pile.length(a), s.pile.length(b)
	if order := s.compareText(a, b, known, min(lengthA, lengthB)); order != 0 {
		return order
	}
	return cmp.Compare(lengthA, lengthB)
}

// compareText orders the last length symbols of two marks, of which known are equal.
func (s *sorter) compareText(a, b Mark, known, length int) int {
	if length <= known || a.last() == b.last() {
		return 0
	}
	_, order := s.text.Before(a.last()+1-known, b.last()+1-known, length-known)
	return order
}

// endsWith reports whether a is a suffix of b, which does not sort before it.
func (s *sorter) endsWith(b, a Mark) bool {
	if (a.High^b.High)&packed.High(min(a.lengthCode(), s.depth)<<s.text.Shift()) != 0 {
		return false
	}
	length := s.pile.length(a)
	return length <= s.pile.length(b) && s.compareText(a, b, s.depth, length) == 0
}

// reduce keeps the sorted marks that are not a suffix of the next.
func (s *sorter) reduce(marks []Mark) []Mark {
	n, shift := 0, s.text.Shift()&3
	for i := 0; i+1 < len(marks); i++ {
		a, b := marks[i], marks[i+1]
		marks[n] = a
		if s.tied(a, b) {
			if !s.endsWith(b, a) {
				n++
			}
			continue
		}
		// Counting, and not jumping, because either outcome is as likely.
		differ := (a.High ^ b.High) & packed.High(min(a.lengthCode(), s.depth)<<shift)
		n += int((differ | -differ) >> 63)
	}
	if len(marks) > 0 {
		marks[n] = marks[len(marks)-1]
		n++
	}
	return marks[:n]
}

// fillEntries reads the keys of supermaximal marks from the text, since they
// may reach further back than the extensions do.
func (s *sorter) fillEntries(entries []Entry, marks []Mark) {
	for batch := range slices.Chunk(marks, textBatch) {
		for i, m := range batch {
			s.places[i] = m.last()
		}
		for i, word := range s.seeker.WordsThrough(s.text.Text, s.places[:len(batch)]) {
			entries[i] = makeEntry(word, s.places[i])
		}
		entries = entries[len(batch):]
	}
}
