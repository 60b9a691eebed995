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
// a genome's name.
func ReadList(r io.Reader, name string) ([]ListEntry, error) {
	lines, err := readLines(r, "files")
	if err != nil {
		return nil, inFile(name, err)
	}
	var entries []ListEntry
	for _, line := range lines {
		entry, fault := parseEntry(line.text)
		if fault != "" {
			return nil, inFile(name, line.refuse(fault))
		}
		entries = append(entries, entry)
	}
	return entries, nil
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
	src, err := unwrap.Open(r, 1, func(string) {})
	if err != nil {
		return nil, err
	}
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

func parseEntry(line string) (e ListEntry, fault string) {
	path, rest, _ := strings.Cut(line, "\t")
	genome, rest, _ := strings.Cut(rest, "\t")
	e = ListEntry{Path: cell(path), Genome: cell(genome)}
	switch {
	case e.Path == "":
		fault = "there is no path before the tab"
	case !utf8.ValidString(e.Genome): // a code page cannot be guessed; a path may be any bytes
		fault = "the genome's name " + quote([]byte(e.Genome)) + " is not UTF-8; save the list as UTF-8"
	case strings.TrimSpace(rest) != "":
		fault = "there are more than two columns; give a path, and optionally a tab and a genome's name"
	}
	return e, fault
}

// cell strips the blanks and the quotes that spreadsheets put around a value.
func cell(s string) string {
	s = strings.TrimSpace(s)
	if len(s) >= 2 && s[0] == '"' && s[len(s)-1] == '"' {
		return strings.ReplaceAll(s[1:len(s)-1], `""`, `"`)
	}
	return s
}
