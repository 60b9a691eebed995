// Package indexer takes records and writes the sections of one or more parts.
//
// The caller's goroutine compresses each record into the text. The scan follows
// on a goroutine of its own and reads only that compressed text. When a part
// closes, its sample is freed, and its marks are sorted on all threads.
package indexer

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/sxindex/sx/internal/build/marks"
	"github.com/sxindex/sx/internal/build/scan"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/syncmer"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/route"
	"github.com/sxindex/sx/internal/sys/mem"
)

// Config says what to build, with what, and where to put it.
type Config struct {
	Alphabet seq.Alphabet
	// Sparse, if set, picks the syncmers of a sparse index. It needs DNA, and excludes Growth.
	Sparse  syncmer.Rule
	Threads int
	Memory  int // bytes for the whole process, or 0 for no limit
	// Scratch returns a file that has no name. The indexer closes it.
	Scratch func() (*os.File, error)
	// Section stores a section. It is called from within Add and Finish.
	Section func(part int, name string, write func(io.Writer) error) error
	// Growth asks for the number of entries after each step. A step is a run of
	// records, such as a genome, to which the caller of Add gives one number.
	Growth bool
	// PartClosed, if set, is told of each part that is closed because it is full.
	PartClosed func(part int)
	// Limits, if set, replaces the default sizes.
	Limits *Limits
}

// Limits are the sizes of all the structures. Tests lower them, so that small
// inputs reach the rare paths.
type Limits struct {
	Text    rlz.Limits
	Scan    scan.Limits
	Marks   marks.Limits
	Symbols int // in a part
}

// DefaultLimits returns the sizes for real data.
func DefaultLimits() Limits {
	return Limits{rlz.DefaultLimits(), scan.DefaultLimits(), marks.DefaultLimits(), 1<<rlz.PositionBits - 2}
}

// A Result sums up all parts.
type Result struct {
	Parts    int
	Entries  int
	Segments int
	// Growth is the entries after each step that lies wholly in the first part.
	Growth []int
	// Work counts probes, and the phrases, words and nodes that were read.
	Work int
}

// An Indexer is used by one goroutine.
type Indexer struct {
	ctx    context.Context
	config Config
	limits Limits
	open   *builder // nil between parts
	steps  int      // the steps begun
	result Result

	route       *route.Builder // nil until there are several parts
	routedBases int
	finishing   bool

	// The reverse complement of the last flipped record, and the most bytes that any has taken.
	flipped struct {
		symbols  mem.Region[byte]
		segments []seq.Segment
		bytes    int
	}
}

// New returns an indexer, which must be closed.
func New(ctx context.Context, c Config) (*Indexer, error) {
	x := &Indexer{ctx: ctx, config: c, limits: DefaultLimits()}
	if c.Limits != nil {
		x.limits = *c.Limits
	}
	if err := x.checkMemory(c.Memory); err != nil {
		return nil, err
	}
	return x, nil
}

// SetSparse changes [Config.Sparse] from here on. An open part is closed.
func (x *Indexer) SetSparse(rule syncmer.Rule) error {
	if x.open != nil {
		if err := x.closePart(); err != nil {
			return err
		}
	}
	x.config.Sparse = rule
	return nil
}

func (x *Indexer) sparse() bool { return x.config.Sparse.Length > 0 }

// Add indexes a record of b, which may be reused on return. Steps, the rows of
// the growth table, start at 0 and never go down.
func (x *Indexer) Add(b *seq.Batch, record, step int) error {
	return x.add(b.Packed, b.SegmentsOf(record), step)
}

func (x *Indexer) add(input []byte, segments []seq.Segment, step int) error {
	if !x.config.Growth {
		step = 0
	} else if step > marks.MaxStep {
		return fmt.Errorf("%w: growth is counted for at most %d genomes", seqio.ErrLimit, marks.MaxStep+1)
	}
	x.steps = step + 1
	if len(segments) == 0 {
		return x.ctx.Err()
	}
	from, to := span(segments)
	symbols := to - from
	if symbols > x.limits.Symbols {
		return fmt.Errorf("%w: a record has at most %d indexed symbols", seqio.ErrLimit, x.limits.Symbols)
	}
	for {
		if x.open == nil {
			open, err := newBuilder(x)
			if err != nil {
				return err
			}
			x.open = open
		}
		if added, err := x.open.add(input, segments, symbols, step); added || err != nil {
			return err
		}
		if err := x.closeFullPart(); err != nil {
			return err
		}
	}
}

// closeFullPart closes a part that is not the last.
func (x *Indexer) closeFullPart() error {
	x.steps-- // the current step may go on in the next part
	if err := x.closePart(); err != nil {
		return err
	}
	if x.config.PartClosed != nil {
		x.config.PartClosed(x.result.Parts - 1)
	}
	return nil
}

// Finish writes the last part.
func (x *Indexer) Finish() (Result, error) {
	if x.finishing = true; x.open != nil {
		if err := x.closePart(); err != nil {
			return Result{}, err
		}
	} else if x.config.Growth && x.result.Parts == 0 {
		x.result.Growth = make([]int, x.steps)
	}
	return x.result, nil
}

// Close frees all that the indexer holds. It may be called at any time, and again.
func (x *Indexer) Close() {
	x.flipped.symbols.Free()
	x.freePart()
	if x.route != nil {
		x.route.Free()
	}
}

func (x *Indexer) freePart() {
	if x.open != nil {
		x.open.free()
		x.open = nil
	}
}
