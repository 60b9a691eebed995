// Package seqio parses the records of one sequence file, in the forms that
// docs/input.md lists, into packed batches. Package files is for folders and archives.
//
// Bytes pass through these layers. Package unwrap undoes compression and UTF-16.
// An input buffers the bytes and unifies line ends. Packages convert and primer
// turn other formats and tables into FASTA or FASTQ. The Reader knows the grammar
// of those two and of pattern lists. Package packer turns letters into segments
// and runs. No layer holds a whole line of FASTA.
package seqio

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/primer"
	"github.com/sxindex/sx/internal/seq/table"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// MaxHeader is the length of the longest header line, in bytes.
const MaxHeader = convert.MaxHeader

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
	// Pairs is for primers: see [primer.Options].
	Pairs bool
	// Doubtful is for a file that nobody said is sequence. Unless it has a format
	// with headers, it is a [convert.ErrNoSequence].
	Doubtful bool
	// Name stands for the file in messages.
	Name string
	// Record names a record that has no header.
	Record string
	// Threads is how many goroutines may decompress BGZF; 0 means 1. With more, a
	// compressed file of queries is also decoded ahead.
	Threads int
	// Warn, if not nil, gets warnings with the file's name. Most kinds come only once.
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

// Warning passes a message on to Warn, with the file's name.
func (o Options) Warning(message string) {
	if o.Warn != nil {
		o.Warn(o.Name + ": " + message)
	}
}

// Unwrap opens a file's compression. A file to index under the bytes alphabet is left as it is.
func (o Options) Unwrap(file io.Reader) (*unwrap.Source, error) {
	if o.Alphabet == seq.Bytes && !o.Queries {
		src, format := unwrap.Raw(file)
		if format != "" {
			o.Warning("this looks like " + format + " data, and the bytes alphabet indexes it as it is; to index its content, decompress it first")
		}
		return src, nil
	}
	src, err := unwrap.Open(file, unwrap.Options{Threads: o.Threads, Warn: o.Warning, Reserve: o.Reserve})
	if err != nil {
		return nil, unwrap.InFile(o.Name, err)
	}
	return src, nil
}

// A warning is a kind of oddity that is reported once in a file.
type warning uint8

const (
	warnGaps warning = 1 << iota
	warnNoName
	warnJoined
	warnLateHeader
	warnColumns
	warnComment
	warnDoubt
)

// A Reader reads the records of one file. Each of its errors starts with the file's name.
type Reader struct {
	opt  Options
	src  *unwrap.Source
	text input // of src, if that is converted
	in   input // of src or its conversion
	pack packer.Packer

	records    int    // how many are finished
	headers    bool   // a record with a header is among them
	previous   []byte // the name of the last record of the previous batch
	first      int    // this Reader's first record in the batch in hand
	name       seq.Span
	wholeNames bool // a name is all of its header
	prompt     bool // the source may block, and records should not wait for it
	warned     warning
	// How many comments got a warning, and the line of the last.
	comments, lastComment int
	err                   error
}

// NewReader reads a file that is no archive.
func NewReader(file io.Reader, o Options) (*Reader, error) {
	src, err := o.Unwrap(file)
	if err != nil {
		return nil, err
	}
	return FromSource(src, o)
}

// FromSource finds out what src holds. The Reader takes it over, also if it fails.
func FromSource(src *unwrap.Source, o Options) (*Reader, error) {
	r := &Reader{opt: o, src: src}
	r.prompt = o.Queries && !o.Keep && !src.Compressed() && src.MayBlock()
	switch {
	case o.Alphabet != seq.Bytes:
		r.openInput(src, crlfAndCR)
		return r.opened(r.findFormat())
	case o.Queries:
		if r.openInput(src, crlfOnly); hasPrefix(r.in.peekLine(3), "\ufeff") {
			r.in.pos += 3
		}
	default:
		r.openInput(src, keepAll)
		r.in.ready()
	}
	return r.opened(nil)
}

// FromWorkbook reads the primers on all sheets. It is done with book when it returns.
func FromWorkbook(book *zip.Reader, o Options) (*Reader, error) {
	r := &Reader{opt: o, src: new(unwrap.Source)}
	if o.Doubtful {
		return r.opened(errDoubtful)
	}
	sheets, err := table.Workbook(book)
	if err != nil {
		return r.opened(err)
	}
	primers, err := primer.Workbook(sheets, r.tableOptions())
	if err == nil {
		r.convertTable(primers)
	}
	return r.opened(err)
}

// opened returns r, or closes it if there was an error in opening it.
func (r *Reader) opened(err error) (*Reader, error) {
	if err = cmp.Or(r.in.failure(), err); err != nil {
		err = r.explain(err)
		r.Close()
		return nil, err
	}
	if r.opt.Pace != nil {
		r.in.pace = func() error { return r.opt.Pace(Footprint(r.pack.B)) }
	}
	return r, nil
}

// Footprint is about the most memory that a batch may have taken in growing.
func Footprint(b *seq.Batch) int {
	const record, segment, run = 72, 24, 24
	return 2 * (b.Symbols<<b.Alphabet.Shift()/8 + len(b.Text) + record*len(b.Records) + segment*len(b.Segments) + run*len(b.Runs))
}

func (r *Reader) openInput(src io.Reader, ends lineEnds) {
	if r.in.open(src, ends); r.opt.Keep {
		r.in.keeper = &keeper{symbols: &r.pack.Length}
	}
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
	before := len(b.Records)
	if r.pack.Open(b); r.err == nil {
		r.err = r.fill(kept, max(symbols, 1), records)
	}
	if r.pack.Close(); len(b.Records) == before {
		return r.err
	}
	r.previous = append(r.previous[:0], b.Name(len(b.Records)-1)...)
	return nil
}

func (r *Reader) fill(kept *Originals, symbols, records int) error {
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
func (r *Reader) explain(err error) error {
	if err = cmp.Or(r.in.failure(), err); errors.Is(err, io.EOF) {
		return io.EOF
	}
	// A file with no sequence may be passed over, and its archive read on.
	if errors.Is(err, ErrMalformed) && !errors.Is(err, convert.ErrNoSequence) {
		err = cmp.Or(r.src.Damage(), err)
	}
	return unwrap.InFile(r.opt.Name, err)
}

// Close frees the Reader's buffers. It does not close the underlying reader.
func (r *Reader) Close() {
	r.in.close()
	r.text.close()
	r.src.Close()
	r.err = fs.ErrClosed
}

func (r *Reader) warnOnce(w warning, line int, message string) {
	if r.warned&w == 0 && !r.in.held {
		r.warned |= w
		r.opt.Warning(fmt.Sprintf("line %d: %s", line, message))
	}
}

// errorAt reports a fault in the record in hand.
func (r *Reader) errorAt(kind error, line int, cause string) error {
	if name := r.pack.B.Text[r.name.From:r.name.To]; len(name) > 0 {
		cause = "record " + quote(name) + ": " + cause
	}
	return unwrap.Refuse(kind, fmt.Sprintf("line %d: %s", line, cause))
}
