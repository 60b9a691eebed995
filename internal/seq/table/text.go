package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// SampleSize is how much of a text is looked at to find its delimiter and columns.
const SampleSize = 64 << 10

// A row may hold a bacterial chromosome, or every locus of a whole-genome scheme.
const (
	maxRowBytes = 16 << 20
	maxRowCells = 1 << 18
)

// Delimiters are in the order of preference: a later one is more often found inside a cell.
const Delimiters = "\t;,"

// Text starts on text with line feeds for line ends, whose first line has the
// given number. Sample is its first SampleSize bytes; r, which gives all of it, is
// not read before the first call of Next.
//
// The delimiter is the one that sets most of the wanted cells apart. Score says
// how surely a cell is wanted, from 0 up; if it is nil, any cell is wanted.
func Text(sample []byte, r io.Reader, line int, score func(cell string) int) *Sheet {
	return partedBy(Delimiters, sample, r, line, score)
}

// Words is Text for cells that are parted by spaces.
func Words(sample []byte, r io.Reader, line int) *Sheet { return partedBy(" ", sample, r, line, nil) }

func partedBy(delimiters string, sample []byte, r io.Reader, line int, score func(cell string) int) *Sheet {
	if end := bytes.LastIndexByte(sample, '\n'); len(sample) >= SampleSize && end > 0 {
		sample = sample[:end]
	}
	best, most := new(Sheet), -1
	for _, delimiter := range delimiters {
		s := Sheet{Next: rowsOf(bytes.NewReader(sample), delimiter, line)}
		total := 0
		// With lazy quotes, nothing in a sample but its end is an error.
		for row, err := s.Next(); err == nil; row, err = s.Next() {
			s.Top = append(s.Top, row)
			// A lone cell is apart by any delimiter, so it counts a little less.
			total += row.score(score) * (16 + min(len(row.Cells), 2))
		}
		if total > most {
			best.Top, best.Delimiter, most = s.Top, delimiter, total
		}
	}
	best.Next = rowsOf(r, best.Delimiter, line)
	return best
}

func (r Row) score(of func(string) int) (best int) {
	if of == nil {
		return min(len(r.Cells)-1, 1)
	}
	for _, cell := range r.Cells {
		best = max(best, of(cell))
	}
	return best
}

func rowsOf(r io.Reader, delimiter rune, firstLine int) func() (Row, error) {
	in := &boundedRow{r: r, delimiter: []byte{byte(delimiter)}}
	rows := csv.NewReader(in)
	rows.Comma, rows.LazyQuotes, rows.FieldsPerRecord, rows.TrimLeadingSpace = delimiter, true, -1, delimiter != '\t'
	return func() (Row, error) {
		for {
			in.bytes, in.cells = 0, 0
			cells, err := rows.Read()
			if err != nil && !errors.Is(err, errLongRow) {
				return Row{}, err
			}
			line := firstLine - 1
			if len(cells) > 0 {
				start, _ := rows.FieldPos(0)
				line += start
			}
			if err != nil {
				return Row{}, unwrap.Refuse(unwrap.ErrLimit, fmt.Sprintf("line %d: %v", line, err))
			}
			if row := newRow("", line, cells); row.Filled() > 0 {
				return row, nil
			}
		}
	}
}

var errLongRow = errors.New("the row is over the limit of 16 MiB or 262,144 cells; is a quotation mark not closed?")

// A boundedRow fails once too much has been read for one row.
type boundedRow struct {
	r            io.Reader
	delimiter    []byte
	bytes, cells int
}

func (b *boundedRow) Read(p []byte) (int, error) {
	if b.bytes > maxRowBytes || b.cells > maxRowCells {
		return 0, errLongRow
	}
	n, err := b.r.Read(p)
	b.bytes += n
	b.cells += bytes.Count(p[:n], b.delimiter)
	return n, err
}

// wholeText is Text for a file that nobody has looked at.
func wholeText(r io.Reader, score func(string) int) ([]*Sheet, error) {
	r = &lineFeeds{r: r}
	sample, err := io.ReadAll(io.LimitReader(r, SampleSize+int64(len(byteOrderMark))))
	sample = bytes.TrimPrefix(sample, []byte(byteOrderMark))
	switch {
	case err != nil:
		return nil, err
	case bytes.HasPrefix(sample, []byte(OldOffice)):
		return nil, unwrap.Refuse(unwrap.ErrMalformed, "this looks like "+IsOldOffice)
	case bytes.IndexByte(sample, 0) >= 0:
		return nil, unwrap.Refuse(unwrap.ErrMalformed, "this looks like binary data, not a table")
	case len(sample) < SampleSize:
		r = bytes.NewReader(nil) // a terminal ends only once
	}
	s := Text(sample, io.MultiReader(bytes.NewReader(sample), r), 1, score)
	if len(s.Top) == 0 && len(sample) < SampleSize {
		return nil, nil
	}
	return []*Sheet{s}, nil
}

const byteOrderMark = "\ufeff"

// How a file of the old Office formats starts, and what to tell its owner.
const (
	OldOffice   = "\xd0\xcf\x11\xe0"
	IsOldOffice = "an Office file of the old kind or with a password; save it as .xlsx, CSV or plain text"
)

// lineFeeds turns CRLF and CR into LF.
type lineFeeds struct {
	r       io.Reader
	afterCR bool
}

func (l *lineFeeds) Read(p []byte) (kept int, err error) {
	n, err := l.r.Read(p)
	for _, c := range p[:n] {
		skip := c == '\n' && l.afterCR
		if l.afterCR = c == '\r'; l.afterCR {
			c = '\n'
		}
		if !skip {
			p[kept] = c
			kept++
		}
	}
	return kept, err
}
