package online

import "math/bits"

// An indexSet holds numbers below 2^30. Level 0 has a bit for each, and each
// higher level a bit for each word of the level below that is not zero. So a
// change costs at most five words, and so does listing one member, in order.
type indexSet struct {
	levels [5][]uint64
	len    int
}

// add inserts i, which must be absent.
func (s *indexSet) add(i int) {
	s.len++
	for l := range s.levels {
		for len(s.levels[l]) <= i>>6 {
			s.levels[l] = append(s.levels[l], 0)
		}
		word := &s.levels[l][i>>6]
		before := *word
		*word |= 1 << (i & 63)
		if before != 0 {
			return
		}
		i >>= 6
	}
}

// remove deletes i, which must be present.
func (s *indexSet) remove(i int) {
	s.len--
	for l := range s.levels {
		word := &s.levels[l][i>>6]
		*word &^= 1 << (i & 63)
		if *word != 0 {
			return
		}
		i >>= 6
	}
}

// members returns the set in ascending order, with room for one more.
func (s *indexSet) members() []int {
	if s.len == 0 {
		return nil
	}
	return s.appendUnder(make([]int, 0, s.len+1), len(s.levels)-1, 0)
}

func (s *indexSet) appendUnder(dst []int, level, i int) []int {
	if level < 0 {
		return append(dst, i)
	}
	for word := s.levels[level][i]; word != 0; word &= word - 1 {
		dst = s.appendUnder(dst, level-1, i<<6|bits.TrailingZeros64(word))
	}
	return dst
}
