package marks

import "github.com/sxindex/sx/internal/seq/packed"

// growth counts the entries after each step. A marked string is an entry from
// the first step that marks it until the first that marks a longer one that
// ends with it. A nil growth counts nothing.
type growth struct {
	change []int // entries gained at each step
	open   []life
}

// A life is the steps [birth, death) during which a marked string is an entry. It is
// open while the marks that end with the string are still being read.
type life struct {
	mark         Mark
	birth, death int
}

func (g *growth) lives(birth, death int) {
	if g == nil || birth >= death {
		return
	}
	g.change[birth]++
	if death != never {
		g.change[death]--
	}
}

func (g *growth) addTo(totals []int) {
	if g == nil {
		return
	}
	sum := 0
	for step, change := range g.change {
		sum += change
		totals[step] += sum
	}
}

// countLives adds the lives of a bin's sorted marks, and returns the earliest
// step among them. The open lives are the marks that the current one ends with.
func (s *sorter) countLives(marks []Mark) (earliest int) {
	g := s.growth
	if g == nil {
		return 0
	}
	g.open = append(g.open[:0], life{death: never}) // stands for the empty string
	closeLast := func() {
		last := g.open[len(g.open)-1]
		g.open = g.open[:len(g.open)-1]
		g.lives(last.birth, last.death)
		parent := &g.open[len(g.open)-1]
		parent.death = min(parent.death, last.birth, last.death)
	}
	for _, m := range marks {
		for len(g.open) > 1 && !s.endsWith(m, g.open[len(g.open)-1].mark) {
			closeLast()
		}
		// An equal mark counts as a longer one: the two lives then join into one.
		g.open = append(g.open, life{m, m.step(), never})
	}
	for len(g.open) > 1 {
		closeLast()
	}
	return g.open[0].death
}

// endsWith reports whether a is a suffix of b, which does not sort before it.
func (s *sorter) endsWith(b, a Mark) bool {
	if (a.High^b.High)&packed.High(min(a.lengthCode(), s.depth)<<s.text.Shift()) != 0 {
		return false
	}
	length := s.pile.length(a)
	if length > s.pile.length(b) {
		return false
	}
	shared, _ := s.compare(a, b, min(s.depth, length), length)
	return shared == length
}
