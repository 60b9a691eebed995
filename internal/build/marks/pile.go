package marks

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// Limits are the pile's sizes. Tests lower them.
type Limits struct {
	Run        int // marks in a run
	LongLength int // lengths from here on are kept in Pile.long; must exceed KeyBits
}

// DefaultLimits returns the sizes for real data.
func DefaultLimits() Limits { return Limits{Run: 1 << 18, LongLength: 1 << (lengthBits - 1)} }

// Bytes returns the memory that a pile takes while it is filled.
func (l Limits) Bytes() int { return 3 * 16 * l.Run }

// A Pile collects marks. While one run fills, another goroutine groups the one
// before into bins and writes it out.
type Pile struct {
	// Sparse says that the marks come from a sparse scan. It is set before any is added.
	Sparse bool

	limits  Limits
	shift   uint
	scratch func() (*os.File, error)
	memory  mem.Region[Mark]
	filling []Mark
	used    int
	spare   []Mark
	long    []int
	spilled chan error // the outcome of the spill under way, if any

	// These belong to the spill while one is under way.
	grouped mem.Region[uint64]
	file    *os.File
	runs    []run
	total   int // marks in all runs
	words   int // and their size
}

// NewPile returns an empty pile for symbols of 1<<shift bits, which must be freed. It
// calls newFile for a scratch file if it has more than one run.
func NewPile(limits Limits, shift uint, newFile func() (*os.File, error)) (*Pile, error) {
	p, n := &Pile{limits: limits, shift: shift, scratch: newFile}, limits.Run
	if err := errors.Join(p.memory.Reserve(2*n), p.grouped.Reserve(2*n)); err != nil {
		p.Free()
		return nil, err
	}
	p.filling, p.spare = p.memory.S[:n], p.memory.S[n:2*n]
	return p, nil
}

// Free ends the pile and closes its file.
func (p *Pile) Free() {
	_ = p.wait() // its marks are no longer wanted
	if p.file != nil {
		_ = p.file.Close()
		p.file = nil
	}
	p.memory.Free()
	p.grouped.Free()
}

// MakeRoom sees to it that n more marks fit. n is less than a run.
func (p *Pile) MakeRoom(n int) error {
	if p.used+n <= len(p.filling) {
		return nil
	}
	if err := p.wait(); err != nil {
		return err
	}
	full, done := p.filling[:p.used], make(chan error, 1)
	p.filling, p.spare, p.used, p.spilled = p.spare, p.filling, 0, done
	go func() { done <- p.spill(full) }()
	return nil
}

// Room returns the space for the next marks. The caller fills some of it, and then calls Took.
func (p *Pile) Room() []Mark { return p.filling[p.used:] }

// Took keeps the first n marks that were written to Room.
func (p *Pile) Took(n int) { p.used += n }

// Add puts a mark of any length on the pile.
func (p *Pile) Add(key uint64, length, last, step int) {
	if length >= p.limits.LongLength {
		// The mark holds a code in place of its length: LongLength plus an index into p.long.
		// There are as many codes as a long mark has symbols, and the lengths of all marks add
		// up to O(n log n), so the codes should not run out. If they do, finish fails.
		p.long = append(p.long, length)
		length = p.limits.LongLength + len(p.long) - 1
	}
	p.filling[p.used] = New(key, length, last, step)
	p.used++
}

func (p *Pile) length(m Mark) int {
	if code := m.lengthCode(); code < p.limits.LongLength {
		return code
	}
	return p.long[m.lengthCode()-p.limits.LongLength]
}

func (p *Pile) wait() error {
	if p.spilled == nil {
		return nil
	}
	done := p.spilled
	p.spilled = nil
	return <-done
}

// group makes the next run, and returns its words.
func (p *Pile) group(marks []Mark) []uint64 {
	p.runs = append(p.runs, run{shift: p.shift, sparse: p.Sparse, first: p.words})
	words := p.runs[len(p.runs)-1].write(p.grouped.S, marks)
	p.total, p.words = p.total+len(marks), p.words+len(words)
	return words
}

func (p *Pile) spill(marks []Mark) (err error) {
	if p.file == nil {
		if p.file, err = p.scratch(); err != nil {
			return err
		}
	}
	return mem.WriteWords(p.file, p.group(marks))
}

// finish groups the last run, which stays in memory.
func (p *Pile) finish() error {
	if err := p.wait(); err != nil {
		return err
	}
	if len(p.long) > 1<<lengthBits-p.limits.LongLength {
		return errors.New("too many extensions are millions of symbols long")
	}
	p.group(p.filling[:p.used])
	return nil
}

func (p *Pile) binSize(bin int) int {
	n := 0
	for i := range p.runs {
		n += p.runs[i].size(bin)
	}
	return n
}

// readAhead asks the system to fetch later bins from the scratch file, if the file is so
// large that it may no longer be cached.
func (p *Pile) readAhead(bin int) {
	const atOnce, manyRuns = 8, 1 << 10
	if first := bin + atOnce; len(p.runs) >= manyRuns && bin%atOnce == 0 && first < bins {
		for i := range p.runs[:len(p.runs)-1] {
			r := &p.runs[i]
			from, _ := r.bounds(first)
			_, to := r.bounds(first + atOnce - 1)
			scratch.ReadAhead(p.file, 8*int64(r.first+from), 8*int64(to-from))
		}
	}
}

// load reads a bin's marks into dst, equal ones in the order in which they were made.
func (p *Pile) load(dst []Mark, bin int, buffer *[]uint64) error {
	for i := range p.runs {
		r := &p.runs[i]
		from, to := r.bounds(bin)
		words := p.grouped.S[from:to]
		if i < len(p.runs)-1 {
			*buffer = slices.Grow((*buffer)[:0], to-from)
			words = (*buffer)[:to-from]
			if err := mem.ReadWordsAt(p.file, words, r.first+from); err != nil {
				return fmt.Errorf("reading marks back: %w", err)
			}
		}
		r.read(dst, bin, words)
		dst = dst[r.size(bin):]
	}
	return nil
}
