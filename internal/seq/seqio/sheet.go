package seqio

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// How surely a cell is the path of an input.
const (
	noPath = iota
	isFolder
	namedAsFile
	isFile
)

func pathScore(cell string) int {
	info, err := os.Stat(cell)
	_, ext := splitName(filepath.Base(cell))
	switch {
	case cell == "-" || err == nil && !info.IsDir():
		return isFile
	case formOf(ext) <= formArchive || ext == ".sx":
		return namedAsFile
	case err == nil:
		return isFolder
	}
	return noPath
}

// A sheet is a list of files as a spreadsheet saves it.
type sheet struct {
	delimiter rune
	lines     []listLine // where each row starts
	rows      [][]string
	paths     []int // the columns that have them
}

// newSheet leaves out the empty rows.
func newSheet(lines []listLine, delimiter rune) *sheet {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line.text + "\n")
	}
	s, reader := &sheet{delimiter: delimiter}, convert.NewCellReader(strings.NewReader(text.String()), delimiter)
	// With lazy quotes, nothing but the end is an error.
	for row, err := reader.Read(); err == nil; row, err = reader.Read() {
		if line, _ := reader.FieldPos(0); convert.Filled(row) > 0 {
			s.lines, s.rows = append(s.lines, lines[line-1]), append(s.rows, row)
		}
	}
	return s
}

// findSheet tries each delimiter for the one that sets most paths apart. It returns
// nil if none sets any.
func findSheet(lines []listLine) (best *sheet) {
	const sampled = 50
	most := 0
	for _, delimiter := range convert.Delimiters {
		s, scores := newSheet(lines, delimiter), map[int]int{}
		for _, row := range s.rows[:min(len(s.rows), sampled)] {
			for c := range row {
				// A whole row, too, ends as a file's name does if its last cell is one.
				scores[c] += pathScore(convert.Cell(row, c)) * (sampled + min(len(row), 2))
			}
		}
		top := slices.Max(append(slices.Collect(maps.Values(scores)), 0))
		if top > most {
			best, most = s, top
			s.paths = slices.DeleteFunc(slices.Sorted(maps.Keys(scores)), func(c int) bool { return 4*scores[c] < 3*top })
		}
	}
	return best
}

var pathWords = []string{"path", "paths", "file", "files", "filename", "filepath", "fasta", "assembly", "location"}

func (s *sheet) entries() (entries []ListEntry, err error) {
	header := s.takeHeader()
	if headed := convert.Headed(header, s.paths, pathWords...); len(headed) > 0 {
		s.paths = headed
	}
	shown := header
	if shown == nil {
		shown = s.rows[0]
	}
	if len(s.paths) > 1 {
		return nil, unwrap.Refuse(ErrMalformed, convert.NameColumns(shown, s.paths)+` each have paths; give one of them the heading "path", or each file a row of its own`)
	}
	names := s.nameColumns(header)
	if len(names) > 1 {
		return nil, unwrap.Refuse(ErrMalformed, convert.NameColumns(shown, names)+` could each name the genomes; give one of them the heading "name"`)
	}
	for i, row := range s.rows {
		entry := ListEntry{Path: convert.Cell(row, s.paths[0]), Genome: convert.Name(row, append(names, -1)[0])}
		if slices.ContainsFunc(row, func(cell string) bool { return strings.Contains(cell, "\n") && strings.ContainsRune(cell, s.delimiter) }) {
			return nil, s.lines[i].refuse("a quotation mark seems not to be closed, so that rows run together")
		}
		if err := entry.check(s.lines[i]); err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// takeHeader drops the rows above the data, and returns the last
// of these. A row that may be of a missing file stays, to be reported as that.
func (s *sheet) takeHeader() (header []string) {
	rows := s.rows
	pathIn := func(row []string) string { return convert.Cell(row, s.paths[0]) }
	first := slices.IndexFunc(rows, func(row []string) bool { return pathScore(pathIn(row)) != noPath })
	// Among paths that have extensions, a cell with none and no folder is a heading.
	for first > 0 && (strings.ContainsAny(pathIn(rows[first-1]), `./\`) ||
		filepath.Ext(pathIn(rows[first])) == "" && !convert.HasWord(pathIn(rows[first-1]), pathWords...)) {
		first--
	}
	if first > 0 {
		header = rows[first-1]
	}
	s.lines, s.rows = s.lines[first:], rows[first:]
	return header
}

// nameColumns returns the column of the genomes' names, if there is one, or those
// that may be it. Files that share a name become one genome, so that needs a
// heading that says so, or the form of a plain list.
func (s *sheet) nameColumns(header []string) []int {
	for _, words := range [][]string{{"name"}, {"genome", "sample", "strain", "isolate"}, {"id", "accession", "label"}} {
		if headed := convert.Headed(header, convert.Columns([][]string{header}, s.paths[0]), words...); len(headed) > 0 {
			// Of "species name" and "strain name", the one that differs.
			return headed[max(0, slices.IndexFunc(headed, func(c int) bool { return convert.Distinct(s.rows, c) })):][:1]
		}
	}
	others := convert.Columns(s.rows, s.paths[0])
	if len(others) == 1 && header == nil {
		return others
	}
	switch others = slices.DeleteFunc(others, func(c int) bool { return convert.Numeric(s.rows, c) }); {
	case len(others) == 0:
		return nil
	case convert.Distinct(s.rows, others[0]):
		return others[:1]
	case len(others) == 1:
		return nil
	}
	return others
}
