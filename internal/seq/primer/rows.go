package primer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/table"
)

// Options say how to read a table.
type Options struct {
	Alphabet seq.Alphabet
	// Pairs takes two sequences from a row that has several, and ends their names in _F and _R.
	Pairs bool
	Warn  func(message string)
}

// MostNamed bounds the cells that get a warning of their own.
const MostNamed = 20

// A Table gives the sequences of some sheets as FASTA, in which a header is a
// name, blanks and all.
type Table struct {
	Options
	sheets []*table.Sheet // the first is in hand
	layout
	warned map[string]bool
	named  int
	latest string // the last name that a row gave
}

// Step appends the records of one row.
func (t *Table) Step(out []byte) ([]byte, error) {
	sheet := t.sheets[0]
	row, err := sheet.Next()
	if errors.Is(err, io.EOF) {
		if t.columns == nil && isHeaderAlone(sheet.Top, t.Alphabet) {
			t.warnOnce(sheet.Top[len(sheet.Top)-1], "the table has a header and no rows")
		}
		if len(t.sheets) > 1 {
			t.sheets, t.layout, err = t.sheets[1:], findLayout(t.sheets[1].Top, t.Options), nil
		}
		return out, err
	} else if err != nil {
		return out, err
	}
	for _, cell := range row.Cells {
		if _, below, _ := strings.Cut(cell, "\n"); strings.ContainsRune(below, sheet.Delimiter) && mistyped(below) {
			return out, row.Refuse("a quotation mark is not closed, so that rows run together")
		}
	}
	t.above--
	isData := t.above < 0 && t.columns != nil && !row.IsComment() && !slices.Equal(row.Cells, t.header.Cells)
	if isData {
		out, err = t.records(out, row)
	} else if t.above >= 0 {
		err = t.checkDirection(row)
	}
	for c, cell := range row.Cells {
		switch {
		case err != nil, isData && t.isSearched(row, c), !couldBe(t.Alphabet, cell):
		case isData && slices.Contains(t.left, c):
			t.warnOnce(row, fmt.Sprintf("column %d (%.40q) could hold primers too, and is not searched", c+1, t.header.Cell(c)))
		default:
			t.warnOfCell(row, c, "could be a primer, and is not searched")
		}
	}
	return out, err
}

// isSearched reports whether a cell's text is searched, in its own column or in another of the row.
func (t *Table) isSearched(row table.Row, c int) bool {
	return slices.ContainsFunc(t.columns, func(col column) bool { return row.Cell(col.at) == row.Cell(c) })
}

// checkDirection looks at a header or a title.
func (t *Table) checkDirection(row table.Row) error {
	for c, cell := range row.Cells {
		heads := row.Filled() > 1 || row.Line == t.header.Line
		applies := !heads || slices.ContainsFunc(t.columns, func(col column) bool { return col.at == c })
		if applies && saysBackwards(cell, !heads) {
			return row.Refuse("%.60q says that the sequences go from 3' to 5'; write them from 5' to 3'", cell)
		}
	}
	return nil
}

func (t *Table) records(out []byte, row table.Row) ([]byte, error) {
	found := false
	for _, col := range t.columns {
		cell := row.Cell(col.at)
		if isNone(cell) {
			continue
		}
		letters, ok := Letters(t.Alphabet, cell)
		if before := row.Cell(col.at - 1); !ok || len(before) < 6 && strings.HasPrefix(before, "3") && saysBackwards(before+"5", true) {
			return out, row.Refuse("column %d of the table has %.60q, which is not plain sequence from 5' to 3'", col.at+1, cell)
		}
		if doubt := Doubt(t.Alphabet, cell, letters); doubt != "" {
			t.warnOfCell(row, col.at, doubt)
		}
		name := row.Name(col.name)
		if !utf8.ValidString(name) {
			t.warnOnce(row, "a name is not UTF-8; such names are kept byte for byte")
		}
		switch t.latest = cmp.Or(name, t.latest); {
		case t.sides != nil: // the name may span the pair's rows
			name = t.latest + "_" + cmp.Or(sideOf(row.Cell(t.sides[0])), row.Name(t.sides[0]))
		case name != "":
			name += col.suffix
		case t.Pairs && len(t.columns) == 2:
			name = row.Name(t.columns[0].at) + "+" + row.Name(t.columns[1].at) + col.suffix
		default:
			name = letters
		}
		out = append(append(append(append(append(out, '>'), name...), '\n'), letters...), '\n')
		found = true
	}
	if !found && !slices.ContainsFunc(row.Cells, mistyped) {
		t.warnOnce(row, "a row of the table has no sequence; such rows are passed over")
	} else if !found {
		return out, row.Refuse("column %d of the table has no sequence, but another seems to", t.columns[0].at+1)
	}
	return out, nil
}

func (t *Table) warnOnce(row table.Row, message string) {
	if !t.warned[message] {
		t.warned[message] = true
		t.Warn(row.Place() + ": " + message)
	}
}

func (t *Table) warnOfCell(row table.Row, c int, what string) {
	if t.named++; t.named <= MostNamed {
		t.Warn(fmt.Sprintf("%s: %.100q in column %d %s", row.Place(), row.Cell(c), c+1, what))
	} else {
		t.warnOnce(row, fmt.Sprintf("from here on, more cells of column %d are like those above", c+1))
	}
}
