package store

import (
	"fmt"
	"slices"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/store/part"
)

// A table hands out a file's sections. A required section that nobody asks for is unknown to this release.
type table struct {
	sections []format.Section
	row      map[format.Label]int // with Optional unset
	taken    []bool
	data     []byte
}

func newTable(sections []format.Section, data []byte) *table {
	t := &table{sections: sections, row: make(map[format.Label]int, len(sections)), taken: make([]bool, len(sections)), data: data}
	for i, s := range sections {
		t.row[format.Label{Name: s.Name, Part: s.Part}] = i
		t.taken[i] = s.Optional
	}
	return t
}

// has reports whether the file has a section of that name that belongs to no part.
func (t *table) has(name string) bool {
	_, found := t.row[format.Label{Name: name}]
	return found
}

func (t *table) take(label format.Label) (format.Section, error) {
	i, found := t.row[label]
	if !found {
		return format.Section{}, fmt.Errorf("%w: %v is missing", format.ErrCorrupt, label)
	}
	t.taken[i] = true
	return t.sections[i], nil
}

// reader returns a function that gives the sections of a part, or with number 0 those of the
// whole file. It gives nil for a missing section that a part may lack.
func (t *table) reader(number int) func(name string) ([]byte, error) {
	return func(name string) ([]byte, error) {
		s, err := t.take(format.Label{Name: name, Part: number})
		if err != nil && part.MayLack(name) {
			return nil, nil
		}
		return slices.Clip(t.data[s.Offset : s.Offset+s.Size]), err
	}
}

func (t *table) allKnown() error {
	if i := slices.Index(t.taken, false); i >= 0 {
		return fmt.Errorf("%w: %v is unknown", format.ErrVersion, t.sections[i].Label)
	}
	return nil
}
