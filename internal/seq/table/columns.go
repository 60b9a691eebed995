package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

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

// Where returns the columns that pass a test.
func Where(columns []int, test func(column int) bool) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !test(c) })
}

// Headed returns the columns whose headings have one of the words.
func Headed(header Row, columns []int, words ...string) []int {
	return Where(columns, func(c int) bool { return HasWord(header.Cell(c), words...) })
}

// Columns returns the columns that are filled in any of the rows, less those in except.
func Columns(rows []Row, except ...int) (columns []int) {
	for _, row := range rows {
		for c, cell := range row.Cells {
			if cell != "" && !slices.Contains(except, c) {
				columns = append(columns, c)
			}
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Distinct reports whether each row has a value of its own in a column.
func Distinct(rows []Row, column int) bool {
	seen := map[string]bool{"": true}
	for _, row := range rows {
		seen[row.Cell(column)] = true
	}
	return len(seen) > len(rows)
}

// Numeric reports whether a column has nothing but numbers.
func Numeric(rows []Row, column int) bool {
	return !slices.ContainsFunc(rows, func(row Row) bool { return strings.Trim(row.Cell(column), "0123456789.,% ") != "" })
}

// NameColumns spells columns for a message: by their numbers, and their cells in a row.
func NameColumns(row Row, columns ...int) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = fmt.Sprintf("%d (%.40q)", c+1, row.Cell(c))
	}
	if len(names) == 1 {
		return "column " + names[0]
	}
	return "columns " + strings.Join(names, " and ")
}
