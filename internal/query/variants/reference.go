package variants

import (
	"bytes"
	"errors"
	"math"

	"github.com/sxindex/sx/internal/seq"
)

// A Record is one sequence of the reference.
type Record struct {
	Name string
	span
}

// Len counts its symbols.
func (r Record) Len() int { return int(r.len()) }

// A Reference is records, with positions that run on from one to the next.
type Reference struct {
	Records []Record
	Bases   int
	Unique  int // those outside the repeats
	Limits  Limits

	letters []byte // in upper case
	repeats spans
	census  census
}

// Limits are the lengths of panels, and the size of a table.
type Limits struct {
	Panel   int32 // the usual length of a panel's core
	Longest int32 // the length that a core may grow to in a long repeat
	Flank   int32 // on each side of the core; a gap of over half this length may go uncalled where two cores meet
	Table   int   // the most cells of distances that are kept, so that the lower half can be copied
}

// NewReference copies the records of some batches, and finds their repeats.
func NewReference(batches []*seq.Batch) (*Reference, error) {
	r, length := &Reference{Limits: Limits{Panel: 2000, Longest: 1 << 15, Flank: 200, Table: 1 << 24}}, 0
	for _, b := range batches {
		for _, record := range b.Records {
			length += record.Length
		}
		r.Bases += b.Symbols
	}
	if length > math.MaxInt32/2 {
		return nil, errors.New("a reference may have up to 1 Gbp; take a chromosome at a time")
	}
	r.letters = make([]byte, 0, length)
	for _, b := range batches {
		for i := range b.Records {
			from := len(r.letters)
			r.letters = b.AppendLetters(r.letters, i)
			r.Records = append(r.Records, Record{string(b.Name(i)), span{int32(from), int32(len(r.letters))}})
		}
	}
	r.repeats, r.Unique = r.findRepeats(), r.Bases
	for _, s := range r.repeats {
		for _, base := range []byte("ACGT") {
			r.Unique -= bytes.Count(r.letters[s.from:s.to], []byte{base})
		}
	}
	return r, nil
}

// cut returns panels whose cores make up the reference.
func (r *Reference) cut() (panels []*panel) {
	for i, record := range r.Records {
		for from := record.from; from < record.to; {
			core := span{from, r.nextCut(span{from, record.to})}
			panels = append(panels, &panel{span: span{core.from - r.Limits.Flank, core.to + r.Limits.Flank}.meet(record.span), core: core, record: i})
			from = core.to
		}
	}
	return panels
}

// nextCut returns the end of the core that starts where rest does. It lies with a flank free
// of repeats on each side, or else in the middle of the longest stretch that has no repeat.
func (r *Reference) nextCut(rest span) int32 {
	l := r.Limits
	near := span{rest.from + l.Panel - l.Flank, rest.from + l.Longest}.meet(rest)
	if rest.len() < l.Panel+l.Panel/2 {
		return rest.to
	}
	longest := span{near.to, near.to}
	for _, s := range (spans{near}).less(r.repeats) {
		if s.len() >= 2*l.Flank {
			return s.from + l.Flank
		} else if s.len() > longest.len() {
			longest = s
		}
	}
	if near.to == rest.to {
		return rest.to
	}
	return longest.from + longest.len()/2
}
