package index_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/sxindex/sx/index"
)

// holders returns, for each start of a window, the genomes that have it, and counts
// the windows without an N.
func (tr *trial) holders(query []byte, k int) (genomes [][]int, windows int) {
	for at, n := 0, min(k, len(query)); at+n <= len(query) && n > 0; at++ {
		if genomes = append(genomes, tr.genomesOf(tr.Locate(query[at:at+n], 0))); !bytes.Contains(query[at:at+n], []byte("N")) {
			windows++
		}
	}
	return genomes, windows
}

func (tr *trial) shares(holders [][]int, windows int, o index.GenomeOptions) (rows []index.Share) {
	for genome := range tr.genomes {
		n := 0
		for _, genomes := range holders {
			if slices.Contains(genomes, genome) {
				n++
			}
		}
		if n > 0 && 4*n >= int(4*o.MinShare)*windows {
			rows = append(rows, index.Share{Genome: genome, Shared: n, Windows: windows})
		}
	}
	slices.SortStableFunc(rows, func(a, b index.Share) int { return b.Shared - a.Shared })
	return slices.DeleteFunc(slices.Clone(rows), func(r index.Share) bool { return o.Best && r.Shared < rows[0].Shared })
}

func TestSharedWindows(t *testing.T) {
	eachTrial(t, 150, func(tr *trial) {
		queries := append(tr.queries(4, 200), tr.queries(3, 20)...)
		o := index.GenomeOptions{MinShare: float64(tr.rng.IntN(5)*tr.rng.IntN(2)) / 4, Best: tr.rng.IntN(4) == 0}
		o.K, o.Forward = max(tr.depth, 2)+tr.rng.IntN(12), tr.forward
		what := fmt.Sprintf("%+v", o)
		names, err := tr.x.Genomes()
		must(tr, err)
		expect(tr, "genomes", nil, names, tr.genomes)
		shares, _ := rowsOf(tr, tr.x.StreamGenomes, o, queries)
		levels, _ := rowsOf(tr, tr.x.StreamConservation, o.WindowOptions, queries)
		var all [][]int
		total := 0
		for i, query := range queries {
			holders, windows := tr.holders(query, o.K)
			expect(tr, "shares "+what, query, shares[i], tr.shares(holders, windows, o))
			var want []index.Level
			for at, genomes := range holders {
				if at == 0 || len(genomes) != len(holders[at-1]) {
					want = append(want, index.Level{Span: index.Span{Start: at}, Genomes: len(genomes)})
				}
				want[len(want)-1].End = at + 1
			}
			expect(tr, "conservation "+what, query, levels[i], want)
			all, total = append(all, holders...), total+windows
		}
		rows, err := tr.x.TotalGenomes(tr.Context(), sequences(2, queries...), o)
		must(tr, err)
		expect(tr, "total "+what, bytes.Join(queries, []byte(" ")), rows, tr.shares(all, total, o))
	})
}
