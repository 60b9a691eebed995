package align

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sxindex/sx/internal/query/locate"
)

const (
	// A query may have usualLimit hits, or loci on a strand of a part, and limitPerGenome more for each genome.
	usualLimit     = 8_000_000
	limitPerGenome = 16
	// thinFrom is the number of hits at which thin starts to drop those that cannot be a genome's best.
	thinFrom = 1 << 16
)

// ErrLimit refuses a query whose hits would take too much memory.
var ErrLimit = errors.New("it matches at too many places")

// A keeper holds a query's hits until all are found.
type keeper struct {
	collection *locate.Collection
	best       bool // only the best hit of each genome is wanted
	limit      int

	hits   []Hit
	thinAt int
	ranker ranker
	seen   []bool // by genome
}

func (k *keeper) reset()    { k.hits, k.thinAt = k.hits[:0], thinFrom }
func (k *keeper) len() int  { return len(k.hits) }
func (k *keeper) add(h Hit) { k.hits = append(k.hits, h) }

func (k *keeper) refusal() error { return fmt.Errorf("%w: over %d", ErrLimit, k.limit) }

// thin drops all but each genome's best hit, if only that is wanted and there are many. A
// bridged hit stays: by its merit it may yet displace a twin with a higher score.
func (k *keeper) thin() {
	if k.best && len(k.hits) > min(k.thinAt, k.limit) {
		k.hits = k.firstOfEach(k.ranker.rank(k.hits), true)
		k.thinAt = max(thinFrom, 2*len(k.hits))
	}
}

// ranked returns the hits that are wanted, by descending score and then by place.
func (k *keeper) ranked() []Hit {
	if k.hits = k.ranker.rank(k.hits); k.best {
		k.hits = k.firstOfEach(k.hits, false)
	}
	return k.hits
}

func (k *keeper) firstOfEach(hits []Hit, andBridged bool) []Hit {
	if k.seen == nil {
		k.seen = make([]bool, k.collection.GenomeCount())
	}
	hits = slices.DeleteFunc(hits, func(h Hit) (seen bool) {
		genome := k.collection.GenomeOf(h.Record)
		seen, k.seen[genome] = k.seen[genome], true
		return seen && (!andBridged || h.merit == h.Score)
	})
	for _, h := range hits {
		k.seen[k.collection.GenomeOf(h.Record)] = false
	}
	return hits
}
