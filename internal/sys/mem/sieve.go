package mem

// SieveRows is how many rows make a block: one line of the cache.
const SieveRows = 4

// A Sieve puts questions to blocks of rows. A row passes if its Low, less the
// question's, keeps all bits of Guards. It then gives the sum of the two Highs,
// whose top bit is a flag.
type Sieve struct {
	Questions [256]Pair
	Guards    uint64
	Blocks    []int   // the first row of each block
	Asked     []uint8 // for each block, its question's index in Questions
}

// Sift writes the sum of each row that passes to all, without its flag, and also to plain if it
// had no flag. It returns both counts. Both slices need room for every row of the blocks.
func (s *Sieve) Sift(all, plain []int, rows []Pair) (nAll, nPlain int) {
	room := SieveRows * len(s.Blocks)
	all, plain = all[:room], plain[:room]
	done, nAll, nPlain := siftVectors(s, all, plain, rows, s.Asked[:len(s.Blocks)])
	return s.siftFrom(done, all, plain, nAll, nPlain, rows)
}

// siftFrom goes on from a block. Whether a row passes cannot be predicted, so masks
// stand in for jumps.
func (s *Sieve) siftFrom(block int, all, plain []int, nAll, nPlain int, rows []Pair) (_, _ int) {
	guards, from := s.Guards, nAll
	passes := func(short uint64) int { return int((short&guards ^ guards - 1) &^ (short&guards ^ guards) >> 63) }
	for i, first := range s.Blocks[block:] {
		q, r := s.Questions[s.Asked[block+i]], (*[SieveRows]Pair)(rows[first:])
		// All loads come before the stores: in many virtual machines no load may pass
		// a store whose address is unknown.
		a, b, c, d := r[0].High, r[1].High, r[2].High, r[3].High
		second := nAll + passes(r[0].Low-q.Low)
		third := second + passes(r[1].Low-q.Low)
		fourth := third + passes(r[2].Low-q.Low)
		next := fourth + passes(r[3].Low-q.Low)
		all[nAll], all[second], all[third], all[fourth] = int(a+q.High), int(b+q.High), int(c+q.High), int(d+q.High)
		nAll = next
	}
	for i, n := range all[from:nAll] {
		all[from+i], plain[nPlain] = n&(1<<63-1), n
		nPlain += 1 + n>>63
	}
	return nAll, nPlain
}
