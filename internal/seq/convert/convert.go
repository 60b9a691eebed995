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

// Binary returns a reader of what r holds if its head is that of BAM or 2bit,
// and nil otherwise.
func Binary(head string, r io.Reader) io.Reader {
	switch {
	case strings.HasPrefix(head, bamMagic):
		return &stepper{step: newBAM(r).step}
	case strings.HasPrefix(head, twoBitLittle), strings.HasPrefix(head, twoBitBig):
		return &stepper{step: newTwoBit(r).step}
	}
	return nil
}

// Text is Binary for GenBank, EMBL, GFF and SAM, which it knows by a line from
// the top. That line has the given number, and is the next in r.
func Text(line []byte, number int, r io.Reader) io.Reader {
	in := func() *lines { return &lines{in: bufio.NewReaderSize(r, chunk), number: number - 1} }
	switch {
	case isGenBank(line):
		return &stepper{step: (&flatFile{lines: in(), dialect: &genBank}).step}
	case isEMBL(line):
		return &stepper{step: (&flatFile{lines: in(), dialect: &embl}).step}
	case isSAM(line):
		return &stepper{step: newSAM(in()).step}
	case isGFF(line):
		return &gff{lines: in()}
	}
	return nil
}

// chunk is about how much is converted at a time.
const chunk = 64 << 10

// A stepper reads what step appends, a little at each call, up to its error.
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

// lines reads lines of any length.
type lines struct {
	in     *bufio.Reader
	number int // of the latest
	long   []byte
}

// next returns a line without its end. It is good until the next call.
func (l *lines) next() ([]byte, error) {
	line, err := l.in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		for l.long = append(l.long[:0], line...); errors.Is(err, bufio.ErrBufferFull); l.long = append(l.long, line...) {
			line, err = l.in.ReadSlice('\n')
		}
		line = l.long
	}
	if err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)) {
		return nil, err
	}
	l.number++
	return bytes.TrimSuffix(line, []byte{'\n'}), nil
}

func refuseLine(kind error, number int, format string, args ...any) error {
	return unwrap.Refuse(kind, fmt.Sprintf("line %d: ", number)+fmt.Sprintf(format, args...))
}

func starts(line []byte, prefix string) bool { return bytes.HasPrefix(line, []byte(prefix)) }

// hasNumbers reports whether line has so many columns, with whole numbers in these.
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
