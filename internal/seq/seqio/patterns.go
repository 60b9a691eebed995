package seqio

import (
	"bytes"
	"io"

	"github.com/sxindex/sx/internal/seq"
)

// pattern reads a line that is a record and its own name. A line too long to be
// a name is named by its number.
func (r *parser) pattern() (seq.Span, error) {
	in, b := &r.in, r.pack.B
	from, length := len(b.Text), 0
	keep := func(text []byte) {
		if length += len(text); length <= MaxHeader {
			b.Text = append(b.Text, text...)
		}
	}
	// left is how much of the line is known to be in the buffer.
	for at, left := lineStart, 0; in.ready(); {
		if in.buf[in.pos] == '\n' {
			in.pos++
			in.line++
			break
		}
		if left <= 0 {
			if left = bytes.IndexByte(in.rest(), '\n'); left < 0 {
				left = in.end - in.pos
			}
		}
		start := in.pos
		at = r.take(in.buf[start:start+left], at)
		keep(in.buf[start:in.pos])
		if left -= in.pos - start; left > 0 {
			n, err := r.skipLayout(&at)
			if err != nil {
				return seq.Span{}, err
			}
			keep(in.buf[in.pos-n : in.pos])
			left -= n
		}
	}
	if length > MaxHeader {
		b.Text = b.Text[:from]
		r.nameByNumber()
		return r.name, nil
	}
	if b.Alphabet != seq.Bytes {
		b.Text = b.Text[:from+len(trimEnd(b.Text[from:]))]
	}
	r.name = seq.Span{From: from, To: len(b.Text)}
	return r.name, nil
}

// bytesRecord reads a whole file, or one line of queries.
func (r *parser) bytesRecord() (seq.Span, error) {
	in := &r.in
	if r.opt.Queries {
		for in.ready() && in.buf[in.pos] == '\n' {
			in.skipLine()
		}
		if !in.ready() {
			return seq.Span{}, io.EOF
		}
		r.startOriginal()
		return r.pattern()
	}
	if r.records > 0 {
		return seq.Span{}, io.EOF
	}
	for in.ready() {
		in.pos += r.pack.Add(in.rest())
	}
	return r.nameAfterFile(), nil
}
