package search_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/build/indexer"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/testkit/indexertest"
	"github.com/sxindex/sx/internal/testkit/words"
)

func substitute(text []byte, at int) { text[at] = "CGTA"[bytes.IndexByte([]byte("ACGT"), text[at])] }

func TestPositionsPast32BitsAndMatchesPast28(t *testing.T) {
	if testing.Short() {
		t.Skip("indexes 4.6 billion bases")
	}
	const unit, units, copies, change = 100_000, 2700, 16, 1<<28 + 1000
	rng := rand.New(rand.NewPCG(1, 1))
	text := bytes.Repeat(words.Random(rng, words.DNA, unit), units)
	for i := range units {
		substitute(text, i*unit+rng.IntN(unit))
	}
	novel := words.Random(rng, words.DNA, 1000)
	b := indexertest.Batch(t, seq.DNA, text, novel)

	// The text many times, a changed copy, and a record that is like nothing else.
	substitute(text, change)
	changed := indexertest.Batch(t, seq.DNA, text)
	build := func(copies int) indexertest.Index {
		return indexertest.BuildWith(t, indexer.Config{Threads: 2}, func(add func(*seq.Batch, int)) {
			for range copies {
				add(b, 0)
			}
			add(changed, 0)
			add(b, 1)
		})
	}
	built := build(copies)
	if few := build(2); built.Entries != few.Entries {
		t.Errorf("%d entries, but %d with fewer copies", built.Entries, few.Entries)
	}

	searcher := search.New(built.Parts, search.Options{Threads: 2, Forward: true})
	var got search.Results
	if err := searcher.Find(t.Context(), changed, false, &got); err != nil {
		t.Fatal(err)
	}
	if want := []search.Match{{End: len(text), Pos: copies * len(text)}}; !slices.Equal(got.Matches, want) {
		t.Errorf("find gave %+v, want %+v", got.Matches, want)
	}
	queries := indexertest.Batch(t, seq.DNA, novel[100:300], slices.Concat(text[change-3*unit:change+3*unit], []byte("N"), novel[:50]))
	if err := searcher.MEMs(t.Context(), queries, 19, &got); err != nil {
		t.Fatal(err)
	}
	want := []search.Match{
		{End: 200, Pos: (copies+1)*len(text) + 100},
		{End: 6 * unit, Pos: copies*len(text) + change - 3*unit},
		{Start: 6*unit + 1, End: 6*unit + 51, Pos: (copies + 1) * len(text)},
	}
	if want[1].Pos < 1<<32 || !slices.Equal(got.Matches, want) {
		t.Errorf("MEMs gave %+v, want %+v", got.Matches, want)
	}
}
