package convert

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// The columns of SAM.
const (
	samName    = 0
	samFlags   = 1
	samCIGAR   = 5
	samBases   = 9
	samQuality = 10
)

// isSAMRow knows a row by as much as is seen of it: the CIGAR of a long read may
// fill the rest.
func isSAMRow(line []byte) bool {
	if !hasNumbers(line, samCIGAR+1, samFlags, 3, 4) {
		return false
	}
	cigar := bytes.Split(line, []byte{'\t'})[samCIGAR]
	isLong := len(line) >= 1<<10 && (string(cigar) == "*" || len(cigar) > 0 && len(bytes.Trim(cigar, "0123456789MIDNSHP=X")) == 0)
	return isLong || hasNumbers(line, samBases+1, 7)
}

// isSAMHeader tells a line of a SAM header from the header of a FASTQ record named CO,
// say, by the line that follows it.
func isSAMHeader(line []byte, below func() []byte) bool {
	code, _, _ := bytes.Cut(line, []byte{'\t'})
	if !slices.Contains([]string{"@HD", "@SQ", "@RG", "@PG", "@CO"}, string(code)) {
		return false
	}
	if starts(line, "@HD\tVN:") || starts(line, "@SQ\tSN:") || starts(line, "@RG\tID:") || starts(line, "@PG\tID:") {
		return true
	}
	next := bytes.TrimLeft(below(), "\n")
	next, _, _ = bytes.Cut(next, []byte{'\n'})
	return len(next) == 0 || next[0] == '@' || bytes.IndexByte(bytes.TrimSpace(next), '\t') >= 0
}

type sam struct {
	*lines
	tags       *tagWatch
	spelling   [256]byte
	flags, tag []byte
}

func newSAM(in *lines, tags *tagWatch) *readWriter {
	s := &sam{lines: in, tags: tags}
	for c := range s.spelling {
		s.spelling[c] = 'N'
	}
	for _, c := range []byte(baseCodes) {
		s.spelling[c], s.spelling[c+'a'-'A'] = c, c
	}
	s.spelling['U'], s.spelling['u'] = 'T', 'T'
	return &readWriter{next: s.row}
}

func (s *sam) row(a *alignment) error {
	if err := s.cells(a); err != nil {
		return err
	}
	flags, err := strconv.ParseUint(string(s.flags), 10, 16)
	switch a.flags = int(flags); {
	case len(a.name) > MaxHeader:
		return refuseLine(unwrap.ErrLimit, s.number, "the read's name is longer than the limit of 1 MiB")
	case err != nil || len(a.bases) == 0 || len(a.quality) == 0:
		return refuseLine(unwrap.ErrMalformed, s.number, "the SAM row is incomplete or damaged: it needs 11 columns, with a number in the second")
	case string(a.bases) == "*":
		a.bases = a.bases[:0]
	}
	if string(a.quality) == "*" {
		a.quality = a.quality[:0]
	} else if len(a.quality) != len(a.bases) || bytes.IndexByte(a.quality, ' ') >= 0 {
		return refuseLine(unwrap.ErrMalformed, s.number, "the SAM row is incomplete or damaged: its quality does not fit its %d bases", len(a.bases))
	}
	for i, c := range a.bases {
		a.bases[i] = s.spelling[c]
	}
	return nil
}

// cells reads the cells of the next row that are needed, and cuts those that are too long to be right.
func (s *sam) cells(a *alignment) (err error) {
	var piece []byte
	for len(piece) == 0 || piece[0] == '@' {
		if piece, err = s.next(); err != nil {
			return err
		}
	}
	a.name, s.flags, a.bases, a.quality = a.name[:0], s.flags[:0], a.bases[:0], a.quality[:0]
	for column := 0; err == nil && (column <= samQuality || s.tags != nil); {
		text, rest, ended := bytes.Cut(piece, []byte{'\t'})
		switch {
		case column == samName:
			a.name = appendUpTo(a.name, text, MaxHeader+1)
		case column == samFlags:
			s.flags = appendUpTo(s.flags, text, 64)
		case column == samBases:
			a.bases = append(a.bases, text...)
		case column == samQuality:
			a.quality = appendUpTo(a.quality, text, len(a.bases)+1)
		case column > samQuality:
			if s.tag = appendUpTo(s.tag, text, 2); ended || !s.goesOn {
				s.tags.see(s.tag)
				s.tag = s.tag[:0]
			}
		}
		switch {
		case ended:
			piece = rest
			column++
		case s.goesOn:
			piece, err = s.more()
		default:
			return nil
		}
	}
	return err
}

func appendUpTo(dst, text []byte, length int) []byte {
	return append(dst, text[:min(len(text), length-len(dst))]...)
}
