package report

import (
	"bufio"
	"math"
)

// Sequences writes records, each as Begin, any number of Writes, and End.
//
// A bufio.Writer keeps its first error and returns it from every later call, so
// only the last call of each method is checked.
type Sequences struct {
	out           *bufio.Writer
	raw           bool
	width, column int
}

// NewFASTA wraps lines at width symbols, or not at all if width is 0.
func NewFASTA(out *bufio.Writer, width int) *Sequences {
	if width == 0 {
		width = math.MaxInt
	}
	return &Sequences{out: out, width: width}
}

// NewRaw writes records back to back, with no header and no line ends.
func NewRaw(out *bufio.Writer) *Sequences {
	return &Sequences{out: out, width: math.MaxInt, raw: true}
}

// Begin starts a record.
func (s *Sequences) Begin(header []byte) {
	s.column = 0
	if !s.raw {
		_ = s.out.WriteByte('>')
		_, _ = s.out.Write(header)
		_ = s.out.WriteByte('\n')
	}
}

func (s *Sequences) Write(symbols []byte) (int, error) {
	rest := symbols
	for room := s.width - s.column; len(rest) >= room; room = s.width {
		_, _ = s.out.Write(rest[:room])
		_ = s.out.WriteByte('\n')
		rest, s.column = rest[room:], 0
	}
	s.column += len(rest)
	if _, err := s.out.Write(rest); err != nil {
		return 0, err
	}
	return len(symbols), nil
}

// End ends a record.
func (s *Sequences) End() error {
	var end string
	if !s.raw && s.column > 0 {
		end = "\n"
	}
	_, err := s.out.WriteString(end)
	return err
}
