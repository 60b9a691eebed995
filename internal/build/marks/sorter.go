package marks

import (
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/sys/mem"
)

// textBatch is how many places of the text are prefetched together.
const textBatch = 128

// A sorter sorts and reduces one bin at a time.
type sorter struct {
	pile    *Pile
	text    rlz.Comparer
	depth   int // symbols in a key
	keyBits int // how many bits of an entry's key are wanted
	memory  mem.Region[Mark]
	words   []uint64 // of one run
	covered []bool   // for each sorted mark that is tied with the next, whether the next ends with it
	radix   radix
	flat    *rlz.Flat // the text spelled out, if that pays
	seeker  rlz.Seeker
	places  [textBatch]int
	growth  *growth // nil if it is not wanted
}

// sort returns a bin's marks in the order of their strings read backwards.
func (s *sorter) sort(bin int) ([]Mark, error) {
	n := s.pile.binSize(bin)
	if err := s.memory.Reserve(2 * n); err != nil {
		return nil, err
	}
	marks, tmp := s.memory.S[:n], s.memory.S[n:2*n]
	if err := s.pile.load(marks, bin, &s.words); err != nil {
		return nil, err
	}
	if n > 2*s.pile.limits.Run {
		marks, tmp = tmp, marks
		s.radix.sortLarge(marks, tmp, binBits)
	} else {
		s.radix.sort(marks, tmp, binBits)
	}
	s.breakTies(marks, tmp)
	return marks, nil
}

func (s *sorter) wordsThrough(positions []int) []uint64 {
	if s.flat != nil {
		return s.flat.WordsThrough(&s.seeker, positions)
	}
	return s.seeker.WordsThrough(s.text.Text, positions)
}

// reduce keeps the marks that are not a suffix of the next. It takes what sort returned,
// which may have lost some marks at the front.
func (s *sorter) reduce(marks []Mark) []Mark {
	n, shift, covered := 0, s.text.Shift()&3, s.covered[len(s.covered)-len(marks):]
	for i := 0; i+1 < len(marks); i++ {
		a, b := marks[i], marks[i+1]
		marks[n] = a
		if s.tied(a, b) {
			if !covered[i] {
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

// fillEntries makes the entries of supermaximal marks. If a mark is shorter than an
// entry's key, the key is read from the text.
func (s *sorter) fillEntries(entries []Entry, marks []Mark) {
	enough := (s.keyBits-1)>>s.text.Shift() + 1
	var short [textBatch]int
	for done := 0; done < len(marks); {
		n := 0
		for ; done < len(marks) && n < textBatch; done++ {
			m := marks[done]
			entries[done], short[n], s.places[n] = makeEntry(m.key(), m.last()), done, m.last()
			n += (m.lengthCode() - enough) >> 63 & 1
		}
		for i, word := range s.wordsThrough(s.places[:n]) {
			entries[short[i]] = makeEntry(word, s.places[i])
		}
	}
}
