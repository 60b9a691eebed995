// Package construct builds sx indexes. Package index searches them.
package construct

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sxindex/sx/internal/seq/seqio"
)

// An Input is a file of sequence in any format that sxbuild reads, compressed or
// not; a folder or an archive of such files; or an index, which stands for the
// records that it holds. Its content says which.
type Input struct {
	// Path is the file to read. With a Reader it is only a name, for messages
	// and for the genome.
	Path   string
	Reader io.Reader
	// Genome, if set, is the genome of all the input's records. Otherwise an
	// index keeps its genomes, a record with a PanSN name (HG002#1#chr1) belongs
	// to its sample#haplotype, and any other to a genome named after its file.
	Genome string
}

// Options change how an index is built. The zero value is ready for DNA.
type Options struct {
	// Alphabet is "dna", "protein" or "bytes". The default is that of the first
	// index file among the inputs, or else "dna".
	Alphabet string
	// Threads defaults to GOMAXPROCS. The index does not depend on it.
	Threads int
	// Memory is the number of bytes to stay within. An index that would need
	// more is made in several parts. The default is four fifths of what the
	// machine or control group has.
	Memory int
	// TempDir is the folder for scratch files. The default is the output's.
	TempDir string
	// EachRecord makes each record a genome of its own, with the record's name.
	// An index keeps its genomes, and [Input.Genome] still overrides the name.
	EachRecord bool
	// Exclude names genomes to leave out, also of an index among the inputs.
	// Warn is told of the names that no input has.
	Exclude []string
	// Orient stores each record of DNA on the strand that the collection already
	// has, which makes an index of drafts smaller. Coordinates, strands and
	// extracted bytes stay those of the input; χ is that of the oriented text. An
	// oriented index among the inputs implies Orient.
	Orient bool
	// Sparse makes an index for matches of 31 bases or more, of DNA. On new sequence
	// it takes about a quarter of the space, time and memory. A sparse index among the
	// inputs implies it, unless NoSparse is set.
	Sparse, NoSparse bool
	// Growth asks for [Summary.Growth]. With Sparse, Build fails with [ErrSparseGrowth].
	Growth bool
	// Warn, if set, is told of input that is accepted but may be a mistake.
	Warn func(message string)
	// Progress, if set, is told of each n more bytes of input that were read, and
	// is called once with done set when only sorting and writing remain.
	// Like Warn, it may be called from any goroutine, but by one at a time.
	Progress func(n int64, done bool)
}

// A Summary describes a new index.
type Summary struct {
	Genomes  int
	Records  int
	Length   int // all symbols
	Bases    int // indexed symbols
	Segments int // maximal runs of indexed symbols
	Entries  int // in a full index of one part, χ is Entries + Segments
	Parts    int
	Sparse   bool
	// SparseHelps says that [Options.Sparse] would have saved much: this is a full index of DNA that
	// is large and mostly new sequence, or has several parts.
	SparseHelps bool
	Bytes       int64 // the file's size
	// Growth has a step wherever the genome changes from one record to the next,
	// as far as the first part reaches.
	Growth []Step
}

// A Step holds the collection's running totals after a genome.
type Step struct {
	Genome              string
	Bases, Entries, Chi int
}

// Errors of [Build], for [errors.Is]. It also passes on those of the context,
// of package io/fs and, for an index among the inputs, of package format.
var (
	ErrMalformed  = seqio.ErrMalformed // an input is not what it should be
	ErrTruncated  = seqio.ErrTruncated // an input ends too early
	ErrLimit      = seqio.ErrLimit     // an input is over a documented limit
	ErrNoSequence = errors.New("no sequence in any input")
	ErrDiskFull   = errors.New("the disk is full")
	// ErrSparseGrowth refuses [Options.Growth].
	ErrSparseGrowth = errors.New("growth counts χ, which a sparse index does not know")
)

// A MemoryError says that [Options.Memory] is too small to work in.
type MemoryError struct {
	Least int // bytes that would have done for the input read so far
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("too little memory: at least %d MiB are needed", (e.Least+1<<20-1)>>20)
}

// Build indexes the inputs, in order, and writes the index to the file out,
// which may be an index among them. If it fails, out is as it was. Missing
// inputs and folders that cannot be written are reported before any work is done.
//
// When ctx ends, the unfinished file is removed at once; Build itself returns
// only after any Read of an input that is under way has returned.
func Build(ctx context.Context, out string, inputs []Input, o Options) (Summary, error) {
	p, err := newPlan(out, inputs, o)
	if err != nil {
		return Summary{}, err
	}
	b := &builder{plan: p, excluded: newExclusions(o.Exclude)}
	defer b.discard()
	summary, err := b.run(ctx)
	if err != nil {
		return Summary{}, b.explain(ctx, err)
	}
	return summary, nil
}
