// Package convert turns other formats of sequence into FASTA or FASTQ as they
// are read, so that there is one parser of symbols and names.
//
// Text must come with line feeds for line ends. Where the parser may yet find a
// fault, each line gives one line, so that its messages point into the original.
package convert

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// ErrNoSequence is for a file or record that has annotation only.
var ErrNoSequence = fmt.Errorf("%w", unwrap.ErrMalformed)

// Binary returns a reader of what r holds if head, its first bytes, shows BAM or 2bit,
// and nil otherwise. Lost, if not nil, is warned of reads' tags that the conversion drops.
func Binary(head string, r io.Reader, lost func(message string)) io.Reader {
	switch {
	case strings.HasPrefix(head, bamMagic):
		return Steps(newBAM(r, newTagWatch(lost)).step)
	case strings.HasPrefix(head, twoBitLittle), strings.HasPrefix(head, twoBitBig):
		return Steps(newTwoBit(r).step)
	}
	return nil
}

// Text is Binary for GenBank, EMBL, GFF and SAM, which it knows by the start of a
// line from the top. That line has the given number, and is the next in r. Below
// is asked for the start of the line after it, if that matters.
func Text(line []byte, below func() []byte, number int, r io.Reader, lost func(message string)) io.Reader {
	in := func() *lines { return &lines{in: bufio.NewReaderSize(r, chunk), number: number - 1} }
	switch {
	case isGenBank(line):
		return Steps((&flatFile{lines: in(), dialect: &genBank}).step)
	case isEMBL(line):
		return Steps((&flatFile{lines: in(), dialect: &embl}).step)
	case isSAMRow(line), isSAMHeader(line, below):
		return Steps(newSAM(in(), newTagWatch(lost)).step)
	case isGFF(line):
		return &gff{lines: in()}
	}
	return nil
}

// MaxHeader is the length of the longest header line, in bytes.
const MaxHeader = 1 << 20

// chunk is about how much is converted at a time.
const chunk = 64 << 10

// Steps returns a reader of the text that repeated calls of step append, up to step's first error.
func Steps(step func(out []byte) ([]byte, error)) io.Reader { return &stepper{step: step} }

type stepper struct {
	step func(out []byte) ([]byte, error)
	out  []byte
	read int
	err  error
}

func (s *stepper) Read(p []byte) (int, error) {
	if s.read == len(s.out) {
		for s.out, s.read = s.out[:0], 0; len(s.out) < chunk && s.err == nil; {
			s.out, s.err = s.step(s.out)
		}
	}
	if n := copy(p, s.out[s.read:]); n > 0 {
		s.read += n
		return n, nil
	}
	return 0, s.err
}

// lines reads lines in pieces, so that no line need be held whole.
type lines struct {
	in     *bufio.Reader
	number int  // of the latest
	goesOn bool // it has another piece
}

// skipRest passes what is left of the latest line.
func (l *lines) skipRest() (err error) {
	for l.goesOn && err == nil {
		_, err = l.more()
	}
	return err
}

// next returns the first piece of the next line.
func (l *lines) next() ([]byte, error) {
	err := l.skipRest()
	if err == nil {
		_, err = l.in.Peek(1)
	}
	if err != nil {
		return nil, err
	}
	l.number++
	return l.more()
}

// more returns the next piece, without a line end. It is good until the next call.
func (l *lines) more() ([]byte, error) {
	piece, err := l.in.ReadSlice('\n')
	if l.goesOn = errors.Is(err, bufio.ErrBufferFull); l.goesOn || errors.Is(err, io.EOF) {
		err = nil
	}
	return bytes.TrimSuffix(piece, []byte{'\n'}), err
}

func refuseLine(kind error, number int, format string, args ...any) error {
	return unwrap.Refuse(kind, fmt.Sprintf("line %d: ", number)+fmt.Sprintf(format, args...))
}

func starts(line []byte, prefix string) bool { return bytes.HasPrefix(line, []byte(prefix)) }

// hasNumbers reports whether line has so many columns, with whole numbers in those that which lists.
func hasNumbers(line []byte, columns int, which ...int) bool {
	if bytes.Count(line, []byte{'\t'}) < columns-1 || bytes.ContainsAny(line[:1], ">@#;") {
		return false
	}
	cells := bytes.Split(line, []byte{'\t'})
	for _, i := range which {
		if !isNumber(string(cells[i])) {
			return false
		}
	}
	return true
}

// IsCoordinates knows BED and its like by a line.
func IsCoordinates(line []byte) bool { return hasNumbers(line, 3, 1, 2) }

func isNumber(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
