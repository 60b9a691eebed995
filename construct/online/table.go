package online

// A ref names a leaf by its origin or a node by its number, above two flag bits.
// Nothing refers to the root, which is node 0, so a zero ref means none.
type ref uint32

const (
	marked ref = 1 << iota // the edge's first symbol ends a supermaximal extension
	isLeaf
	flagBits = iota
)

func leafRef(origin int) ref { return ref(origin)<<flagBits | isLeaf }
func nodeRef(node int) ref   { return ref(node) << flagBits }
func (r ref) number() int    { return int(r >> flagBits) }

// A table maps symbols to refs. It holds four in place, which is all that DNA
// needs. A fifth turns it into a fork to four more tables, chosen by two bits of
// the symbol, so a lookup reads at most four tables whatever the alphabet.
type table struct {
	symbols [4]byte
	refs    [4]ref // filled in order; a fork has only the last, its number plus one
}

func (t *table) isFork() bool { return t.refs[0] == 0 && t.refs[3] != 0 }

// forks holds the tables under all forks.
type forks struct{ paged[[4]table] }

// holder returns the table under t that has c if any does, and how many bits of c
// led there.
func (f *forks) holder(t *table, c byte) (*table, int) {
	bits := 0
	for ; t.isFork(); bits += 2 {
		t = &f.at(int(t.refs[3]) - 1)[c>>bits&3]
	}
	return t, bits
}

// find returns c's ref, or nil. The pointer is good until the next insert into t.
func (f *forks) find(t *table, c byte) *ref {
	t, _ = f.holder(t, c)
	for i := range t.symbols {
		if t.symbols[i] == c && t.refs[i] != 0 {
			return &t.refs[i]
		}
	}
	return nil
}

// insert adds c, which t must not have.
func (f *forks) insert(t *table, c byte, r ref) {
	for {
		holder, bits := f.holder(t, c)
		if holder.put(c, r) {
			return
		}
		var under [4]table
		for i, symbol := range holder.symbols {
			under[symbol>>bits&3].put(symbol, holder.refs[i])
		}
		*holder = table{refs: [4]ref{3: ref(f.push(under) + 1)}}
	}
}

// put reports whether there was room.
func (t *table) put(c byte, r ref) bool {
	for i := range t.refs {
		if t.refs[i] == 0 {
			t.symbols[i], t.refs[i] = c, r
			return true
		}
	}
	return false
}
