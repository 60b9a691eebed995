package kmers_test

import (
	"bytes"
	"cmp"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/internal/query/kmers"
	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store"
	"github.com/sxindex/sx/internal/testkit/indexertest"
	"github.com/sxindex/sx/internal/testkit/words"
)

// work returns the stretches visited for each symbol of the query and row of output.
func work(t *testing.T, text, query []byte) (shared, maximal float64) {
	ctx, path := t.Context(), filepath.Join(t.TempDir(), "x.sx")
	if _, err := construct.Build(ctx, path, []construct.Input{{Reader: bytes.NewReader(slices.Concat([]byte(">t\n"), text))}}, construct.Options{}); err != nil {
		t.Fatal(err)
	}
	s, err := store.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	c, err := locate.New(s)
	if err != nil {
		t.Fatal(err)
	}
	searcher, b, seeds := search.New(s.Parts(), search.Options{}), indexertest.Batch(t, seq.DNA, query), &search.Results{}
	first, second, rows := kmers.NewWalker(c.NewFinder(searcher, false), 31), kmers.NewWalker(c.NewFinder(searcher, false), 31), 0
	second.StartBatch(b)
	err = cmp.Or(searcher.Seeds(ctx, b, 31, seeds), first.Shared(ctx, seeds.Matches, kmers.NewSums(1)),
		second.Maximal(ctx, 0, seeds.Matches, func(found []kmers.Match) error { rows += len(found); return nil }), s.Close())
	if err != nil {
		t.Fatal(err)
	}
	return float64(first.Work) / float64(len(query)), float64(second.Work) / float64(len(query)+rows)
}

// Each window of these queries occurs a number of times that grows with the text.
func TestWorkFollowsQueryAndOutput(t *testing.T) {
	for name, family := range map[string]func(n int) []byte{
		"one-letter": words.OneLetter,
		"telomere":   func(n int) []byte { return bytes.Repeat([]byte("TTAGGG"), n/6) },
		"palindrome": func(n int) []byte { return bytes.Repeat([]byte("AT"), n/2) },
		"fibonacci":  words.Fibonacci,
	} {
		for _, n := range []int{400, 4000} {
			if shared, maximal := work(t, family(n), family(8*n)); shared == 0 || maximal == 0 || max(shared, maximal) > 3 {
				t.Errorf("%s of %d: %.2f steps a symbol for genomes, and %.2f for maximal matches", name, n, shared, maximal)
			}
		}
	}
}
