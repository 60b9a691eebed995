// Package seqio reads sequence files, in the forms that docs/input.md lists,
// into packed batches.
//
// Bytes pass through these layers. Package unwrap undoes compression, archives
// and UTF-16, and Files chooses among an archive's members. An input buffers the
// bytes and unifies line ends. Package convert turns other formats into FASTA or
// FASTQ. The Reader knows the grammar of those two and of pattern lists. Package
// packer turns letters into segments and runs. No layer holds a whole line of FASTA.
package seqio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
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
	// Keep readies the Reader for [Reader.Append], which always waits for a whole batch.
	Keep bool
	// Name stands for the file in messages, and names a record that has no header.
	Name string
	// Threads is how many goroutines may decompress BGZF; 0 means 1. With more, a
	// compressed file of queries is also decoded ahead.
	Threads int
	// Warn, if not nil, gets each kind of warning once, with the file's name.
	Warn func(string)
	// TempDir is for the copy of a zip archive that is not a plain file. The
	// default is the system's.
	TempDir string
	// Reserve, if not nil, is asked for memory: see [unwrap.Options].
	Reserve func(bytes int) error
	// Pace, if not nil, is told about how much memory the batch in hand takes,
	// before more of the file is read into it. It may wait, or stop the Reader.
	Pace func(bytes int) error
}

func (o Options) warn(message string) {
	if o.Warn != nil {
		o.Warn(o.Name + ": " + message)
	}
}

func (o Options) reserve(bytes int) error {
	if o.Reserve == nil {
		return nil
	}
	return o.Reserve(bytes)
}

func (o Options) unwrapping() unwrap.Options {
	return unwrap.Options{Threads: o.Threads, Warn: o.warn, Reserve: o.Reserve}
}

// A warning is a kind of oddity that is reported once in a file.
type warning uint8

const (
	warnGaps warning = 1 << iota
	warnNoName
	warnJoined
	warnLateHeader
	warnColumns
)

// A Reader reads the records of one file, or of an archive's members in turn.
type Reader struct {
	*parser
	files *Files // the members to come, if it reads them all
}

// A parser reads one file.
type parser struct {
	Member
	opt  Options
	file string // the path that names a record with no header
	src  *unwrap.Source
	text input // of src, if that is converted
	in   input // of src or its conversion
	pack packer.Packer

	records    int    // how many are finished
	headers    bool   // a record with a header is among them
	previous   []byte // the name of the last record of the previous batch
	first      int    // its first record in the batch in hand
	name       seq.Span
	wholeNames bool // a name is all of its header
	prompt     bool // the source may block, and records should not wait for it
	warned     warning
	err        error
}

// NewReader finds out how r is compressed and what it holds. Like every error of
// the Reader, its error starts with the file's name.
func NewReader(r io.Reader, o Options) (*Reader, error) {
	files := NewFiles(r)
	reader, err := files.Next(o)
	if err != nil {
		files.Close()
		return nil, err
	}
	reader.files = files
	return reader, nil
}

// opened returns a Reader of r, or closes it if there was an error in opening it.
func (r *parser) opened(err error) (*Reader, error) {
	if err = cmp.Or(r.in.failure(), err); err != nil {
		err = r.explain(err)
		r.close()
		return nil, err
	}
	if r.opt.Pace != nil {
		r.in.pace = func() error { return r.opt.Pace(Footprint(r.pack.B)) }
	}
	return &Reader{parser: r}, nil
}

// Footprint is about the most memory that a batch may have taken in growing.
func Footprint(b *seq.Batch) int {
	const record, segment, run = 72, 24, 24
	return 2 * (b.Symbols<<b.Alphabet.Shift()/8 + len(b.Text) + record*len(b.Records) + segment*len(b.Segments) + run*len(b.Runs))
}

func (r *parser) openInput(src io.Reader, ends lineEnds) {
	if r.in.open(src, ends); r.opt.Keep {
		r.in.keeper = new(keeper)
	}
}

