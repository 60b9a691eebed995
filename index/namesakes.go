package index

import (
	"context"

	"github.com/sxindex/sx/internal/seq/files"
)

// SharedGenomes returns the genome names that occur in more than one shard of a folder.
// Queries take the genomes of one name as one genome, which is a mistake if their files were each
// called contigs.fa. PanSN names are left out, since they do identify a genome.
func (x *Index) SharedGenomes() (names []string, err error) {
	err = x.use(context.Background(), func(context.Context) error {
		ids, n := x.store.GenomeIDs()
		count := make([]int, min(n, len(ids)))
		for genome, id := range ids {
			if count[id]++; count[id] != 2 {
				continue
			}
			name := string(x.store.GenomeName(genome))
			if sample, _ := files.PanSN([]byte(name + "#c")); string(sample) != name {
				names = append(names, name)
			}
		}
		return nil
	})
	return names, err
}
