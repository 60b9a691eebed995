package primer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/table"
)

// A layout says what is where in a sheet.
type layout struct {
	header  table.Row // it has no cells if there is none
	above   int       // the rows above the first of data
	columns []column  // those to search; none if the sheet has no sequences
	left    []int     // other columns of sequences, such as adapters
	sides   []int     // the column that says whether a row's primer is forward or reverse, if any
}

// A column holds sequences. Each is named by a cell of its row, and a suffix.
type column struct {
	at, name int // name may be -1
	suffix   string
}

// findLayout looks for cells as long as a primer, and only then for short sites.
func findLayout(top []table.Row, o Options) (l layout) {
	for _, length := range [...]int{primerLength, siteLength} {
		isSequence := func(cell string) bool { return likely(o.Alphabet, cell, length) }
		first := slices.IndexFunc(top, func(row table.Row) bool { return !row.IsComment() && slices.ContainsFunc(row.Cells, isSequence) })
		if first < 0 {
			continue
		}
		searched := candidates(top[first:], o.Alphabet, length)
		headed := l.findHeader(top, first, searched, o.Alphabet)
		if searched = l.choose(searched, headed); len(searched) == 0 {
			break
		}
		rows := slices.DeleteFunc(slices.Clone(top[l.above:]), func(row table.Row) bool {
			return row.IsComment() || !slices.ContainsFunc(searched, func(c int) bool { return row.Cell(c) != "" })
		})
		l.name(rows, searched, o.Pairs)
		return l
	}
	return layout{}
}

// candidates returns the columns in which at least two in five cells are sequences.
func candidates(rows []table.Row, a seq.Alphabet, length int) []int {
	balance := map[int]int{}
	for _, row := range rows {
		for c, cell := range row.Cells {
			switch {
			case isNone(cell) || row.IsComment():
			case likely(a, cell, length) || balance[c] > 0 && likely(a, cell, siteLength):
				balance[c] += 3
			default:
				balance[c] -= 2
			}
		}
	}
	return table.Where(table.Columns(rows), func(c int) bool { return balance[c] > 0 })
}

// isNone knows what people put in a cell that has no value.
func isNone(cell string) bool {
	return len(cell) <= 4 && slices.Contains([]string{"", "-", "--", "–", "—", ".", "/", "na", "n/a", "n.a.", "nd", "none"}, strings.ToLower(cell))
}

// findHeader looks above the first row with a likely sequence, and returns the
// columns that are headed as sequences. Data starts below that header or, with
// none, at the first row that has a sequence, even a faulty one.
func (l *layout) findHeader(top []table.Row, first int, candidates []int, a seq.Alphabet) (headed []int) {
	isData := func(row table.Row) bool {
		return !row.IsComment() && slices.ContainsFunc(candidates, func(c int) bool {
			cell := row.Cell(c)
			letters, ok := Letters(a, cell)
			upper := strings.ToUpper(letters)
			code := a == seq.DNA && ok && hasOneCase(letters) && len(letters) >= siteLength && !strings.HasSuffix(upper, "DNA") && !strings.HasSuffix(upper, "RNA")
			return code || likely(a, cell, 1) || mistyped(cell)
		})
	}
	for l.above = first; l.above > 0; l.above-- {
		// A title, such as "Primer sequences", has one cell.
		if row := top[l.above-1]; !isData(row) && (row.Filled() > 1 || top[first].Filled() == 1) {
			if headed = table.Where(table.Columns([]table.Row{row}), func(c int) bool { return headsSequence(row.Cell(c)) }); len(headed) > 0 {
				l.header = row
				return headed
			}
		}
	}
	for ; l.above < first && !isData(top[l.above]); l.above++ {
		if row := top[l.above]; row.Filled() > 1 || top[first].Filled() == 1 {
			l.header = row
		}
	}
	return nil
}

