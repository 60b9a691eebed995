package convert

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A column of sequences is looked for among cells as long as a primer, and only
// then among those as short as a restriction site.
const primerLength, siteLength = 8, 4

// A table converts a table of primers or other short sequences, a row at a time.
type table struct {
	alphabet  seq.Alphabet
	delimiter rune
	header    []string // nil if there is none
	above     int      // the rows above the first of data
	sequence  int      // a column
	name      int      // a column, or -1
	rows      *csv.Reader
	offset    int // what the lines of rows must be raised by
	warn      func(message string)
	warned    map[string]bool
}

// Table returns a reader of r as FASTA if sample, which r starts with, has a
// column of sequences, and nil otherwise. Its first line has the given number.
// Each header is a name, blanks and all. Warn gets each kind of warning once.
func Table(sample []byte, number int, r io.Reader, a seq.Alphabet, warn func(string)) (io.Reader, error) {
	t := &table{alphabet: a, offset: number - 1, warn: warn, warned: map[string]bool{}}
	for _, length := range [...]int{primerLength, siteLength} {
		if rows := t.split(sample, length); rows != nil {
			if err := t.findColumns(rows, length); err != nil || t.sequence < 0 {
				return nil, err
			}
			t.rows = NewCellReader(r, t.delimiter)
			return &stepper{step: t.step}, nil
		}
	}
	return nil, nil
}

// split chooses the delimiter that sets most sequences apart, and returns the rows.
func (t *table) split(sample []byte, length int) (best [][]string) {
	most := 0
	for _, delimiter := range Delimiters {
		rows, _ := NewCellReader(bytes.NewReader(sample), delimiter).ReadAll() // with lazy quotes, nothing is an error
		found := 0
		for _, row := range rows {
			if len(t.likelyColumns(row, length)) > 0 {
				found += min(len(row), 2) // a lone cell is apart by any delimiter
			}
		}
		if found > most {
			best, most, t.delimiter = rows, found, delimiter
		}
	}
	return best
}

func (t *table) likelyColumns(row []string, length int) (columns []int) {
	for c := range row {
		if likely(t.alphabet, Cell(row, c), length) && !isComment(row) {
			columns = append(columns, c)
		}
	}
	return columns
}

func isComment(row []string) bool { return strings.HasPrefix(Cell(row, 0), "#") }

// findColumns leaves t.sequence at -1 if the rows are no table after all.
func (t *table) findColumns(rows [][]string, length int) error {
	first := slices.IndexFunc(rows, func(row []string) bool { return len(t.likelyColumns(row, length)) > 0 })
	wide := len(rows[first]) > 1
	candidates, headed := t.candidates(rows[first:], length), []int(nil)
	for t.above = first; t.above > 0 && headed == nil; t.above-- {
		// A title, such as "Primer sequences", has one cell.
		if row := rows[t.above-1]; Filled(row) > 1 || !wide {
			for c := range row {
				if headsSequence(Cell(row, c)) {
					t.header, headed = row, append(headed, c)
				}
			}
		}
	}
	if headed != nil {
		t.above++
		if candidates = narrow(headed, func(c int) bool { return slices.Contains(candidates, c) }); len(candidates) > 1 {
			candidates = narrow(candidates, func(c int) bool { return strings.EqualFold(Cell(t.header, c), "sequence") })
		}
	} else {
		t.findHeader(rows[:first], candidates)
	}
	// Lines of bare sequence with a typing error are no table.
	if cell := Cell(rows[first], 0); len(candidates) == 0 || !wide && headed == nil && !strings.HasPrefix(cell, "5") {
		t.sequence = -1
		return nil
	}
	if len(candidates) > 1 {
		named := rows[first]
		if t.header != nil {
			named = t.header
		}
		return unwrap.Refuse(unwrap.ErrMalformed, "the table's "+NameColumns(named, candidates)+
			` could each be the sequence; give one of them the heading "sequence", or each sequence a row of its own`)
	}
	t.sequence = candidates[0]
	t.findNames(rows[t.above:])
	return nil
}

