package locate

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A sparse index cannot look up a string that holds no syncmer. But a start that a copy owns
// has the same next bases as its parent. So a sweep reads only the orphans, the starts that no
// copy owns, and does so for many patterns at once. Each occurrence there is the root of a tree.
// The cost thus follows the new sequence, and not the collection's length.

// errCrowded says that a group of patterns has too many roots together.
var errCrowded = errors.New("too many roots")

// A root is an orphan at which a piece of a pattern occurs.
type root struct {
	pos                        int // over all parts
	strand, number, mismatches uint8
}

// wave is the most blocks of the text that the threads of a sweep share at a time.
const wave = 64

// A sweeper is the memory of one thread of a sweep.
type sweeper struct {
	orphans []copies.Stretch
	text    []byte
	read    int
}

// planSweep chooses between a sweep and a scan. It cuts the pattern into as many pieces
// as it can while each is long enough to be rare.
func (f *Finder) planSweep(p *Pattern) {
	p.pieces, p.expectedRoots = f.mostPieces(p), 0
	// New sequence has an entry for each syncmer.
	orphans, caught := float64(min(7*f.Store.Entries(), f.Store.Len())), 0.0
	for i := range p.strands {
		s := &p.strands[i]
		for k := range p.pieces {
			x := f.pieceOf(p, s, p.pieces, k)
			_, share := f.gramsOf(s, x)
			caught, p.expectedRoots = caught+share, p.expectedRoots+orphans*s.chance(x.from, x.to, x.mismatches, 4, nil)
		}
	}
	if p.scan = p.expectedRoots > float64(f.Limits.Sorted) || caught*catchCost*orphans > f.scanCost(p); f.loaded.One {
		p.scan, p.expectedRoots = false, 2
	}
	p.swept = !p.scan
}

// sweep gives their roots to the patterns in the net. One that has too many is left to a scan.
func (f *Finder) sweep(ctx context.Context) error {
	if len(f.net.meshes) == 0 {
		return nil
	}
	f.Sweeps.Add(1)
	f.net.tie()
	var catches [wave][]catch
	roots, open := 0, len(f.net.meshes)
	for number := range f.Searcher.Parts {
		// The first waves are small, since a common pattern is soon settled.
		for from, blocks := 0, 1; from < f.part(number).Len() && open > 0; blocks = min(2*blocks, wave) {
			read, err := f.sweepWave(f.part(number), from, catches[:blocks])
			if err := cmp.Or(err, f.Spend(ctx, read>>8), ctx.Err()); err != nil {
				return err
			}
			for _, block := range catches[:blocks] {
				roots += f.deal(block, f.Store.PartStart(number))
			}
			if roots > f.Limits.Roots && len(f.loaded.group) > 1 {
				return errCrowded
			}
			from, open = from+blocks*f.Limits.Sweep, f.settle()
		}
	}
	// The order of the catches depends on the grams of other patterns, and the answer must not.
	for _, p := range f.loaded.group {
		slices.SortFunc(p.roots, func(a, b root) int {
			return cmp.Or(cmp.Compare(a.strand, b.strand), cmp.Compare(a.number, b.number), cmp.Compare(a.pos, b.pos))
		})
	}
	return nil
}

// sweepWave sets the catches of some blocks of a part, and counts the starts that it read.
func (f *Finder) sweepWave(p *part.Part, from int, catches [][]catch) (read int, err error) {
	threads := min(f.Searcher.Threads(), len(catches))
	for len(f.sweepers) < threads {
		f.sweepers = append(f.sweepers, new(sweeper))
	}
	var group errgroup.Group
	var next atomic.Int64
	work := func(s *sweeper) error {
		return mem.Guard(func() error {
			for i := int(next.Add(1)) - 1; i < len(catches); i = int(next.Add(1)) - 1 {
				start := from + i*f.Limits.Sweep
				catches[i] = s.block(catches[i][:0], &f.net, p, start, min(start+f.Limits.Sweep, p.Len()), f.Limits.Piece)
			}
			return nil
		})
	}
	for _, s := range f.sweepers[1:threads] {
		group.Go(func() error { return work(s) })
	}
	err = cmp.Or(work(f.sweepers[0]), group.Wait())
	for _, s := range f.sweepers {
		read, s.read = read+s.read, 0
	}
	return read, err
}

// block appends the catches at the orphans in [from, to), for pieces of up to so many bases.
func (s *sweeper) block(catches []catch, n *net, p *part.Part, from, to, longest int) []catch {
	if from >= to {
		return catches
	}
	size := packed.Size(2 * (to - from + 2*longest))
	s.text, s.orphans = slices.Grow(s.text[:0], size)[:size], p.Copies.AppendOrphans(s.orphans[:0], from, to, longest)
	for _, o := range s.orphans {
		p.Text.Pack(s.text, 0, o.Pos, min(o.Pos+o.Len+longest-1, p.Len()))
		catches, s.read = n.haul(catches, s.text, o.Pos, o.Len), s.read+o.Len
	}
	return catches
}

// deal makes roots of the catches that lie within a segment, and counts them.
func (f *Finder) deal(catches []catch, base int) (roots int) {
	for _, c := range catches {
		m, pos := &f.net.meshes[c.mesh], base+c.pos
		if p := m.pattern; !m.settled && pos+m.piece.to-m.piece.from <= f.Store.SegmentAt(pos).To && !p.scan {
			p.roots, roots, m.settled = append(p.roots, root{pos, m.strand, m.number, c.mismatches}), roots+1, f.oneWillDo(p)
			if len(p.roots) > f.Limits.Sorted && !f.loaded.One {
				p.scan, p.swept, p.roots, roots = true, false, nil, roots-len(p.roots)
			}
		}
	}
	return roots
}

// oneWillDo reports whether a root is an occurrence, and one of those is all that is wanted.
func (f *Finder) oneWillDo(p *Pattern) bool { return f.loaded.One && p.length <= f.Limits.Piece }

// settle marks the meshes whose catches are no longer wanted, and counts the others.
func (f *Finder) settle() (open int) {
	for i := range f.net.meshes {
		m := &f.net.meshes[i]
		if m.pattern.scan || f.oneWillDo(m.pattern) && slices.ContainsFunc(m.pattern.roots, func(r root) bool { return r.strand == 0 }) {
			m.settled = true
		}
		if !m.settled {
			open++
		}
	}
	return open
}

// eachSwept visits the occurrences in the trees of a pattern's roots.
func (f *Finder) eachSwept(p *Pattern, visit func(find) error) error {
	var pieces []piece
	take := visit
	for i, r := range p.roots {
		if s := &p.strands[r.strand]; i == 0 || r.strand != p.roots[i-1].strand || r.number != p.roots[i-1].number {
			pieces = pieces[:0]
			for k := range int(r.number) + 1 {
				pieces = append(pieces, f.pieceOf(p, s, p.pieces, k))
			}
			if x := pieces[r.number]; x.to-x.from < p.length {
				take = f.verifying(p, s, pieces, visit)
			}
		}
		number, pos := f.Store.PartAt(r.pos)
		if err := f.eachInTree(find{part: number, reverse: r.strand == 1, mismatches: int(r.mismatches)}, pos, f.Limits.Piece, take); err != nil {
			return err
		}
	}
	return nil
}
