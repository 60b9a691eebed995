package seqio

import (
	"bytes"
	"cmp"
	"fmt"
)

// fastq reads what follows a FASTQ header.
func (r *Reader) fastq(headerLine int) error {
	in := &r.in
	switch next, err := r.sequence(); {
	case err != nil:
		return err
	case next == 0:
		return r.errorAt(ErrTruncated, headerLine, "the FASTQ record is incomplete: the file ends before its quality")
	case next != '+':
		return r.errorAt(ErrMalformed, in.line, "the FASTQ record has no '+' line and no quality")
	}
	// Nearly always a bare '+' and one line of quality follow, and are in the buffer.
	if rest, end := in.rest(), 2+r.pack.Length; end < len(rest) && rest[1] == '\n' && rest[end-1] > ' ' && bytes.IndexByte(rest[2:], '\n') == end-2 {
		in.pos, in.line = in.pos+end+1, in.line+2
		return nil
	}
	return r.quality(in.line > headerLine+2)
}

// quality reads from the '+' line on, after a sequence that was wrapped or not. Only
// the quality's length tells where it ends, since its lines may start with any character.
func (r *Reader) quality(wrapped bool) error {
	in := &r.in
	line := in.line
	in.skipLine()
	if r.pack.Length == 0 && r.opt.Keep && in.ready() && in.buf[in.pos] == '\n' {
		in.skipLine() // the empty quality is part of the original
	}
	// If only the quality is wrapped, a line that starts with '@' is taken for more
	// of it as long as all lines but the last have one width.
	width, even, doubted := 0, true, 0
	for got, want := 0, r.pack.Length; got < want; {
		if !in.ready() {
			return r.errorAt(ErrTruncated, line, "the FASTQ record is incomplete: "+qualityLength(got, want))
		}
		// After some quality, a line that starts with '@' is the next record's
		// header unless it fits as more quality.
		mayBeHeader := got > 0 && in.buf[in.pos] == '@'
		thisLine := in.line
		n := r.qualityLine()
		if mayBeHeader && got+n > want {
			return r.errorAt(ErrMalformed, line, qualityLength(got, want))
		}
		if n > 0 && n < want && !wrapped {
			if width = cmp.Or(width, n); n > width || n < width && got+n < want {
				even = false
			}
			if mayBeHeader && doubted == 0 {
				doubted = got
			}
			if doubted > 0 && !even {
				return r.errorAt(ErrMalformed, line, qualityLength(doubted, want))
			}
		}
		if got += n; n > 0 {
			line = thisLine
		}
		if got > want {
			return r.errorAt(ErrMalformed, line, qualityLength(got, want))
		}
	}
	return nil
}

// qualityLine takes a line and returns its length, less the blanks at its end.
func (r *Reader) qualityLine() (length int) {
	for seen, last := 0, false; !last; {
		var text []byte
		text, last = r.in.piece()
		if n := len(trimEnd(text)); n > 0 {
			length = seen + n
		}
		seen += len(text)
	}
	return length
}

func qualityLength(got, want int) string {
	return fmt.Sprintf("the quality has length %d and the sequence %d", got, want)
}

// strayLine reports a line that follows a FASTQ record and is not a header.
func (r *Reader) strayLine() error {
	name := r.previous
	if b := r.pack.B; len(b.Records) > r.first {
		name = b.Name(len(b.Records) - 1)
	}
	return r.errorAt(ErrMalformed, r.in.line,
		"expected a header after record "+quote(name)+"; does the length of its quality differ from that of its sequence?")
}
