package copies_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/build/indexer"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/testkit/indexertest"
	"github.com/sxindex/sx/internal/testkit/words"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// checkWindows compares the trees of a segment's windows with a table of all windows.
func checkWindows(t *testing.T, table *copies.Table, segments [][]byte, which, k int) {
	places, at, first := map[string][]int{}, 0, 0
	for i, s := range segments {
		if i == which {
			first = at
		}
		for j := 0; j+k <= len(s); j++ {
			places[string(s[j:j+k])] = append(places[string(s[j:j+k])], at+j)
		}
		at += len(s)
	}
	segment := segments[which]
	windows := len(segment) - k + 1
	if windows < 1 {
		return
	}
	var w copies.Walker
	roots, err := w.AppendRoots(nil, table, copies.Stretch{Pos: first, Len: windows}, k)
	must(t, err)
	together := make([][]int, windows)
	for _, root := range roots {
		must(t, w.Descend(table, []copies.Stretch{root}, k, func(found []copies.Stretch) error {
			for _, s := range found {
				for i := range s.Len {
					together[s.First+i] = append(together[s.First+i], s.Pos+i)
				}
			}
			return nil
		}))
	}
	for i := range windows {
		root, err := table.Root(first+i, k)
		must(t, err)
		var alone []int
		must(t, w.Occurrences(table, root, k, func(found []int) error { alone = append(alone, found...); return nil }))
		slices.Sort(alone)
		slices.Sort(together[i])
		if want := places[string(segment[i:i+k])]; !slices.Equal(alone, want) || !slices.Equal(together[i], want) {
			t.Fatalf("%q in %q:\nalone    %v\ntogether %v\nwant     %v", segment[i:i+k], segments, alone, together[i], want)
		}
	}
}

// checkForest walks strings of many lengths together, before and after the rows are decoded.
func checkForest(t *testing.T, rng *rand.Rand, table *copies.Table, segments [][]byte) {
	var roots, lengths, want []int
	for range copies.Lanes {
		which, m := rng.IntN(len(segments)), table.Depth()+rng.IntN(1+rng.IntN(40))
		if len(segments[which]) < m {
			continue
		}
		text, lane, at, last := segments[which][rng.IntN(len(segments[which])-m+1):][:m], len(roots), 0, 0
		for _, s := range segments {
			for j := range len(s) - m + 1 {
				if bytes.Equal(s[j:j+m], text) {
					want, last = append(want, copies.Node(at+j, lane)), at+j
				}
			}
			at += len(s)
		}
		root, err := table.Root(last, m)
		must(t, err)
		roots, lengths = append(roots, copies.Node(root, lane)), append(lengths, m)
	}
	slices.Sort(want)
	var w copies.Walker
	for range 2 {
		var got []int
		must(t, w.Forest(table, roots, lengths, func(nodes []int) error { got = append(got, nodes...); return nil }))
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Fatalf("in %q:\ngot  %x\nwant %x", segments, got, want)
		}
		if !table.Decode() {
			t.Fatal("the rows were not decoded")
		}
	}
}

func TestTreesAreTheOccurrences(t *testing.T) {
	rounds := 600
	if testing.Short() {
		rounds = 60
	}
	for seed := range rounds {
		rng := rand.New(rand.NewPCG(1, uint64(seed)))
		a := []seq.Alphabet{seq.DNA, seq.DNA, seq.DNA, seq.Protein, seq.Bytes}[seed%5]
		records := indexertest.Collection(rng, a, indexertest.Letters(rng, a), 200)
		if a == seq.DNA {
			records = append(records, [][]byte{
				words.Fibonacci(300), words.W(7), words.OneLetter(200), words.TandemRepeats(rng, 400, 7, 0.02), {'A'},
			}[rng.IntN(5)])
		}
		segments := indexertest.Segments(records...)
		if len(segments) == 0 {
			continue
		}
		config := indexer.Config{Limits: indexertest.SmallLimits(rng, a)}
		p := indexertest.Build(t, config, indexertest.Batch(t, a, records...)).Parts[0]
		must(t, p.Copies.Check(t.Context(), p.Text))
		checkForest(t, rng, p.Copies, segments)
		p = indexertest.Build(t, config, indexertest.Batch(t, a, records...)).Parts[0] // not yet decoded
		for _, extra := range []int{0, 1 + rng.IntN(5), rng.IntN(60)} {
			checkWindows(t, p.Copies, segments, rng.IntN(len(segments)), p.Copies.Depth()+extra)
		}
	}
}

func write(t *testing.T, list []copies.Copy, symbols, memory int) []byte {
	b := copies.NewBuilder(func() (*os.File, error) { return os.CreateTemp(t.TempDir(), "") })
	defer b.Free()
	for _, c := range list {
		b.Add(c)
	}
	var section bytes.Buffer
	must(t, b.Write(t.Context(), &section, symbols, 20, memory))
	return section.Bytes()
}

func TestAnyMemoryGivesTheSameBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var list []copies.Copy
	const symbols = 400_000
	for start := 0; start < symbols; start += symbols / 4 { // enough to spill, and one bucket with most rows
		for at := start + symbols/4 - 100; at > start; at -= 1 + rng.IntN(60) {
			list = append(list, copies.Copy{At: at, Length: 20 + rng.IntN(80), Source: rng.IntN(2) * rng.IntN(symbols-100)})
		}
	}
	if !bytes.Equal(write(t, list, symbols, 1<<30), write(t, list, symbols, 20_000)) {
		t.Error("the sections differ")
	}
}

func TestLoopsEnd(t *testing.T) {
	for _, list := range [][]copies.Copy{
		{{At: 0, Length: 50, Source: 0}},
		{{At: 0, Length: 50, Source: 100}, {At: 100, Length: 50, Source: 0}},
	} {
		table, err := copies.Open(write(t, list, 200, 1<<20), 200)
		must(t, err)
		var w copies.Walker
		start := copies.Stretch{Pos: 3, Len: 5}
		_, up := table.Root(start.Pos, 20)
		_, upTogether := w.AppendRoots(nil, table, start, 20)
		for i, err := range []error{
			up, upTogether, w.Occurrences(table, start.Pos, 20, func([]int) error { return nil }),
			w.Descend(table, []copies.Stretch{start}, 20, func([]copies.Stretch) error { return nil }),
		} {
			if !errors.Is(err, mem.ErrFault) {
				t.Errorf("%v: walk %d gave %v", list, i, err)
			}
		}
	}
}

// A row has fewer bits than such a length.
func TestMatchOfABillionSymbols(t *testing.T) {
	const length, at = 1 << 30, 1<<30 + 7
	table, err := copies.Open(write(t, []copies.Copy{{At: at, Length: length, Source: 0}}, at+length, 1<<20), at+length)
	must(t, err)
	var w copies.Walker
	for range 2 {
		for m, want := range map[int][]int{length - 5: {5, at + 5}, length - 4: {5}, 20: {5, at + 5}} {
			var alone, together []int
			must(t, w.Occurrences(table, 5, m, func(found []int) error { alone = append(alone, found...); return nil }))
			must(t, w.Descend(table, []copies.Stretch{{Pos: 5, Len: 1}}, m, func(found []copies.Stretch) error {
				together = append(together, found[0].Pos)
				return nil
			}))
			if !slices.Equal(alone, want) || !slices.Equal(together, want) {
				t.Errorf("%d symbols occur at %v and %v, want %v", m, alone, together, want)
			}
		}
		for range 100_000 { // enough to have all rows decoded
			must(t, w.Occurrences(table, 5, 20, func([]int) error { return nil }))
		}
	}
}

// Ten copies of a record, and many of each of those: more rows than one level takes.
func TestCrowdedBuckets(t *testing.T) {
	const records, length, m = 100_000, 20, 20
	var list []copies.Copy
	for i := 1; i < records; i++ {
		list = append(list, copies.Copy{At: i * length, Length: length, Source: min(i/11, 1) * (1 + i%10) * length})
	}
	table, err := copies.Open(write(t, list, records*length, 1<<20), records*length)
	must(t, err)
	var w copies.Walker
	for range 2 { // the second time the rows are decoded
		seen := make([]int, records*length)
		must(t, w.Occurrences(table, length-m, m, func(found []int) error {
			for _, p := range found {
				seen[p]++
			}
			return nil
		}))
		must(t, w.Descend(table, []copies.Stretch{{Pos: length - m, Len: 1}}, m, func(found []copies.Stretch) error {
			for _, s := range found {
				seen[s.Pos] += s.Len
			}
			return nil
		}))
		must(t, w.Forest(table, []int{copies.Node(length-m, 1)}, []int{0, m}, func(found []int) error {
			for _, node := range found {
				seen[copies.Position(node)] += copies.Lane(node)
			}
			return nil
		}))
		parents := make([]copies.Stretch, 11)
		for i := range parents {
			parents[i] = copies.Stretch{Pos: i*length + length - m, Len: 1}
		}
		seen[length-m]++ // the root has no edge to it
		for _, e := range w.AppendEdges(nil, table, parents) {
			seen[e.From+e.Shift] += e.To - e.From
		}
		for p, n := range seen {
			if n != 4 && p%length <= length-m || n != 0 && p%length > length-m {
				t.Fatalf("four walks met position %d %d times", p, n)
			}
		}
	}
}
