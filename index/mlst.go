package index

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/query/scheme"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/query/typing"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// A Scheme is a folder with a FASTA file of alleles for each locus, and perhaps a table of profiles.
type Scheme struct {
	scheme *scheme.Scheme
	warn   func(string)
}

// OpenScheme finds the files of a scheme. Warn, if set, is told now and later of what may be
// a mistake, perhaps from several goroutines at once.
func OpenScheme(folder string, warn func(message string)) (*Scheme, error) {
	if warn == nil {
		warn = func(string) {}
	}
	s, err := scheme.Open(folder, warn)
	if err != nil {
		return nil, seqio.OnlyDNA(err, "scheme")
	}
	return &Scheme{s, warn}, nil
}

// Name returns the name of the scheme's folder.
func (s *Scheme) Name() string { return s.scheme.Name }

// Loci returns the names of the loci, in the order of the profiles' columns or else sorted.
func (s *Scheme) Loci() (names []string) {
	for _, l := range s.scheme.Loci {
		names = append(names, l.Name)
	}
	return names
}

// HasProfiles reports whether the folder has a table of sequence types.
func (s *Scheme) HasProfiles() bool { return s.scheme.HasProfiles() }

// Files returns the loci's files.
func (s *Scheme) Files() (paths []string) {
	for _, l := range s.scheme.Loci {
		paths = append(paths, l.Path)
	}
	return paths
}

// MLSTOptions adjust [Index.MLST].
type MLSTOptions struct {
	// These hold for calls that are not exact; sxquery asks for 0.95 and 0.5.
	MinIdentity, MinCover float64
	// LastOfTies names the last of the alleles that are equally near, as the program mlst does, and not the first.
	LastOfTies bool
	// These are as in [Queries], for the files of the loci.
	Threads  int
	Progress func(n int64)
}

// A CallKind says how well a genome has a locus.
type CallKind uint8

// The kinds of an [AlleleCall].
const (
	Absent  = CallKind(typing.Absent)
	Partial = CallKind(typing.Partial) // part of an allele, or one with an N
	Novel   = CallKind(typing.Novel)   // an allele of full length that the scheme lacks
	Exact   = CallKind(typing.Exact)
)

// An AlleleCall is what some genomes have at a locus.
type AlleleCall struct {
	Kind CallKind
	// Alleles names the alleles that the genomes have exactly, each at a different place, by
	// ascending number. If none is exact, it names the nearest allele.
	Alleles  []string
	Sequence string // of a novel allele, on the strand of the scheme's alleles
}

// A SequenceType is what [Index.MLST] finds for one genome.
type SequenceType struct {
	Genome string
	ST     string        // "" if no profile fits
	Calls  []*AlleleCall // for each locus; genomes with the same call share it
}

// MLST types every genome. Exact alleles are chosen as genes are by [Index.StreamGenes], so
// an allele that lies inside a longer one does not count. A genome with no exact allele at a locus gets
// the best alignment among the alleles that are most like its sequence. A genome's result does not
// depend on the other genomes. Only the loci that are being searched are held in memory.
func (x *Index) MLST(ctx context.Context, s *Scheme, o MLSTOptions) ([]SequenceType, error) {
	c, err := x.aligning(ctx, o.MinIdentity, o.MinCover)
	if err != nil {
		return nil, err
	}
	names, err := x.Genomes()
	if err != nil {
		return nil, err
	}
	loci, size := s.scheme.Loci, int64(0)
	for _, l := range loci {
		size += l.Size
	}
	q := x.routed(Queries{Threads: o.Threads, Warn: s.warn})
	var columns []typing.Column
	err = x.whole(ctx, size, func(ctx context.Context, newSearcher func() *search.Searcher) (err error) {
		t := typing.New(c, newSearcher, typing.Options{MinIdentity: o.MinIdentity, MinCover: o.MinCover, LastOfTies: o.LastOfTies, Threads: threadsOf(q)})
		columns, err = t.Loci(ctx, len(loci), func(i int) ([]*seq.Batch, error) { return loci[i].Load(s.warn) }, func(i int) {
			if o.Progress != nil {
				o.Progress(loci[i].Size)
			}
		})
		return seqio.OnlyDNA(err, "scheme")
	})
	if err != nil {
		return nil, err
	}
	rows := make([]SequenceType, len(names))
	for genome, name := range names {
		rows[genome] = SequenceType{Genome: name, Calls: make([]*AlleleCall, len(loci))}
	}
	for locus, column := range columns {
		calls := callsOf(&loci[locus], column.Calls)
		for genome, call := range column.Of {
			rows[genome].Calls[locus] = &calls[call]
		}
	}
	types, err := s.scheme.Types(ctx, len(rows), func(genome, locus int) string { return rows[genome].Calls[locus].inProfile() }, s.warn)
	if err != nil {
		return nil, err
	}
	for genome := range rows {
		rows[genome].ST = types[genome]
	}
	return rows, nil
}

func callsOf(l *scheme.Locus, found []typing.Call) []AlleleCall {
	calls := make([]AlleleCall, len(found))
	for i, c := range found {
		for j, name := range c.Alleles {
			c.Alleles[j] = l.Allele(name)
		}
		slices.SortFunc(c.Alleles, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
		calls[i] = AlleleCall{CallKind(c.Kind), slices.Compact(c.Alleles), c.Sequence}
	}
	return calls
}

func (c *AlleleCall) inProfile() string {
	switch {
	case c.Kind == Absent:
		return scheme.Null
	case c.Kind == Exact && len(c.Alleles) == 1:
		return c.Alleles[0]
	}
	return ""
}
