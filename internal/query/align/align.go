// Package align finds the local alignments of a query of DNA with all genomes, and
// does the work once for each distinct stretch of them.
//
// A seed is an exact match, and a locus a run of seeds that lie near each other in a
// record (locus.go). What is found there depends only on the bases that were read to
// find it, the locus's context. So the loci are visited down the trees of package
// copies, from the roots of the query's windows (walk.go). A copy that holds a whole
// context passes the alignments on, and the text is not read. One that holds only some
// of a locus leads to a new one.
//
// Loci that differ still agree in most places. An alignment grows from its seed in
// steps, each from one long exact run to the next, and a step that took dynamic
// programming (grid.go) is remembered by the bases that it read (extend.go). Pieces
// that a long gap or a run of N keeps apart are then joined (bridge.go, join.go).
//
// The target is the record that the query is aligned with. It is always read on the
// query's strand, so the way that a record is stored makes no difference.
package align

import (
	"context"
	"errors"
	"math"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store"
)

// The scores are those of blastn. A gap of n costs gapOpen + n*gapExtend.
const (
	matchScore   = 2
	mismatchCost = 3
	gapOpen      = 5
	gapExtend    = 2

	// endBonus is what it may cost to go on to an end of the query: four mismatches.
	endBonus = 12
	// In [run.merit], a run of n columns that are not equal costs at most longOpen + n/longBases.
	longOpen  = 32
	longBases = 8
)

// Options say which alignments are wanted.
type Options struct {
	MinSeed     int // at least the copies' depth
	MinIdentity float64
	MinCover    float64
	AllSeeds    bool // mask no repeat
	Best        bool // keep only the best hit of each genome
	Pieces      bool // an alignment that a record's end or an N cuts short need not reach MinCover
	Limit       int  // if positive, the most hits of a query
}

// An Alignment is what all places with the same bases share.
type Alignment struct {
	Start, End int // in the query
	Score      int
	Equal      int // the columns whose bases are equal
	Columns    int
	Cuts       [2]bool // with Pieces: the query goes on before it, or after it, where the record ends or has an N
	Edits      []Edit  // from [Aligner.AlignApart]

	merit    int
	from, to int // in the target, while it is made
	path     path
	cigars   [2]string
}

// IsCut reports whether a record's end or an N cuts the alignment short at either end.
func (a *Alignment) IsCut() bool { return a.Cuts[0] || a.Cuts[1] }

// Exact returns the alignment of a whole query of n bases with itself.
func Exact(n int) *Alignment {
	a := &Alignment{End: n, path: path{}.with(equal, n)}
	a.measure()
	return a
}

// A Hit is an alignment at one place.
type Hit struct {
	*Alignment
	Record, From, To int
	Reverse          bool
}

// NewCigar is [Hit.Cigar] without the cache, so it is safe on an alignment that goroutines share.
func (h *Hit) NewCigar() string { return h.path.cigar(h.Reverse) }

// Cigar spells the columns in the order of the record's forward strand, and caches the result.
func (h *Hit) Cigar() string {
	cigar := &h.cigars[0]
	if h.Reverse {
		cigar = &h.cigars[1]
	}
	if *cigar == "" {
		*cigar = h.path.cigar(h.Reverse)
	}
	return *cigar
}

// An Aligner serves one goroutine.
type Aligner struct {
	finder *locate.Finder
	walk   walk
	loci   surveyor
	reader *store.Reader
	edited []byte
}

// New returns an aligner. Its finder's searcher gives the seeds.
func New(f *locate.Finder, o Options) *Aligner {
	a := &Aligner{finder: f}
	a.loci.Options, a.loci.target.finder = o, f
	a.loci.query.k, a.loci.query.rules = min(o.MinSeed, maxWindow), f.Rules
	a.walk.finder, a.walk.surveyor = f, &a.loci
	if o.Limit < 1 {
		o.Limit = usualLimit + limitPerGenome*f.GenomeCount()
	}
	a.walk.hits = keeper{collection: f.Collection, best: o.Best, limit: o.Limit}
	return a
}

// Align returns the hits of a record, given its seeds, by descending score and then
// by place. They are good until the next call.
func (a *Aligner) Align(ctx context.Context, b *seq.Batch, record int, seeds []search.Match) ([]Hit, error) {
	if len(seeds) == 0 {
		return nil, nil
	}
	if err := a.Load(b, record); err != nil {
		return nil, err
	}
	err := a.walk.all(ctx, seeds, a.spare())
	if errors.Is(err, errCrowded) {
		if err = a.maskRepeats(ctx, seeds); err == nil {
			err = a.walk.all(ctx, seeds, math.MaxInt)
		}
	}
	if err != nil {
		return nil, err
	}
	return a.walk.hits.ranked(), nil
}

// Window returns the least length of the seeds that [Aligner.Align] must be given.
func (a *Aligner) Window() int { return a.loci.query.k }
