package report

import (
	"math/bits"
	"sync/atomic"

	"github.com/sxindex/sx/index"
)

// A Catalog knows the indexed records, as an [index.Index] does.
type Catalog interface {
	Record(record int) (index.Record, error)
	Unique(record int) (bool, error)
}

// A target is the text that all rows on one record share: from the strand up to
// the record's coordinates, and from the last number to the end of the genome.
type target struct {
	record, split int
	text          []byte
}

func (t *target) before() []byte { return t.text[:t.split] }
func (t *target) after() []byte  { return t.text[t.split:] }

// mostTargets bounds the memory of the names. The occurrences of one match lie
// in a record of each genome, so it takes that many to be of use.
const mostTargets = 1 << 17

// Names remembers how records are spelled in one format, for all printers, so
// that they are not looked up and escaped for each row.
type Names struct {
	catalog Catalog
	format  Format
	targets []atomic.Pointer[target]
}

// NewNames returns the names of a catalog of so many records.
func NewNames(c Catalog, records int, f Format) *Names {
	return &Names{c, f, make([]atomic.Pointer[target], min(1<<bits.Len(uint(records)), mostTargets))}
}

func (n *Names) target(record int) (t *target, err error) {
	slot := &n.targets[record&(len(n.targets)-1)]
	if t = slot.Load(); t == nil || t.record != record {
		if t, err = n.spell(record); err == nil {
			slot.Store(t)
		}
	}
	return t, err
}

func (n *Names) spell(record int) (*target, error) {
	r, err := n.catalog.Record(record)
	if err != nil {
		return nil, err
	}
	// The text of most lies beside the rest, in one cache line or two.
	both := new(struct {
		target
		room [56]byte
	})
	name, genome := []byte(r.Name), []byte(r.Genome)
	text, split := both.room[:0], 0
	switch n.format {
	case TSV:
		text = append(AppendField(append(text, '\t'), name), '\t')
		split, text = len(text), AppendField(append(text, '\t'), genome)
	case BED:
		text = append(AppendField(text, name), '\t')
		split = len(text)
	case PAF:
		text = AppendField(append(text, '\t'), name)
		var unique bool
		if unique, err = n.catalog.Unique(record); !unique {
			text = AppendField(append(text, '@'), genome)
		}
		text = append(column(text, r.Length), '\t')
		split, text = len(text), appendASCII(append(text, "\tgn:Z:"...), genome)
	case JSONL:
		text = append(appendJSON(append(text, `","record":`...), name), `,"tstart":`...)
		split, text = len(text), appendJSON(append(text, `,"genome":`...), genome)
	}
	both.target = target{record, split, text}
	return &both.target, err
}
