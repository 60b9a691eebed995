package seqio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// maxNesting bounds how many archives may lie one inside another.
const maxNesting = 3

// Files gives a Reader for each sequence file in a stream: for the stream itself,
// or for the members of an archive.
type Files struct {
	stream   io.Reader // nil once it is open
	form     form      // that of the stream, if it was found in a folder
	archives []*archive
	options  Options // of the latest call of Next
}

// An archive is one that is being read.
type archive struct {
	unwrap.Archive
	src     *unwrap.Source
	name    string // for messages: "outer.tar: inner.zip"
	path    string // within the outermost
	choice  *chooser
	genomes map[string]string // by the members' paths, if all are known
	latest  string            // the member in hand
}

// A Member says which file of an archive a Reader reads.
type Member struct {
	// Path is the file's, through any archives within the outermost. It is "" for
	// a stream that is no archive.
	Path   string
	genome string // its name among all members, if the archive lists them
	// Detached says that the Reader may be used on another goroutine, while Files
	// goes on. Otherwise it must be closed before the next call.
	Detached bool
}

// NewFiles reads nothing yet.
func NewFiles(r io.Reader) *Files { return &Files{stream: r} }

// Next returns a Reader of the next file, or io.EOF. Until the next call, o also
// serves for the archives around that file. Its Name is that of the stream.
func (f *Files) Next(o Options) (*Reader, error) {
	if o.Name == "" || o.Name == "-" {
		o.Name = "stdin"
	}
	f.options = o
	if stream := f.stream; stream != nil {
		f.stream = nil
		if r, err := f.open(stream, Member{Detached: true}, o.Name, f.form); r != nil || err != nil {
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

// open returns a Reader of a file, or nothing if it is an archive: that is then
// the innermost.
func (f *Files) open(file io.Reader, m Member, name string, expected form) (*Reader, error) {
	r := &parser{opt: f.options, Member: m}
	r.opt.Name, r.file = name, cmp.Or(m.Path, name)
	if r.opt.Alphabet == seq.Bytes && !r.opt.Queries {
		return r.opened(r.openRaw(file))
	}
	var err error
	if r.src, err = unwrap.Open(file, r.opt.unwrapping()); err != nil {
		return nil, inFile(name, err)
	}
	if r.opt.Alphabet == seq.Bytes || !r.src.IsArchive() {
		blocks := m.Path == "" && mayBlock(file)
		if r.opt.Queries && r.opt.Threads > 1 && m.Path == "" && !blocks {
			r.src.DecodeAhead() // queries are read by one thread at a time
		}
		return r.opened(r.open(blocks, expected == formUnknown))
	}
	a := &archive{src: r.src, name: name, path: m.Path}
	a.src.Options.Warn = func(message string) { f.warn(a, message) }
	a.src.Options.Reserve = func(bytes int) error { return f.options.reserve(bytes) }
	if len(f.archives) == maxNesting {
		err = unwrap.Refuse(ErrLimit, "archives lie inside each other more than the limit of 3 deep")
	} else {
		a.Archive, err = a.src.Archive(r.opt.TempDir)
	}
	if err != nil {
		a.src.Close()
		return nil, inFile(name, err)
	}
	paths := a.Paths()
	a.choice, a.genomes = newChooser(paths, r.opt.Alphabet), memberGenomes(paths, r.opt.Alphabet)
	f.archives = append(f.archives, a)
	return nil, nil
}

func (f *Files) warn(a *archive, message string) {
	o := f.options
	o.Name = a.name
	o.warn(message)
}

// advance takes the next member of the innermost archive, and returns its Reader
// if it is one to read.
func (f *Files) advance(a *archive) (*Reader, error) {
	member, err := a.Next()
	if errors.Is(err, io.EOF) {
		return nil, f.leave(a)
	} else if err != nil {
		if a.latest != "" {
			err = fmt.Errorf("after %s: %w", printable(a.latest), err)
		}
		return nil, inFile(a.name, err)
	}
	a.latest = member.Path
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
		return nil, inFile(name, unwrap.Refuse(ErrMalformed, "this is a link, not the file; unpack the archive, or pack it with tar -h --hard-dereference"))
	}
	m := Member{Path: path.Join(a.path, member.Path), genome: a.genomes[member.Path], Detached: member.Detached && len(f.archives) == 1}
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
func (f *Files) leave(a *archive) error {
	err := a.choice.finish("archive", func(message string) { f.warn(a, message) })
	f.pop()
	switch n := len(f.archives); {
	case n > 0 && err != nil:
		f.archives[n-1].choice.pass(f.archives[n-1].latest)
	case n > 0:
		f.archives[n-1].choice.take(candidate{form: formArchive})
	case err != nil:
		return inFile(a.name, err)
	}
	return nil
}

func (f *Files) pop() {
	a := f.archives[len(f.archives)-1]
	f.archives = f.archives[:len(f.archives)-1]
	a.Close()
	a.src.Close()
}

// Close frees the archives that are open. It does not close the stream.
func (f *Files) Close() {
	for len(f.archives) > 0 {
		f.pop()
	}
}
