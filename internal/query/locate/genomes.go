package locate

import "math/bits"

// GenomeCount returns the number of genome IDs.
func (c *Collection) GenomeCount() int { return c.genomes }

// GenomeOf returns the ID of a record's genome.
func (c *Collection) GenomeOf(record int) int {
	genome := c.Store.GenomeOf(record)
	if c.genomeIDs != nil {
		return int(c.genomeIDs[genome])
	}
	return genome
}

// A GenomeMap tells the genome of a position, for one goroutine. A genome's
// records mostly lie together, so a table with a few slots a genome spares a
// search of the segments. Slots are filled when they are first asked.
type GenomeMap struct {
	c     *Collection
	shift int
	slots []genomeSlot
}

// A genomeSlot holds genome IDs plus one. They are 0 until it is filled, and mixed if
// the genome changes more than once in its positions.
type genomeSlot struct {
	border int
	ids    [2]int32 // before the border, and from it on
}

const mixed = -1

// NewGenomeMap returns a map with no slot filled.
func (c *Collection) NewGenomeMap() *GenomeMap {
	shift := bits.Len(uint(c.Store.Len() / min(max(4*c.genomes, 1<<10), 1<<17)))
	return &GenomeMap{c, shift, make([]genomeSlot, c.Store.Len()>>shift+1)}
}

// At returns the ID of the genome that holds a position.
func (m *GenomeMap) At(pos int) int {
	if id := m.known(pos); id >= 0 {
		return id
	}
	return m.search(pos)
}

// known returns the ID of the genome at a position, or a negative number if its slot cannot tell.
func (m *GenomeMap) known(pos int) int {
	s := &m.slots[pos>>(m.shift&63)]
	return int(s.ids[uint(s.border-pos-1)>>63]) - 1
}

func (m *GenomeMap) search(pos int) int {
	if s := &m.slots[pos>>m.shift]; s.ids[1] == 0 {
		from := pos >> m.shift << m.shift
		*s = m.fill(from, min(from+1<<m.shift, m.c.Store.Len()))
	}
	return m.c.GenomeOf(m.c.Store.SegmentAt(pos).Record)
}

func (m *GenomeMap) fill(from, to int) (s genomeSlot) {
	for pos := from; pos < to; {
		segment := m.c.Store.SegmentAt(pos)
		if id := int32(m.c.GenomeOf(segment.Record)) + 1; id != s.ids[1] && s.ids[0] != 0 {
			return genomeSlot{ids: [2]int32{mixed, mixed}}
		} else if id != s.ids[1] {
			s = genomeSlot{pos, [2]int32{s.ids[1], id}}
		}
		pos = segment.To
	}
	return s
}
