package filter_test

import (
	"math/rand/v2"
	"testing"

	"github.com/sxindex/sx/internal/build/indexer"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/testkit/indexertest"
	"github.com/sxindex/sx/internal/testkit/words"
)

func TestHasEveryTileAndFewOthers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	records := [][]byte{words.Random(rng, words.DNA, 50_000)}
	for range 20 {
		records = append(records, indexertest.Record(rng, seq.DNA, words.DNA, 5000, records))
	}
	b := indexertest.Batch(t, seq.DNA, records...)
	f := indexertest.Build(t, indexer.Config{}, b).Parts[0].Filter
	for _, s := range b.Segments {
		for at := s.Start; at+f.Tile() <= s.Start+s.Len; at++ {
			if f.Absent(f.Locate(packed.From(b.Packed, 2*at))) != 0 {
				t.Fatalf("the tile at %d is missing", at)
			}
		}
	}
	passed := 0
	for range 10_000 {
		if f.Absent(f.Locate(rng.Uint64())) == 0 {
			passed++
		}
	}
	if passed > 2500 {
		t.Errorf("%d of 10,000 random tiles pass", passed)
	}
}
