// Package seqio reads sequence files, in the forms that docs/input.md lists,
// into packed batches.
//
// Bytes pass through four layers. A source undoes compression and UTF-16. An
// input buffers them and unifies line ends. The Reader knows the grammar of
// FASTA, FASTQ and pattern lists. A packer turns letters into segments and runs.
// No layer holds a whole line of sequence.
package seqio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"syscall"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// MaxHeader is the length of the longest header line, in bytes.
const MaxHeader = 1 << 20

const headerTooLong = "the header is longer than the limit of 1 MiB"

// These bound a batch whose records have few symbols or none.
const (
	batchRecords = 1 << 15
	batchText    = 2 << 20
)

// Options say how to read a file.
type Options struct {
	Alphabet seq.Alphabet
	// Queries makes each line that has no header a record, as it does every line
	// under the bytes alphabet. It also lets Read return a short batch rather
	// than wait for more input.
	Queries bool
	// Name stands for the file in messages, and names a record that has no header.
	Name string
	// Threads is how many goroutines may decompress BGZF; 0 means 1.
	Threads int
	// Warn, if not nil, gets each kind of warning once, with the file's name.
	Warn func(string)
}

// A warning is a kind of oddity that is reported once in a file.
type warning uint8

const (
	warnGaps warning = 1 << iota
	warnNoName
	warnJoined
	warnLateHeader
)

// A Reader reads the records of one file.
type Reader struct {
	opt      Options
	in       input
	pack     packer.Packer
	records  int    // how many are finished
	headers  bool   // a record with a header is among them
	previous []byte // the name of the last record of the previous batch
	name     seq.Span
	prompt   bool // the source may block, and records should not wait for it
	warned   warning
	err      error
}

// NewReader finds out how r is compressed and what it holds. Like every error of
// the Reader, its error starts with the file's name.
func NewReader(r io.Reader, o Options) (*Reader, error) {
	if o.Name == "" || o.Name == "-" {
		o.Name = "stdin"
	}
	rd := &Reader{opt: o}
	if err := rd.open(r); err != nil {
		err = rd.explain(err)
		rd.in.close()
		return nil, err
	}
	return rd, nil
}

func (r *Reader) open(file io.Reader) error {
	if r.opt.Alphabet == seq.Bytes && !r.opt.Queries {
		src, format := unwrap.Raw(file)
		if format != "" {
			r.warn("this looks like " + format + " data, and the bytes alphabet indexes it as it is; to index its content, decompress it first")
		}
		r.in.open(src, keepAll)
		r.in.ready()
		return r.in.failure()
	}
	src, err := unwrap.Open(file, r.opt.Threads, r.warn)
	if err != nil {
		return err
	}
	r.prompt = r.opt.Queries && !src.Compressed() && mayBlock(file)
	if r.opt.Alphabet == seq.Bytes {
		r.in.open(src, crlfOnly)
		if hasPrefix(r.in.peekLine(3), "\ufeff") {
			r.in.pos += 3
		}
		return r.in.failure()
	}
	r.in.open(src, crlfAndCR)
	return r.checkFormat()
}

// mayBlock is false for readers that are known to have all their data at hand.
func mayBlock(r io.Reader) bool {
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		info, err := r.Stat()
		return err != nil || !info.Mode().IsRegular()
	case io.ReaderAt:
		return false
	}
	return true
}

// Read resets b and fills it with whole records, until it has about that many
// symbols. The error, io.EOF at the end, comes with an empty batch, after all the
// records that precede its cause.
func (r *Reader) Read(b *seq.Batch, symbols int) error {
	b.Reset(r.opt.Alphabet)
	r.pack.Open(b)
	if r.err == nil {
		r.err = r.fill(b, max(symbols, 1))
	}
	r.pack.Close()
	if len(b.Records) == 0 {
		return r.err
	}
	r.previous = append(r.previous[:0], b.Name(len(b.Records)-1)...)
	return nil
}

func (r *Reader) fill(b *seq.Batch, symbols int) error {
	in := &r.in
	for in.hold = false; symbols > 0 && len(b.Records) < batchRecords && len(b.Text) < batchText; in.hold = r.prompt {
		start, pos, line, headers := r.pack.Mark(), in.pos, in.line, r.headers
		header, err := r.record()
		if in.held {
			// The record goes on beyond the buffer. Hand over the finished ones
			// first, and parse this one again next time.
			r.pack.Undo(start)
			in.pos, in.line, in.held, r.headers = pos, line, false, headers
			return nil
		}
		if err != nil || in.failure() != nil {
			r.pack.Undo(start)
			return r.explain(err)
		}
		r.pack.End(header, r.name)
		r.records++
		symbols -= r.pack.Length
	}
	return nil
}

// explain finds the root cause of the parser's error and names the file.
func (r *Reader) explain(err error) error {
	if failure := r.in.failure(); failure != nil {
		err = failure
	} else if errors.Is(err, io.EOF) {
		return io.EOF
	} else if errors.Is(err, ErrMalformed) {
		if damage := r.in.src.Damage(); damage != nil {
			err = damage
		}
	}
	return inFile(r.opt.Name, err)
}

func inFile(name string, err error) error {
	if errors.Is(err, syscall.EISDIR) {
		err = unwrap.Refuse(ErrMalformed, "this is a folder; name the files in it")
	} else if path, ok := errors.AsType[*fs.PathError](err); ok && path.Path == name {
		err = path.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Close frees the Reader's buffers. It does not close the underlying reader.
func (r *Reader) Close() error {
	r.in.close()
	r.err = fs.ErrClosed
	return nil
}

func (r *Reader) warn(message string) {
	if r.opt.Warn != nil {
		r.opt.Warn(r.opt.Name + ": " + message)
	}
}

func (r *Reader) warnOnce(w warning, line int, message string) {
	if r.warned&w == 0 && !r.in.held {
		r.warned |= w
		r.warn(fmt.Sprintf("line %d: %s", line, message))
	}
}

// errorAt reports a fault in the record in hand.
func (r *Reader) errorAt(kind error, line int, cause string) error {
	if name := r.pack.B.Text[r.name.From:r.name.To]; len(name) > 0 {
		cause = "record " + quote(name) + ": " + cause
	}
	return unwrap.Refuse(kind, fmt.Sprintf("line %d: %s", line, cause))
}