// choose takes all candidates, unless headings say that only some are the primers.
func (l *layout) choose(candidates, headed []int) []int {
	if len(candidates) == 0 {
		return headed // their cells will be refused
	}
	sure := narrow(table.Where(candidates, func(c int) bool { return slices.Contains(headed, c) }),
		func(c int) bool { return strings.EqualFold(l.header.Cell(c), "sequence") })
	wanted := func(c int) bool { return slices.Contains(sure, c) || headsPrimers(l.header.Cell(c)) }
	chosen := narrow(candidates, func(c int) bool { return !table.HasWord(l.header.Cell(c), nameWords...) })
	if slices.ContainsFunc(chosen, wanted) {
		chosen = table.Where(chosen, func(c int) bool { return wanted(c) || l.header.Cell(c) == "" })
	}
	l.left = table.Where(candidates, func(c int) bool { return !slices.Contains(chosen, c) })
	return chosen
}

// narrow returns the columns that pass a test, or all if none does.
func narrow(columns []int, test func(int) bool) []int {
	if passed := table.Where(columns, test); len(passed) > 0 {
		return passed
	}
	return columns
}

// name fills in l.columns. Several sequences in a row are told apart by names of
// their own, or by _F and _R, their headings or their order.
func (l *layout) name(rows []table.Row, searched []int, pairs bool) {
	if pairs && len(searched) > 1 {
		searched = l.pair(searched)
	}
	shared := l.nameColumn(rows, searched)
	if pairs && len(searched) == 1 {
		shared, l.sides = rowsInPairs(rows, searched[0], shared)
	}
	ownNames := !pairs && len(searched) > 1 && !slices.ContainsFunc(searched, func(c int) bool {
		return c == 0 || slices.Contains(searched, c-1) || table.Numeric(rows, c-1) || !table.Distinct(rows, c-1) ||
			l.header.Cells != nil && !table.HasWord(l.header.Cell(c-1), nameWords...) && !headsPrimers(l.header.Cell(c-1))
	})
	for i, c := range searched {
		col, heading := column{at: c, name: shared}, strings.ReplaceAll(l.header.Name(c), " ", "_")
		switch {
		case len(searched) == 1:
		case pairs:
			col.suffix = [...]string{"_F", "_R"}[i]
		case ownNames:
			col.name = c - 1
		default:
			col.suffix = "_" + cmp.Or(sideOf(heading), heading, strconv.Itoa(i+1))
			if slices.ContainsFunc(l.columns, func(other column) bool { return other.suffix == col.suffix }) {
				col.suffix += "_" + strconv.Itoa(i+1)
			}
		}
		l.columns = append(l.columns, col)
	}
}

// pair returns the forward and the reverse primers' columns, and leaves the others.
func (l *layout) pair(searched []int) []int {
	others := narrow(searched, func(c int) bool { return !table.HasWord(l.header.Cell(c), "probe") })
	side := func(s string, except int) int {
		rest := table.Where(others, func(c int) bool { return c != except })
		rest = narrow(rest, func(c int) bool { return sideOf(l.header.Cell(c)) == "" || sideOf(l.header.Cell(c)) == s })
		return narrow(rest, func(c int) bool { return sideOf(l.header.Cell(c)) == s })[0]
	}
	pair := others
	if len(others) > 1 {
		forward := side("F", -1)
		pair = []int{forward, side("R", forward)}
	}
	l.left = append(l.left, table.Where(searched, func(c int) bool { return !slices.Contains(pair, c) })...)
	return pair
}

// nameColumn takes the column that is headed as names, or else the first that
// tells the rows apart, and by more than a number if it can.
func (l *layout) nameColumn(rows []table.Row, searched []int) int {
	columns := table.Columns(rows, searched...)
	columns = table.Where(columns, func(c int) bool { return !slices.Contains(l.left, c) || table.HasWord(l.header.Cell(c), nameWords...) })
	if len(searched) > 1 { // "Forward name" is not the row's
		columns = narrow(columns, func(c int) bool { return sideOf(l.header.Cell(c)) == "" })
	}
	for _, words := range [][]string{nameWords[:2], nameWords, primerWords} {
		if headed := table.Headed(l.header, columns, words...); len(headed) > 0 {
			columns = headed
			break
		}
	}
	// A number after the sequence is a length or a temperature, unless its heading says otherwise.
	columns = table.Where(columns, func(c int) bool {
		return c < searched[0] || !table.Numeric(rows, c) || table.HasWord(l.header.Cell(c), nameWords...)
	})
	columns = narrow(columns, func(c int) bool { return !table.Numeric(rows, c) })
	return append(narrow(columns, func(c int) bool { return table.Distinct(rows, c) }), -1)[0]
}
