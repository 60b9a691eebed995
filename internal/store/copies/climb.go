package copies

import (
	"fmt"

	"github.com/sxindex/sx/internal/sys/mem"
)

var errLoop = fmt.Errorf("%w: the copies do not form trees", mem.ErrFault)

// A Stretch is the windows that start at Pos and at the Len-1 positions after it.
// Its owner numbers them from First on, and a window keeps its number wherever
// it is found.
type Stretch struct{ Pos, Len, First int }

func (s Stretch) cut(from, to int) Stretch { return Stretch{from, to - from, s.First + from - s.Pos} }

// A climber is a stretch on its way up. A parent lies either further right in the
// same segment or in an earlier segment, so after a step to the left the climb
// never comes back as far. The ceiling enforces this, so a climb ends on a damaged table too.
type climber struct {
	Stretch
	ceiling int
}

// Root returns the first occurrence scanned of the m symbols at p.
func (t *Table) Root(p, m int) (int, error) {
	for ceiling := t.symbols; p < ceiling; {
		c, next := t.before(p)
		end := min(next, c.At+c.Length-m+1)
		if p >= end {
			return p, nil
		} else if c.At > p {
			break
		}
		if c.Source <= c.At {
			ceiling = c.At
		}
		p += c.jump(p, end)
	}
	return 0, errLoop
}

// AppendOrphans appends the orphans in [from, to): the positions that have no parent with the
// same m symbols. Every other position descends from an orphan, and repeats its m symbols.
func (t *Table) AppendOrphans(orphans []Stretch, from, to, m int) []Stretch {
	for n := t.through(from); from < to && n <= t.copies; n++ {
		c, next := t.last(n)
		if first, end := max(from, c.At+c.Length-m+1), min(next, to); first < end {
			orphans = append(orphans, Stretch{Pos: first, Len: end - first})
		}
		from = max(from, next)
	}
	return orphans
}

// jump returns how far it is from p to its first ancestor outside [c.At, end),
// which are starts of c. In a tandem repeat that is many parents up.
func (c Copy) jump(p, end int) int {
	period := c.Source - c.At
	if period > 0 && p+period < end {
		return (end - p + period - 1) / period * period
	}
	return period
}

// AppendRoots appends the roots of a stretch of windows of k symbols, in the order
// of their numbers. It joins those that touch, also with the last one in roots.
func (w *Walker) AppendRoots(roots []Stretch, t *Table, s Stretch, k int) ([]Stretch, error) {
	w.climbers = append(w.climbers[:0], climber{s, t.symbols})
	for len(w.climbers) > 0 {
		top := len(w.climbers) - 1
		s := w.climbers[top]
		w.climbers = w.climbers[:top]
		// Follow the first window up, with all that go its way, and leave the rest for later.
		for rooted := false; !rooted; {
			c, next := t.before(s.Pos)
			end, jump := min(next, c.At+c.Length-k+1), 0
			if rooted = s.Pos >= end; rooted {
				end = next
			} else if jump = c.jump(s.Pos, end); jump > c.Source-c.At {
				end += c.Source - c.At - jump // those further on need fewer periods
			}
			if s.Pos+s.Len > s.ceiling || end <= s.Pos || c.At > s.Pos {
				return roots, errLoop
			}
			if end < s.Pos+s.Len {
				w.climbers = append(w.climbers, climber{s.cut(end, s.Pos+s.Len), s.ceiling})
				s.Len = end - s.Pos
			}
			if s.Pos += jump; !rooted && jump <= 0 {
				s.ceiling = c.At
			}
			if last := len(roots) - 1; rooted && last >= 0 && roots[last].touches(s.Stretch) {
				roots[last].Len += s.Len
			} else if rooted {
				roots = append(roots, s.Stretch)
			}
		}
	}
	return roots, nil
}

func (s Stretch) touches(next Stretch) bool {
	return s.Pos+s.Len == next.Pos && s.First+s.Len == next.First
}
