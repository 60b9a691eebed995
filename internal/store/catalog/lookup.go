package catalog

import (
	"bufio"
	"cmp"
	"slices"
)

// Twins counts the records whose name an earlier record of their genome has.
type Twins struct {
	Count        int
	Name, Genome string // of the first of them
	record       int
}

// nameKey is a name's hash with the record's number in its low bits. Sorted
// keys bring equal names together, in record order.
func (l *layout) nameKey(hash uint64, record int) uint64 {
	return hash>>l.byName.width<<l.byName.width | uint64(record)
}

func (l *layout) keyRecord(key uint64) int { return int(key & (1<<l.byName.width - 1)) }

func (b *Builder) writeLookup(out *bufio.Writer, l *layout) (Twins, error) {
	keys := make([]uint64, b.summary.Records)
	err := eachRow(b.records, recordWords, func(record int, row []byte) {
		keys[record] = l.nameKey(uint64(word(row, rowHash)), record)
	})
	if err != nil {
		return Twins{}, err
	}
	slices.Sort(keys)

	starts, i := l.bucketStart.packer(out), 0
	for bucket := range l.bucketStart.len {
		for i < len(keys) && int(keys[i]>>l.bucketShift) < bucket {
			i++
		}
		starts.put(i)
	}
	starts.finish()

	byName := l.byName.packer(out)
	for _, key := range keys {
		byName.put(l.keyRecord(key))
	}
	byName.finish()

	r := repeats{builder: b, layout: l, marks: make([]byte, l.repeated.size())}
	if err := r.find(keys); err != nil {
		return Twins{}, err
	}
	_, err = out.Write(r.marks)
	return r.twins, err
}

// repeats finds the names that occur more than once.
type repeats struct {
	builder *Builder
	layout  *layout
	marks   []byte // the column "repeated"
	twins   Twins

	group []namesake
	row   [8 * recordWords]byte
	name  []byte
}

type namesake struct {
	name           string
	genome, record int
}

// find reads names back only where their hashes agree.
func (r *repeats) find(keys []uint64) error {
	shift := r.layout.byName.width
	for len(keys) > 0 {
		n := 1
		for n < len(keys) && keys[n]>>shift == keys[0]>>shift {
			n++
		}
		if n > 1 {
			if err := r.load(keys[:n]); err != nil {
				return err
			}
			r.compare()
		}
		keys = keys[n:]
	}
	return nil
}

func (r *repeats) load(keys []uint64) error {
	r.group = slices.Grow(r.group[:0], len(keys))
	var name string // shared by equal neighbours
	for _, key := range keys {
		record, row := r.layout.keyRecord(key), r.row[:]
		if _, err := r.builder.records.ReadAt(row, int64(record*len(row))); err != nil {
			return err
		}
		size := word(row, rowNameEnd) - word(row, rowNameStart)
		r.name = slices.Grow(r.name[:0], size)[:size]
		if _, err := r.builder.names.ReadAt(r.name, int64(word(row, rowNameStart))); err != nil {
			return err
		}
		if name != string(r.name) {
			name = string(r.name)
		}
		r.group = append(r.group, namesake{name, word(row, rowGenome), record})
	}
	return nil
}

func (r *repeats) compare() {
	slices.SortFunc(r.group, func(x, y namesake) int {
		return cmp.Or(cmp.Compare(x.name, y.name), x.genome-y.genome, x.record-y.record)
	})
	for i, y := range r.group[1:] {
		x := r.group[i]
		if x.name != y.name {
			continue
		}
		r.marks[x.record>>3] |= 1 << (x.record & 7)
		r.marks[y.record>>3] |= 1 << (y.record & 7)
		if t := &r.twins; x.genome == y.genome {
			if t.Count++; t.Count == 1 || y.record < t.record {
				t.Name, t.Genome, t.record = y.name, r.builder.genomeNames[y.genome], y.record
			}
		}
	}
}
