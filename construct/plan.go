package construct

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/files"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/sys/machine"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// A plan is a build whose defaults are filled in and whose inputs were seen to exist.
type plan struct {
	Options
	out      string
	alphabet seq.Alphabet
	sources  []source
}

type source struct {
	Input
	isFolder   bool
	isRegular  bool
	isIndex    bool   // false for a stream, which is not looked at before its turn
	fileGenome string // the genome named after the path
}

// name is for messages.
func (s *source) name() string {
	if s.Path == "-" {
		return "stdin"
	}
	return s.Path
}

func newPlan(out string, inputs []Input, o Options) (p *plan, err error) {
	if o.Threads < 0 || o.Memory < 0 {
		return nil, errors.New("threads and memory cannot be negative")
	}
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.Memory = cmp.Or(o.Memory, machine.Memory()/5*4)
	o.TempDir = cmp.Or(o.TempDir, scratch.Folder(out))
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(int64, bool) {}
	}
	progress, turn := o.Progress, new(sync.Mutex) // several files are read at once
	o.Progress = func(n int64, done bool) {
		turn.Lock()
		defer turn.Unlock()
		progress(n, done)
	}
	p = &plan{Options: o, out: out, sources: make([]source, len(inputs))}
	old, _ := os.Stat(out) // nil if there is nothing to lose
	for i, input := range inputs {
		s := &p.sources[i]
		if s.Input = input; s.Reader != nil {
			s.Path = cmp.Or(s.Path, "input")
		}
		if err := p.inspect(s, old); err != nil {
			return nil, err
		}
	}
	if p.alphabet, err = seq.ParseAlphabet(cmp.Or(p.Alphabet, seq.DNA.String())); err != nil {
		return nil, err
	}
	if err := p.checkKind(); err != nil {
		return nil, err
	}
	p.warnOfTwins()
	if err := p.expandFolders(old); err != nil {
		return nil, err
	}
	p.nameGenomes()
	return p, nil
}

// warnOfTwins warns of files that look like other forms of one genome, unless the caller named their genome.
func (p *plan) warnOfTwins() {
	var paths []string
	for _, s := range p.sources {
		if s.Genome == "" && s.isRegular && !s.isIndex {
			paths = append(paths, s.Path)
		}
	}
	files.WarnOfTwins(paths, p.alphabet, p.Warn)
}

// expandFolders puts in each folder's place its files that hold sequence of the alphabet.
func (p *plan) expandFolders(old fs.FileInfo) error {
	given := p.sources
	p.sources = make([]source, 0, len(given))
	for _, s := range given {
		if !s.isFolder {
			p.sources = append(p.sources, s)
			continue
		}
		paths, err := files.Expand(s.Path, seqio.Options{Alphabet: p.alphabet, TempDir: p.TempDir, Warn: p.Warn})
		if err != nil {
			return err
		}
		for _, path := range paths {
			file := source{Input: Input{Path: path, Genome: s.Genome}}
			if err := p.inspect(&file, old); err != nil {
				return err
			}
			p.sources = append(p.sources, file)
		}
	}
	return nil
}

// inspect finds what is wrong with an input, as far as its first bytes can tell.
// Old is the file that the output will replace.
func (p *plan) inspect(s *source, old fs.FileInfo) error {
	var info fs.FileInfo
	var err error
	switch r := s.Reader.(type) {
	case nil:
		info, err = os.Stat(s.Path)
	case *os.File:
		info, err = r.Stat()
	default:
		return nil
	}
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", s.name(), scratch.Cause(err))
	case !info.Mode().IsRegular():
		s.isFolder = info.IsDir() && s.Reader == nil
		return nil
	}
	s.isRegular = true
	if s.isIndex, err = s.startsAsIndex(); err != nil {
		return fmt.Errorf("%s: %w", s.name(), scratch.Cause(err))
	}
	if old != nil && os.SameFile(info, old) {
		// An index may be replaced by a larger one, but not written into.
		if _, through := scratch.DescriptorOf(p.out); through || !s.isIndex {
			return fmt.Errorf("cannot write %s: it is one of the inputs", p.out)
		}
	}
	if s.isIndex && s.Reader == nil {
		index, err := store.Open(s.Path)
		if err != nil {
			return err
		}
		p.Alphabet = cmp.Or(p.Alphabet, index.Alphabet().String())
		p.follow(index)
		return errors.Join(s.matchAlphabet(index, p.Alphabet), index.Close())
	}
	return nil
}

// startsAsIndex looks at a regular file, without moving a Reader's offset.
func (s *source) startsAsIndex() (bool, error) {
	file, given := s.Reader.(*os.File)
	if !given {
		var err error
		if file, err = os.Open(s.Path); err != nil {
			return false, err
		}
		defer closeInput(file)
	}
	start := make([]byte, len(format.Magic))
	n, err := file.ReadAt(start, 0)
	if err != nil && err != io.EOF {
		return false, err
	}
	// An index that was cut this short must not pass for an input with no records.
	stump := strings.HasSuffix(s.Path, ".sx") && strings.HasPrefix(format.Magic, string(start[:n]))
	return stump || string(start) == format.Magic, nil
}

func (s *source) matchAlphabet(index *store.Store, want string) error {
	if got := index.Alphabet().String(); got != want {
		return fmt.Errorf("%s: %w: the index was built with --alphabet %s, not %s", s.name(), ErrMalformed, got, want)
	}
	return nil
}

// nameGenomes leaves out the inputs that need no name, so that old.sx does not
// change the name of old.fa.
func (p *plan) nameGenomes() {
	var unnamed []*source
	var paths []string
	for i := range p.sources {
		if s := &p.sources[i]; s.Genome == "" && !s.isIndex {
			unnamed, paths = append(unnamed, s), append(paths, s.Path)
		}
	}
	for i, name := range files.GenomeNames(paths) {
		unnamed[i].fileGenome = name
	}
}

// ownMemory is what the inputs and their genomes' names take: 256 bytes each,
// counted in whole MiB, so that a few inputs more do not move a part's end.
func (p *plan) ownMemory() int { return len(p.sources) >> 12 << 20 }

// beltMemory allows for a file that is read ahead: its decoders and its batches.
const beltMemory = 8 << 20

// aheadMemory is the share of memory for reading ahead. It is set aside at any
// number of threads, so that parts end at the same records.
func aheadMemory(memory int) int {
	const maxBelts = 12 // each holds a file open
	if memory == 0 {
		return maxBelts * beltMemory
	}
	return min(memory/16/beltMemory, maxBelts) * beltMemory
}

// memoryLeft is what the stages may use, or 0 for no limit.
func (p *plan) memoryLeft() int {
	if p.Memory == 0 {
		return 0
	}
	return max(1, p.Memory-p.ownMemory()-aheadMemory(p.Memory))
}

func (p *plan) newScratch() (*os.File, error) {
	file, err := scratch.New(p.TempDir)
	if err != nil {
		return nil, fmt.Errorf("cannot write scratch files in %s: %w", p.TempDir, scratch.Cause(err))
	}
	return file, nil
}

// closeInput closes what was only read, which cannot lose anything.
func closeInput(c io.Closer) { _ = c.Close() }