// narrow returns the columns that pass a test, or all if none does.
func narrow(columns []int, test func(int) bool) []int {
	if passed := slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !test(c) }); len(passed) > 0 {
		return passed
	}
	return columns
}

// candidates returns the columns in which at least half of the cells are sequences.
func (t *table) candidates(rows [][]string, length int) []int {
	balance := map[int]int{}
	for _, row := range rows {
		for c := range row {
			switch cell := Cell(row, c); {
			case cell == "" || isComment(row):
			case likely(t.alphabet, cell, length) || likely(t.alphabet, cell, siteLength) && balance[c] > 0:
				balance[c] += 3
			default:
				balance[c] -= 2
			}
		}
	}
	return slices.DeleteFunc(Columns(rows, -1), func(c int) bool { return balance[c] <= 0 })
}

// findHeader is for a table in which no heading says "sequence". Data starts at
// the first row that has one, even a faulty one, lest that be lost as a title.
func (t *table) findHeader(above [][]string, candidates []int) {
	for t.above = 0; t.above < len(above); t.above++ {
		row := above[t.above]
		if !isComment(row) && slices.ContainsFunc(candidates, func(c int) bool {
			return likely(t.alphabet, Cell(row, c), 1) || mistyped(Cell(row, c))
		}) {
			return
		}
		if Filled(row) > 1 {
			t.header = row
		}
	}
}

// findNames takes the column that is headed as names, or else the first that
// tells the rows apart, and by more than a number if it can.
func (t *table) findNames(rows [][]string) {
	rows = slices.DeleteFunc(rows, func(row []string) bool { return isComment(row) || Cell(row, t.sequence) == "" })
	columns := Columns(rows, t.sequence)
	for _, words := range [][]string{nameWords[:2], nameWords, {"primer", "oligo", "probe"}} {
		if headed := Headed(t.header, columns, words...); len(headed) > 0 {
			columns = headed
			break
		}
	}
	// A number after the sequence is a length or a temperature, unless its heading says otherwise.
	columns = slices.DeleteFunc(columns, func(c int) bool {
		return c > t.sequence && Numeric(rows, c) && !HasWord(Cell(t.header, c), nameWords...)
	})
	columns = narrow(columns, func(c int) bool { return !Numeric(rows, c) })
	t.name = append(narrow(columns, func(c int) bool { return Distinct(rows, c) }), -1)[0]
}

func (t *table) step(out []byte) ([]byte, error) {
	row, err := t.rows.Read()
	if err != nil {
		return out, err
	}
	line, _ := t.rows.FieldPos(0)
	line += t.offset
	for _, cell := range row {
		if _, below, _ := strings.Cut(cell, "\n"); strings.ContainsRune(below, t.delimiter) && mistyped(below) {
			return out, refuseLine(unwrap.ErrMalformed, line, "a quotation mark is not closed, so that rows run together")
		}
	}
	if t.above--; t.above >= 0 || isComment(row) || slices.Equal(row, t.header) || Filled(row) == 0 {
		return out, nil
	}
	cell := Cell(row, t.sequence)
	switch letters := bare(cell); {
	case cell == "" && !slices.ContainsFunc(row, mistyped):
		t.warnOnce(line, "a row of the table has no sequence; such rows are passed over")
	case !isSequence(t.alphabet, letters):
		return out, refuseLine(unwrap.ErrMalformed, line, "column %d of the table has %.60q, which is not plain sequence from 5' to 3'", t.sequence+1, cell)
	default:
		name := Name(row, t.name)
		if !utf8.ValidString(name) {
			t.warnOnce(line, "a name is not UTF-8; such names are kept byte for byte")
		}
		out = append(out, ">"+cmp.Or(name, letters)+"\n"+letters+"\n"...)
	}
	return out, nil
}

func (t *table) warnOnce(line int, message string) {
	if !t.warned[message] {
		t.warned[message] = true
		t.warn(fmt.Sprintf("line %d: %s", line, message))
	}
}
