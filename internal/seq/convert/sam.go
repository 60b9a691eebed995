package convert

import (
	"bytes"
	"strconv"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// The columns of SAM.
const (
	samName    = 0
	samFlags   = 1
	samBases   = 9
	samQuality = 10
)

func isSAM(line []byte) bool {
	return starts(line, "@HD\tVN:") || starts(line, "@SQ\tSN:") || starts(line, "@RG\tID:") || starts(line, "@PG\tID:") ||
		// The bases of a long read may go on past what is looked at.
		hasNumbers(line, samBases+1, samFlags, 3, 4, 7)
}

type sam struct {
	*lines
	spelling [256]byte
}

func newSAM(in *lines) *readWriter {
	s := &sam{lines: in}
	for c := range s.spelling {
		s.spelling[c] = 'N'
	}
	for _, c := range []byte(baseCodes) {
		s.spelling[c], s.spelling[c+'a'-'A'] = c, c
	}
	s.spelling['U'], s.spelling['u'] = 'T', 'T'
	return &readWriter{next: s.row}
}

func (s *sam) row(a *alignment) (err error) {
	var line []byte
	for len(line) == 0 || line[0] == '@' {
		if line, err = s.next(); err != nil {
			return err
		}
	}
	var cells [samQuality + 1][]byte
	for i := range cells {
		cells[i], line, _ = bytes.Cut(line, []byte{'\t'})
	}
	flags, err := strconv.ParseUint(string(cells[samFlags]), 10, 16)
	bases, quality := cells[samBases], cells[samQuality]
	if err != nil || len(bases) == 0 || len(quality) == 0 {
		return refuseLine(unwrap.ErrMalformed, s.number, "the SAM row is incomplete or damaged: it needs 11 columns, with a number in the second")
	}
	if string(bases) == "*" {
		bases = nil
	}
	if string(quality) == "*" {
		quality = nil
	} else if len(quality) != len(bases) || bytes.IndexByte(quality, ' ') >= 0 {
		return refuseLine(unwrap.ErrMalformed, s.number, "the SAM row is incomplete or damaged: its quality does not fit its %d bases", len(bases))
	}
	a.name, a.flags = append(a.name[:0], cells[samName]...), int(flags)
	a.bases, a.quality = append(a.bases[:0], bases...), append(a.quality[:0], quality...)
	for i, c := range a.bases {
		a.bases[i] = s.spelling[c]
	}
	return nil
}