// openRaw starts on a file that is one record of bytes.
func (r *parser) openRaw(file io.Reader) error {
	var format string
	if r.src, format = unwrap.Raw(file); format != "" {
		r.opt.warn("this looks like " + format + " data, and the bytes alphabet indexes it as it is; to index its content, decompress it first")
	}
	r.openInput(r.src, keepAll)
	r.in.ready()
	return nil
}

// open starts on r.src. A doubtful file is one in a folder or archive whose name
// does not say that it is sequence.
func (r *parser) open(mayBlock, doubtful bool) error {
	r.prompt = r.opt.Queries && !r.opt.Keep && !r.src.Compressed() && mayBlock
	if r.opt.Alphabet == seq.Bytes {
		r.openInput(r.src, crlfOnly)
		if hasPrefix(r.in.peekLine(3), "\ufeff") {
			r.in.pos += 3
		}
		return nil
	}
	r.openInput(r.src, crlfAndCR)
	return r.findFormat(doubtful)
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

// Name is that of the file in hand, as messages give it.
func (r *Reader) Name() string { return r.opt.Name }

// Read resets b and fills it with whole records, until it has about that many
// symbols. The error, io.EOF at the end, comes with an empty batch, after all the
// records that precede its cause.
func (r *Reader) Read(b *seq.Batch, symbols int) error {
	b.Reset(r.opt.Alphabet)
	return r.add(b, nil, symbols, batchRecords)
}

func (r *Reader) add(b *seq.Batch, kept *Originals, symbols, records int) error {
	for before := len(b.Records); ; {
		r.pack.Open(b)
		if r.err == nil {
			r.err = r.fill(kept, max(symbols, 1), records)
		}
		r.pack.Close()
		if len(b.Records) > before {
			r.previous = append(r.previous[:0], b.Name(len(b.Records)-1)...)
			return nil
		}
		if r.files == nil || r.err != io.EOF { //nolint:errorlint // An error that wraps EOF is a failure.
			return r.err
		}
		r.nextMember()
	}
}

func (r *Reader) nextMember() {
	files := r.files
	r.close()
	next, err := files.Next(files.options)
	if err != nil {
		files.Close()
		r.files, r.err = nil, err
		return
	}
	r.parser = next.parser
}

func (r *parser) fill(kept *Originals, symbols, records int) error {
	in, b := &r.in, r.pack.B
	r.first = len(b.Records)
	textEnd := len(b.Text) + batchText
	for in.hold = false; symbols > 0 && len(b.Records) < r.first+records && len(b.Text) < textEnd; in.hold = r.prompt {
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
		if kept != nil {
			kept.add(in.passOriginal())
		}
		r.pack.End(header, r.name)
		r.records++
		symbols -= r.pack.Length
	}
	return nil
}

// explain finds the root cause of the parser's error and names the file.
func (r *parser) explain(err error) error {
	if err = cmp.Or(r.in.failure(), err); errors.Is(err, io.EOF) {
		return io.EOF
	}
	// A file with no sequence may be passed over, and its archive read on.
	if errors.Is(err, ErrMalformed) && !errors.Is(err, convert.ErrNoSequence) {
		err = cmp.Or(r.src.Damage(), err)
	}
	return inFile(r.opt.Name, err)
}

func inFile(name string, err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok && path.Path == name {
		err = path.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Close frees the Reader's buffers. It does not close the underlying reader.
func (r *Reader) Close() error {
	if r.close(); r.files != nil {
		r.files.Close()
	}
	r.files, r.err = nil, fs.ErrClosed
	return nil
}

func (r *parser) close() {
	r.in.close()
	r.text.close()
	r.src.Close()
}

func (r *parser) warnOnce(w warning, line int, message string) {
	if r.warned&w == 0 && !r.in.held {
		r.warned |= w
		r.opt.warn(fmt.Sprintf("line %d: %s", line, message))
	}
}

// errorAt reports a fault in the record in hand.
func (r *parser) errorAt(kind error, line int, cause string) error {
	if name := r.pack.B.Text[r.name.From:r.name.To]; len(name) > 0 {
		cause = "record " + quote(name) + ": " + cause
	}
	return unwrap.Refuse(kind, fmt.Sprintf("line %d: %s", line, cause))
}
