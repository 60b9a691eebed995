package files

import (
	"io"
	"io/fs"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// A Reader reads the records of all files of a [Stream] in turn.
type Reader struct {
	stream *Stream
	file   *File // nil after the last
	err    error // why it is nil
}

// NewReader opens the first file.
func NewReader(r io.Reader, o seqio.Options) (*Reader, error) {
	stream := NewStream(r)
	file, err := stream.Next(o)
	if err != nil {
		stream.Close()
		return nil, err
	}
	return &Reader{stream: stream, file: file}, nil
}

// Read is [seqio.Reader.Read].
func (r *Reader) Read(b *seq.Batch, symbols int) error {
	b.Reset(r.stream.options.Alphabet)
	return r.each(func() error { return r.file.Read(b, symbols) })
}

// Append is [seqio.Reader.Append].
func (r *Reader) Append(b *seq.Batch, o *seqio.Originals, symbols, records int) error {
	return r.each(func() error { return r.file.Append(b, o, symbols, records) })
}

// each calls read, and moves on to the next file for as long as it returns io.EOF.
func (r *Reader) each(read func() error) error {
	for r.file != nil {
		if err := read(); err != io.EOF { //nolint:errorlint // An error that wraps EOF is a failure.
			return err
		}
		r.file.Close()
		r.file, r.err = r.stream.Next(r.stream.options)
	}
	return r.err
}

// Close frees the buffers. It does not close the underlying reader.
func (r *Reader) Close() {
	if r.file != nil {
		r.file.Close()
	}
	r.stream.Close()
	r.file, r.err = nil, fs.ErrClosed
}
