package scan

// A Census says how many distinct short substrings a text has, and where.
type Census struct {
	// Stretches hold the first occurrence of every substring that is no longer
	// than a key or, after a sparse scan, of every syncmer. Each lies in one segment.
	Stretches []Stretch
	heads     [4][64]int // the suffixes with a shallow head of each length, by the quarter that counted them
	depth     int
	syncmers  int
}

// A Stretch is the positions [From, To).
type Stretch struct{ From, To int }

// Depth returns the length of the longest substrings that the census covers.
func (c *Census) Depth() int { return c.depth }

// Distinct returns an upper bound on the number of distinct substrings of a length up to
// Depth. It errs only by counting suffixes that are shorter than the length.
func (c *Census) Distinct(length int) int {
	n := 0
	for i := range c.heads {
		for _, count := range c.heads[i][:length] {
			n += count
		}
	}
	return n
}

// Syncmers returns the number of distinct syncmers, which a sparse scan counts instead.
func (c *Census) Syncmers() int { return c.syncmers }

// count takes the keys of some suffixes and the samples nearest to them. The
// quarters may call it at once.
func (c *Census) count(quarter int, keys []uint64, nearest []sample, s *spelling) {
	heads := &c.heads[quarter]
	for i, key := range keys {
		heads[s.shared(key, nearest[i].key)&63]++
	}
}

// countEnd counts the suffixes that [Scanner.knownEnd] skips. Each was seen before as a whole.
func (c *Census) countEnd() {
	for length := 1; length < c.depth; length++ {
		c.heads[0][length]++
	}
}

// known returns how many of the suffixes counted had a key that was not new.
func (c *Census) known() int {
	return c.heads[0][c.depth] + c.heads[1][c.depth] + c.heads[2][c.depth] + c.heads[3][c.depth]
}

// add notes a stretch. The scan runs leftwards, so it may continue the last one.
func (c *Census) add(from, to int) {
	if n := len(c.Stretches); n > 0 {
		if last := &c.Stretches[n-1]; from < last.From && last.From < to {
			last.From = from
			return
		}
	}
	c.Stretches = append(c.Stretches, Stretch{from, to})
}
