package convert

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// The flags of SAM and BAM.
const (
	flagPaired   = 0x1
	flagReversed = 0x10
	flagFirst    = 0x40
	flagLast     = 0x80
	flagsOfExtra = 0x900 // a secondary or supplementary alignment
)

// baseCodes spells BAM's four bits, one for each base that is possible. The code
// for "the same as the reference" becomes N.
const baseCodes = "NACMGRSVTWYHKDBN"

// An alignment is a row of SAM or BAM.
type alignment struct {
	name    []byte
	flags   int
	bases   []byte // of baseCodes
	quality []byte // as in FASTQ, or empty
}

// A readWriter writes the FASTQ that "samtools fastq" does. Of consecutive rows with one name, it
// takes at most three: one for the first mate, one for the second, and one that is neither.
type readWriter struct {
	next    func(*alignment) error
	row     alignment
	pending [3]alignment
	has     [3]bool
	name    []byte
}

func (w *readWriter) step(out []byte) ([]byte, error) {
	err := w.next(&w.row)
	if err != nil && !errors.Is(err, io.EOF) {
		return out, err
	}
	if err == nil && w.row.flags&flagsOfExtra != 0 {
		return out, nil
	}
	if err != nil || !bytes.Equal(w.row.name, w.name) {
		for mate := range w.pending {
			if w.has[mate] {
				out = w.pending[mate].appendTo(out, [...]string{"/1", "/2", ""}[mate])
			}
		}
		w.has, w.name = [3]bool{}, append(w.name[:0], w.row.name...)
	}
	mate := [...]int{2, 0, 1, 2}[w.row.flags&(flagFirst|flagLast)/flagFirst]
	if !w.has[mate] || len(w.pending[mate].quality) == 0 && len(w.row.quality) > 0 {
		w.pending[mate], w.row, w.has[mate] = w.row, w.pending[mate], true
	}
	return out, err
}

func (a *alignment) appendTo(out []byte, suffix string) []byte {
	if len(a.bases) == 0 {
		return out
	}
	if a.flags&flagReversed != 0 {
		slices.Reverse(a.bases)
		slices.Reverse(a.quality)
		for i, c := range a.bases {
			a.bases[i] = "TVGH..CD..M.KN...YSA.BW.R"[c-'A']
		}
	}
	if out = append(append(out, '@'), a.name...); a.flags&flagPaired != 0 {
		out = append(out, suffix...)
	}
	out = append(append(append(append(out, '\n'), a.bases...), "\n+\n"...), a.quality...)
	for range len(a.bases) - len(a.quality) {
		out = append(out, 'B')
	}
	return append(out, '\n')
}
