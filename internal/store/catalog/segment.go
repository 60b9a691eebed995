package catalog

// SegmentAt returns the record of a position, and the positions [from, to) of its segment.
func (c *Catalog) SegmentAt(pos int) (record, from, to int) {
	s := c.segmentOf(pos)
	return c.segmentRecord.at(s), c.segmentStart.at(s), c.segmentStart.at(s + 1)
}

func (c *Catalog) segmentOf(pos int) int {
	slot := pos >> (c.slotShift & 63)
	return c.segmentStart.lastAtMost(pos, c.directory.at(slot), c.directory.at(slot+1))
}
