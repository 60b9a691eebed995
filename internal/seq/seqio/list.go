package seqio

import (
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
// a genome's name. It skips empty lines and those that start with '#'.
func ReadList(r io.Reader, name string) ([]ListEntry, error) {
	src, err := unwrap.Open(r, 1, func(string) {})
	if err != nil {
		return nil, inFile(name, err)
	}
	var in input
	in.open(src, crlfAndCR)
	defer in.close()
	entries, err := readEntries(&in)
	if failure := in.failure(); failure != nil {
		err = failure
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return entries, nil
}

func readEntries(in *input) ([]ListEntry, error) {
	var entries []ListEntry
	var text []byte
	for in.ready() {
		number, ok := in.line, false
		if text, ok = in.appendLine(text[:0], maxListLine); !ok {
			return nil, unwrap.Refuse(ErrLimit, fmt.Sprintf("line %d is longer than the limit of 64 KiB for a list of files", number))
		}
		line := strings.TrimPrefix(string(text), "\ufeff")
		if trimmed := strings.TrimSpace(line); trimmed == "" || trimmed[0] == '#' {
			continue
		}
		entry, fault := parseEntry(line)
		if fault != "" {
			return nil, unwrap.Refuse(ErrMalformed, fmt.Sprintf("line %d: %s", number, fault))
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func parseEntry(line string) (e ListEntry, fault string) {
	path, rest, _ := strings.Cut(line, "\t")
	genome, rest, _ := strings.Cut(rest, "\t")
	e = ListEntry{Path: cell(path), Genome: cell(genome)}
	switch {
	case strings.Contains(line, "\x00"):
		fault = "this looks like binary data, not a list of files"
	case line[0] == '>':
		fault = "this looks like FASTA, not a list of files"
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
