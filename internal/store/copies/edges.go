package copies

// An Edge is a copy, and those of its starts whose parents were asked about.
type Edge struct {
	Copy
	From, To int // the parents
}

// AppendEdges appends the copies that own starts whose parents are in [from, to).
func (t *Table) AppendEdges(edges []Edge, from, to int) []Edge {
	shift := t.bucketShift & 63
	for bucket := from >> shift; bucket <= (to-1)>>shift; bucket++ {
		for row, end := int(t.starts.At(bucket)), min(int(t.starts.At(bucket+1)), t.rows); row < end; row++ {
			c, next := t.copy(int(t.numbers.At(row)))
			// A copy that is in several buckets counts in the first.
			if lo, hi := max(from, c.Source), min(to, c.Source+t.owned(c, next)); lo < hi && lo>>shift == bucket {
				edges = append(edges, Edge{c, lo, hi})
			}
		}
	}
	return edges
}
