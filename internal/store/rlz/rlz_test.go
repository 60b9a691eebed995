package rlz_test

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/testkit/indexertest"
	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/words"
)

// compress returns a batch's text as it is read back from its section, and the section's size.
func compress(t *testing.T, b *seq.Batch, limits rlz.Limits) (*rlz.Text, int) {
	builder := rlz.NewBuilder(b.Alphabet, limits)
	defer builder.Free()
	for _, s := range b.Segments {
		if err := builder.Add(b.Packed, s.Start, s.Start+s.Len); err != nil {
			t.Fatal(err)
		}
	}
	var section bytes.Buffer
	finished, err := builder.Finish(builder.Text())
	if err := cmp.Or(err, finished.Write(&section)); err != nil {
		t.Fatal(err)
	}
	text, err := rlz.Open(b.Alphabet, section.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	if err := text.Check(); err != nil {
		t.Fatal(err)
	}
	return text, section.Len()
}

// compare is the slow twin of every comparison.
func compare(a, b []byte, limit int) (n, order int) {
	a, b = a[:min(limit, len(a))], b[:min(limit, len(b))]
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n, bytes.Compare(a, b)
}

func TestComparisonsEqualThoseOfPlainText(t *testing.T) {
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(1, uint64(seed)))
		a := []seq.Alphabet{seq.DNA, seq.DNA, seq.Bytes}[seed%3]
		records := append(indexertest.Collection(rng, a, indexertest.Letters(rng, a), 200), []byte("A"))
		b := indexertest.Batch(t, a, records...)
		text, _ := compress(t, b, indexertest.SmallLimits(rng, a).Text)
		var before, after [][]byte // each position's segment, backwards from it and after it
		for _, segment := range indexertest.Segments(records...) {
			for i := range segment {
				before, after = append(before, naive.Reverse(segment[:i+1])), append(after, segment[i+1:])
			}
		}
		m := rlz.Comparer{Text: text}
		for range 1000 {
			p, q, limit := rng.IntN(len(after)), rng.IntN(len(after)), 1+rng.IntN(150)
			var got, want [7]int
			got[0], got[1] = m.After(p, q, limit)
			want[0], want[1] = compare(after[p], after[q], limit)
			got[2], got[3] = m.Before(p, q, limit)
			want[2], want[3] = compare(before[p][1:], before[q][1:], limit)
			// The batch serves as a query, within q's segment.
			got[4] = text.MatchAfter(text.Seek(p), p, b.Packed, q+1, min(limit, len(after[q])))
			want[4] = want[0]
			limit = min(limit, len(before[q]))
			n, less := text.MatchThrough(text.Seek(p), p, b.Packed, q+1, limit)
			if got[5] = n; less {
				got[6] = -1
			}
			want[5], want[6] = compare(before[p], before[q], limit)
			if want[6] = min(want[6], 0); got != want {
				t.Fatalf("seed %d, positions %d and %d: got %v, want %v", seed, p, q, got, want)
			}
		}
	}
}

func TestCopiesTakeLittleSpace(t *testing.T) {
	const n = 200_000
	genome := sim.Random(n, 1)
	population := sim.NewPopulation(genome, sim.HumanTheta, 1)
	var haplotypes [][]byte
	for range 20 {
		haplotypes = append(haplotypes, population.AppendNext(nil))
	}
	for name, c := range map[string]struct {
		records [][]byte
		most    int
	}{
		"one genome":   {[][]byte{genome}, n/4 + n/100},
		"other strand": {[][]byte{genome, naive.ReverseComplement(genome)}, n/4 + n/100},
		"in one":       {[][]byte{slices.Repeat(genome, 5)}, n/4 + n/50},
		"haplotypes":   {haplotypes, n / 2},
		"one letter":   {[][]byte{words.OneLetter(10 * n)}, n / 25},
	} {
		if _, size := compress(t, indexertest.Batch(t, seq.DNA, c.records...), rlz.DefaultLimits()); size > c.most {
			t.Errorf("%s: %d bytes, want at most %d", name, size, c.most)
		}
	}
}
