package copies

// Decode does what many walks would, and reports whether the rows are then decoded.
func (t *Table) Decode() bool {
	t.ask(t.rows + t.buckets())
	return t.decoded.done.Load()
}
