// Package files chooses the sequence files of folders and archives, opens them,
// and names their genomes.
package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// maxNesting bounds how many archives may lie one inside another.
const maxNesting = 3

// A Stream gives the sequence files in a stream of bytes: the stream itself, or
// the members of an archive.
type Stream struct {
	stream   io.Reader // nil once it is open
	form     form      // that of the stream, if it was found in a folder
	archives []*archive
	options  seqio.Options // of the latest call of Next
}

// An archive is a tar or zip archive that is being read.
type archive struct {
	unwrap.Archive
	src     *unwrap.Source
	name    string // for messages: "outer.tar: inner.zip"
	path    string // within the outermost
	choice  *chooser
	genomes map[string]string // by the members' paths, if all are known
	latest  string            // the member in hand
}

// A File is a sequence file that a Stream has opened.
type File struct {
	*seqio.Reader
	// Path is the file's, through any archives within the outermost. It is "" for
	// a stream that is no archive.
	Path   string
	genome string // its name among all members, if the archive lists them
	// Detached says that the File may be used on another goroutine, while the Stream
	// goes on. Otherwise it must be closed before the next call.
	Detached bool
}

// NewStream reads nothing yet.
func NewStream(r io.Reader) *Stream { return &Stream{stream: r} }

// Next returns the next file, or io.EOF. Until the next call, o also serves for
// the archives around that file. Its Name is that of the stream.
func (f *Stream) Next(o seqio.Options) (*File, error) {
	if o.Name == "" || o.Name == "-" {
		o.Name = "stdin"
	}
	f.options = o
	if stream := f.stream; stream != nil {
		f.stream = nil
		if r, err := f.open(stream, File{Detached: true}, o.Name, f.form); r != nil || err != nil {
			return r, err
		}
	}
	for len(f.archives) > 0 {
		if r, err := f.advance(f.archives[len(f.archives)-1]); r != nil || err != nil {
			return r, err
		}
	}
	return nil, io.EOF
}

// open returns m with a Reader of the file. If the file is an archive, it returns nil,
// and that archive becomes the innermost.
func (f *Stream) open(file io.Reader, m File, name string, expected form) (_ *File, err error) {
	o := f.options
	o.Name, o.Record, o.Doubtful = name, stem(cmp.Or(m.Path, name)), expected == formUnknown
	src, err := o.Unwrap(file)
	if err != nil {
		return nil, err
	}
	if o.Alphabet == seq.Bytes || !src.IsArchive() {
		if o.Queries && o.Threads > 1 && m.Path == "" && !src.MayBlock() {
			src.DecodeAhead() // queries are read by one thread at a time
		}
		m.Reader, err = seqio.FromSource(src, o)
	} else if m.Reader, err = f.enter(src, m.Path, o); m.Reader == nil {
		return nil, err
	}
	if err != nil {
		return nil, err
	}
	return &m, nil
}

// enter opens an archive. It returns a Reader only if that is a workbook.
func (f *Stream) enter(src *unwrap.Source, path string, o seqio.Options) (_ *seqio.Reader, err error) {
	a := &archive{src: src, name: o.Name, path: path}
	src.Options.Warn = func(message string) { f.warn(a, message) }
	if o.Reserve != nil {
		src.Options.Reserve = func(bytes int) error { return f.options.Reserve(bytes) }
	}
	if len(f.archives) == maxNesting {
		err = unwrap.Refuse(unwrap.ErrLimit, "archives lie inside each other more than the limit of 3 deep")
	} else {
		a.Archive, err = src.Archive(o.TempDir)
	}
	if err != nil {
		src.Close()
		return nil, unwrap.InFile(o.Name, err)
	}
	f.archives = append(f.archives, a)
	if book := a.Workbook(); book != nil {
		defer f.pop()
		return seqio.FromWorkbook(book, o)
	}
	paths := a.Paths()
	a.choice, a.genomes = newChooser(paths, o.Alphabet), memberGenomes(paths, o.Alphabet)
	return nil, nil
}

func (f *Stream) warn(a *archive, message string) {
	o := f.options
	o.Name = a.name
	o.Warning(message)
}

// advance takes the next member of the innermost archive, and returns it if it is
// one to read.
func (f *Stream) advance(a *archive) (*File, error) {
	member, err := a.Next()
	if errors.Is(err, io.EOF) {
		return nil, f.leave(a)
	} else if err != nil {
		if a.latest != "" {
			err = fmt.Errorf("after %s: %w", printable(a.latest), err)
		}
		return nil, unwrap.InFile(a.name, err)
	}
	a.latest = member.Path
	if member.Repeated {
		if member.Changed && a.choice.counted(member.Path) {
			return nil, unwrap.InFile(a.name, unwrap.Refuse(unwrap.ErrMalformed, "the archive has an older and a newer copy of "+printable(member.Path)+
				", as tar -r and tar -u leave them; unpack it, which keeps the newer"))
		}
		return nil, nil
	}
	c, wanted := a.choice.wants(member.Path)
	if !wanted {
		return nil, nil
	}
	name := a.name + ": " + printable(member.Path)
	if member.Content == nil {
		if c.form.doubtful() {
			a.choice.pass(member.Path)
			return nil, nil
		}
		return nil, unwrap.InFile(name, unwrap.Refuse(unwrap.ErrMalformed, "this is a link, not the file; unpack the archive, or pack it with tar -h --hard-dereference"))
	}
	m := File{Path: path.Join(a.path, member.Path), genome: a.genomes[member.Path], Detached: member.Detached && len(f.archives) == 1}
	r, err := f.open(member.Content, m, name, c.form)
	switch {
	case errors.Is(err, convert.ErrNoSequence):
		a.choice.pass(member.Path)
		return nil, nil
	case r != nil:
		a.choice.take(c)
	}
	return r, err
}

// leave ends the innermost archive. One with no sequence is passed over like any
// other such member.
func (f *Stream) leave(a *archive) error {
	err := a.choice.finish("archive", func(message string) { f.warn(a, message) })
	f.pop()
	switch n := len(f.archives); {
	case n > 0 && err != nil:
		f.archives[n-1].choice.pass(f.archives[n-1].latest)
	case n > 0:
		f.archives[n-1].choice.take(candidate{form: formArchive})
	case err != nil:
		return unwrap.InFile(a.name, err)
	}
	return nil
}

func (f *Stream) pop() {
	a := f.archives[len(f.archives)-1]
	f.archives = f.archives[:len(f.archives)-1]
	a.Close()
	a.src.Close()
}

// Close frees the archives that are open. It does not close the stream.
func (f *Stream) Close() {
	for len(f.archives) > 0 {
		f.pop()
	}
}
