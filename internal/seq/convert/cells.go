package convert

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Delimiters are those that spreadsheets put between cells. One that comes later
// is more often found inside a cell.
const Delimiters = "\t;,"

// NewCellReader reads rows as spreadsheets write them and people type them.
func NewCellReader(r io.Reader, delimiter rune) *csv.Reader {
	rows := csv.NewReader(r)
	rows.Comma, rows.LazyQuotes, rows.FieldsPerRecord = delimiter, true, -1
	return rows
}

// Cell returns a row's cell without the blanks around it, or "" if there is none.
func Cell(row []string, column int) string {
	if column < 0 || column >= len(row) {
		return ""
	}
	return strings.TrimFunc(row[column], isBlank)
}

// Name is Cell for a name, which must fit in one column of one line.
func Name(row []string, column int) string {
	return strings.Join(strings.FieldsFunc(Cell(row, column), isBlank), " ")
}

func isBlank(c rune) bool { return unicode.IsSpace(c) || c == '\u200b' || c == '\ufeff' }

// HasWord reports whether a column's heading has one of the words, which are in
// lower case. "Primer_name" and "primerName" both have "name".
func HasWord(heading string, words ...string) bool {
	var spaced []rune
	before := utf8.RuneError
	for _, c := range heading {
		if unicode.IsUpper(c) && unicode.IsLower(before) {
			spaced = append(spaced, ' ')
		}
		spaced, before = append(spaced, unicode.ToLower(c)), c
	}
	return slices.ContainsFunc(strings.FieldsFunc(string(spaced), func(c rune) bool { return !unicode.IsLetter(c) }),
		func(word string) bool { return slices.Contains(words, word) })
}

// Headed returns the columns whose headings have one of the words.
func Headed(header []string, columns []int, words ...string) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !HasWord(Cell(header, c), words...) })
}

// Columns returns those that have a cell in any of the rows, less one.
func Columns(rows [][]string, except int) (columns []int) {
	for _, row := range rows {
		for c := range row {
			if c != except && Cell(row, c) != "" {
				columns = append(columns, c)
			}
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Filled counts the cells of a row that are not empty.
func Filled(row []string) (n int) {
	for c := range row {
		n += min(len(Cell(row, c)), 1)
	}
	return n
}

// Distinct reports whether each row has a value of its own in a column.
func Distinct(rows [][]string, column int) bool {
	seen := map[string]bool{"": true}
	for _, row := range rows {
		seen[Cell(row, column)] = true
	}
	return len(seen) > len(rows)
}

// Numeric reports whether a column has nothing but numbers.
func Numeric(rows [][]string, column int) bool {
	return !slices.ContainsFunc(rows, func(row []string) bool { return strings.Trim(Cell(row, column), "0123456789.,% ") != "" })
}

// NameColumns spells columns for a message: by their numbers, and their headings
// or else their cells in another row.
func NameColumns(row []string, columns []int) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = fmt.Sprintf("%d (%.40q)", c+1, Cell(row, c))
	}
	return "columns " + strings.Join(names, " and ")
}
