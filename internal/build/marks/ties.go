package marks

import (
	"cmp"
	"slices"

	"github.com/sxindex/sx/internal/seq/packed"
)

// A tie stands for a mark that its key cannot place: High is its rank among its
// group for the moment, and Low is its index.
type tie = Mark

// Once a tie has its place, High says whether the next mark ends with it.
const maximal, covered = 0, 1

// settle takes the ties of equal marks. Each is covered by the next, and the last only if lastIsCovered.
func settle(equal []tie, lastIsCovered bool) {
	for i := range equal {
		equal[i].High = covered
	}
	if !lastIsCovered {
		equal[len(equal)-1].High = maximal
	}
}

func sortTies(ties []tie) {
	slices.SortFunc(ties, func(a, b tie) int { return cmp.Or(cmp.Compare(a.High, b.High), cmp.Compare(a.Low, b.Low)) })
}

// leadingTies returns how many ties have the first one's rank.
func leadingTies(ties []tie) int {
	n := 1
	for n < len(ties) && ties[n].High == ties[0].High {
		n++
	}
	return n
}

// tied reports whether only the text can order a and the next mark, b.
func (s *sorter) tied(a, b Mark) bool {
	return a.lengthCode() > s.depth && (a.High^b.High)>>lengthBits == 0
}

// breakTies orders the marks that have equal keys and are longer than those keys, and sets
// s.covered for them. One more word of the text, fetched for all at once, settles most.
func (s *sorter) breakTies(marks, tmp []Mark) {
	s.covered = slices.Grow(s.covered[:0], len(marks))[:len(marks)]
	ties := tmp[:0]
	for i := 0; i+1 < len(marks); i++ {
		if s.tied(marks[i], marks[i+1]) {
			for ties = append(ties, tie{Low: uint64(i)}); i+1 < len(marks) && s.tied(marks[i], marks[i+1]); i++ {
				ties = append(ties, tie{Low: uint64(i + 1)})
			}
		}
	}
	shift := s.text.Shift()
	wordLength := packed.WordBits >> shift
	for batch := range slices.Chunk(ties, textBatch) {
		for i, t := range batch {
			s.places[i] = marks[t.Low].last() - s.depth
		}
		for i, word := range s.wordsThrough(s.places[:len(batch)]) {
			rest := s.pile.length(marks[batch[i].Low]) - s.depth
			batch[i].High = word&packed.High(min(rest, wordLength)<<shift) | uint64(min(rest, wordLength+1))
		}
	}
	for len(ties) > 0 {
		first, n := int(ties[0].Low), 1
		for n < len(ties) && marks[ties[n].Low].key() == marks[first].key() {
			n++
		}
		group := ties[:n]
		sortTies(group)
		for rest := group; len(rest) > 0; {
			equal := leadingTies(rest)
			if length := int(rest[0].High & 0xff); length > wordLength {
				s.sortByText(marks, rest[:equal], s.depth+wordLength)
			} else {
				settle(rest[:equal], equal < len(rest) && (rest[0].High^rest[equal].High)&packed.High(length<<shift) == 0)
			}
			rest = rest[equal:]
		}
		for i, t := range group {
			group[i], s.covered[first+i] = marks[t.Low], t.High == covered
		}
		copy(marks[first:], group)
		ties = ties[n:]
	}
}

// sortByText orders and settles marks whose last known symbols are equal.
//
// It is quicksort that uses all that a comparison tells: how much a mark shares
// with the pivot ranks it against all that share more or less. No symbol that is
// found equal is read again, and a run of tandem repeats takes a few rounds.
func (s *sorter) sortByText(marks []Mark, ties []tie, known int) {
	if len(ties) == 1 {
		settle(ties, false)
		return
	}
	// Ranks: twice what a lesser mark shares, plus 1 unless it ends there; then
	// the pivot's equals; then the greater marks, those that share most first.
	const equalRank = 1 << 62
	pivot := s.pivot(marks, ties)
	pivotLength := s.pile.length(pivot)
	for i, t := range ties {
		length := s.pile.length(marks[t.Low])
		switch shared, order := s.compare(marks[t.Low], pivot, known, min(length, pivotLength)); {
		case order < 0:
			ties[i].High = uint64(2*shared + 1)
		case order > 0 || length > pivotLength:
			ties[i].High = ^uint64(2 * shared)
		case length < pivotLength:
			ties[i].High = uint64(2 * shared)
		default:
			ties[i].High = equalRank
		}
	}
	sortTies(ties)
	for len(ties) > 0 {
		n := leadingTies(ties)
		if rank := ties[0].High; rank&1 != 0 {
			s.sortByText(marks, ties[:n], int(min(rank, ^rank)/2))
		} else {
			settle(ties[:n], rank != equalRank || n < len(ties) && ties[n].High == ^uint64(2*pivotLength))
		}
		ties = ties[n:]
	}
}

// pivot returns the longest of a few marks, since one round settles all marks that the pivot ends with.
func (s *sorter) pivot(marks []Mark, ties []tie) Mark {
	const few = 8
	best := marks[ties[len(ties)/2].Low]
	for i := 0; i < len(ties); i += len(ties)/few + 1 {
		if m := marks[ties[i].Low]; s.pile.length(m) > s.pile.length(best) {
			best = m
		}
	}
	return best
}

// compare reads two marks backwards, up to length, of which known symbols are equal.
func (s *sorter) compare(a, b Mark, known, length int) (shared, order int) {
	if length <= known || a.last() == b.last() {
		return length, 0
	}
	more, order := s.text.Before(a.last()+1-known, b.last()+1-known, length-known)
	return known + more, order
}
