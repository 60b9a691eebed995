package scan

// A Census says how many distinct short substrings a text has, and where.
type Census struct {
	// Stretches hold the first occurrence of every substring that is no longer
	// than a key. Each lies in one segment.
	Stretches []Stretch
	heads     [64]int // the suffixes with a shallow head of each length
	depth     int
}

// A Stretch is the positions [From, To).
type Stretch struct{ From, To int }

// Depth returns the length of the longest substrings that the census covers.
func (c *Census) Depth() int { return c.depth }

// Distinct returns, from above, the number of distinct substrings of a length
// up to Depth. It is exact but for the suffixes that are shorter than that.
func (c *Census) Distinct(length int) int {
	n := 0
	for _, count := range c.heads[:length] {
		n += count
	}
	return n
}

// count takes the keys of some suffixes and the samples nearest to them, and
// returns how many of the keys were new.
func (c *Census) count(keys []uint64, nearest []sample, s *spelling) (fresh int) {
	known := c.heads[c.depth]
	for i, key := range keys {
		c.heads[s.shared(key, nearest[i].key)&63]++
	}
	return len(keys) - (c.heads[c.depth] - known)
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
