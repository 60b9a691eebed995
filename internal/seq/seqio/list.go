package seqio

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// maxListLine is well above the longest path of any system.
const maxListLine = 64 << 10

// A ListEntry is one line of a list of input files.
type ListEntry struct {
	Path   string
	Genome string // "" if the line gives none
}

// ReadList reads a list of files: on each line a path, and optionally a tab and
// a genome's name. If it cannot be that, it may be any table with a column of paths.
func ReadList(r io.Reader, name string) ([]ListEntry, error) {
	lines, err := readLines(r, "files")
	if err != nil {
		return nil, inFile(name, err)
	}
	entries, err := plainEntries(lines)
	if err != nil || len(entries) > 0 && pathScore(entries[0].Path) < isFile {
		if sheet := findSheet(lines); sheet != nil {
			entries, err = sheet.entries()
		}
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return entries, nil
}

func plainEntries(lines []listLine) (entries []ListEntry, err error) {
	for _, line := range lines {
		path, rest, _ := strings.Cut(line.text, "\t")
		genome, rest, _ := strings.Cut(rest, "\t")
		if strings.TrimSpace(rest) != "" {
			return nil, line.refuse("there are more than two columns, and none of them has the paths of files that exist")
		}
		entry := ListEntry{Path: cell(path), Genome: cell(genome)}
		if err := entry.check(line); err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func (e ListEntry) check(line listLine) error {
	switch {
	case e.Path == "":
		return line.refuse("there is no path for the genome " + quote([]byte(e.Genome)))
	case !utf8.ValidString(e.Genome): // a code page cannot be guessed; a path may be any bytes
		return line.refuse("the genome's name " + quote([]byte(e.Genome)) + " is not UTF-8; save the list as UTF-8")
	}
	return nil
}

// ReadNames reads a list of genomes: on each line a name, up to any tab.
func ReadNames(r io.Reader, name string) ([]string, error) {
	lines, err := readLines(r, "genomes")
	if err != nil {
		return nil, inFile(name, err)
	}
	names := make([]string, len(lines))
	for i, line := range lines {
		first, _, _ := strings.Cut(strings.TrimSpace(line.text), "\t")
		names[i] = cell(first)
	}
	return names, nil
}

type listLine struct {
	number int
	text   string
}

func (l listLine) refuse(fault string) error {
	return unwrap.Refuse(ErrMalformed, fmt.Sprintf("line %d: %s", l.number, fault))
}

// readLines reads a list of what, but for empty lines and those that start with '#'.
func readLines(r io.Reader, what string) (lines []listLine, err error) {
	src, err := unwrap.Open(r, unwrap.Options{})
	if err != nil {
		return nil, err
	}
	defer src.Close()
	var in input
	in.open(src, crlfAndCR)
	defer in.close()
	var text []byte
	for err == nil && in.ready() {
		number, ok := in.line, false
		text, ok = in.appendLine(text[:0], maxListLine)
		line := listLine{number, strings.TrimPrefix(string(text), "\ufeff")}
		switch trimmed := strings.TrimSpace(line.text); {
		case !ok:
			err = unwrap.Refuse(ErrLimit, fmt.Sprintf("line %d is longer than the limit of 64 KiB for a list of %s", number, what))
		case trimmed == "" || trimmed[0] == '#':
		case strings.Contains(trimmed, "\x00"):
			err = line.refuse("this looks like binary data, not a list of " + what)
		case line.text[0] == '>':
			err = line.refuse("this looks like FASTA, not a list of " + what)
		default:
			lines = append(lines, line)
		}
	}
	return lines, cmp.Or(in.failure(), err)
}

// cell strips the blanks and the quotes that spreadsheets put around a value.
func cell(s string) string {
	s = strings.TrimSpace(s)
	if len(s) >= 2 && s[0] == '"' && s[len(s)-1] == '"' {
		return strings.ReplaceAll(s[1:len(s)-1], `""`, `"`)
	}
	return s
}
