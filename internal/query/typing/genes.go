package typing

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/sxindex/sx/internal/seq"
)

// Genes are the alignments of a database with a collection. They do not refer to the index.
type Genes struct {
	Alleles  []Allele
	minCover float64
	sites    [][]site // by genome
}

// Genes searches for a database. It tells progress of each share of the work that is done.
func (t *Typer) Genes(ctx context.Context, database []*seq.Batch, progress func(share float64)) (*Genes, error) {
	const seeding = 0.3 // of the work, roughly
	alleles, firsts := allelesOf(database)
	roots := make([][]root, len(database))
	err := t.each(ctx, len(database), func(w *worker, i int) (err error) {
		roots[i], err = w.roots(ctx, database[i], firsts[i])
		progress(seeding / float64(len(database)))
		return err
	})
	if err != nil {
		return nil, err
	}
	all := families(merged(slices.Concat(roots...)), len(alleles))
	g := &Genes{alleles, t.MinCover, make([][]site, t.collection.GenomeCount())}
	var mu sync.Mutex
	return g, t.each(ctx, len(all), func(w *worker, i int) error {
		places, err := w.places(ctx, all[i], nil)
		if err != nil {
			return named(alleles[all[i][0].alleles[0]], err)
		}
		classes, err := t.classify(ctx, w, alleles, places, func(_ *worker, p place) []int { return seededAt(p, all[i]) })
		progress((1 - seeding) / float64(len(all)))
		mu.Lock()
		defer mu.Unlock()
		w.eachSite(classes, func(genome int, s site) { g.sites[genome] = append(g.sites[genome], s) })
		return err
	})
}

func named(a Allele, err error) error { return fmt.Errorf("allele %.100q: %w", a.Name(), err) }

// seededAt returns the alleles that may have a match in a place.
func seededAt(p place, family []root) (alleles []int) {
	var roots []int
	for _, m := range p.roots {
		roots = append(roots, m.root)
	}
	for _, r := range distinct(roots) {
		alleles = append(alleles, family[r].alleles...)
	}
	return distinct(alleles)
}

// Of returns a genome's genes, by record and start.
func (g *Genes) Of(genome int) []Hit {
	var claims []claim
	var pieces []Hit
	for _, s := range g.sites[genome] {
		for _, l := range s.whole {
			claims = append(claims, claimOf(s.hit(l)))
		}
		for _, l := range s.pieces {
			pieces = append(pieces, s.hit(l))
		}
	}
	slices.SortFunc(pieces, func(a, b Hit) int { return cmp.Or(a.Allele-b.Allele, b.Score-a.Score, byPlace(a, b)) })
	for len(pieces) > 0 {
		n := 1
		for n < len(pieces) && pieces[n].Allele == pieces[0].Allele {
			n++
		}
		claims, pieces = g.appendSums(claims, pieces[:n]), pieces[n:]
	}
	return best(claims)
}

const (
	// leastNew is what a piece must add to the others: as many bases as a seed has.
	leastNew = 20
	// mostCopies bounds the occurrences of one allele that are put together from pieces in a genome.
	mostCopies = 64
)

// appendSums appends the claims that can be put together from one allele's pieces, which come by
// descending score. Each claim takes the pieces that add to it, and leaves the rest to the next claim.
func (g *Genes) appendSums(claims []claim, pieces []Hit) []claim {
	length := g.Alleles[pieces[0].Allele].Len()
	for range mostCopies {
		if len(pieces) < 2 {
			break
		}
		c, covered, rest := claim{merit: merit{allele: pieces[0].Allele}}, 0, pieces[:0]
		for _, p := range pieces {
			added := unclaimed(p, c.hits)
			if added < leastNew || slices.ContainsFunc(c.hits, func(h Hit) bool { return rivals(h, p) }) {
				rest = append(rest, p)
				continue
			}
			c.hits, covered = append(c.hits, p), covered+added
			// Contigs may overlap, and what two pieces have scores once.
			c.score, c.equal, c.columns = c.score+p.Score*added/(p.End-p.Start), c.equal+p.Equal, c.columns+p.Columns
		}
		if pieces = rest; len(c.hits) > 1 && covers(covered, length, g.minCover) {
			for i := range c.hits {
				c.hits[i].Covered, c.hits[i].Pieces = covered, len(c.hits)
			}
			claims = append(claims, c)
		}
	}
	return claims
}

// unclaimed counts the bases of the allele that a piece has and no other.
func unclaimed(piece Hit, others []Hit) (n int) {
	for at := piece.Start; at < piece.End; {
		free, skip := piece.End, at
		for _, o := range others {
			if o.Start <= at {
				skip = max(skip, o.End)
			} else {
				free = min(free, o.Start)
			}
		}
		if skip > at {
			at = skip
		} else {
			n, at = n+free-at, free
		}
	}
	return n
}
