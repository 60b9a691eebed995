package online

// The index builder's scan is Weiner's algorithm without the tree. Here it is held
// against both trees and brute force.

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/build/indexer"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/testenv"
	"github.com/sxindex/sx/internal/testkit/words"
)

func batchOf(t *testing.T, a seq.Alphabet, text []byte) *seq.Batch {
	var b seq.Batch
	b.Reset(a)
	must(t, seqio.AppendRecord(&b, []byte("text"), text))
	return &b
}

// scanned indexes a text that is one segment. Limits may be nil.
func scanned(t *testing.T, a seq.Alphabet, text []byte, limits *indexer.Limits) *part.Part {
	sections := map[string][]byte{}
	x, err := indexer.New(t.Context(), indexer.Config{
		Alphabet: a, Threads: 1, Limits: limits,
		Scratch: func() (*os.File, error) { return os.CreateTemp(t.TempDir(), "") },
		Section: func(_ int, name string, write func(io.Writer) error) error {
			var section bytes.Buffer
			err := write(&section)
			sections[name] = section.Bytes()
			return err
		},
	})
	must(t, err)
	defer x.Close()
	must(t, x.Add(batchOf(t, a, text), 0, 0))
	_, err = x.Finish()
	must(t, err)
	p, err := part.Open(a, func(name string) ([]byte, error) { return sections[name], nil })
	must(t, err)
	return p
}

// entrySet returns a part's entries and its terminator as this package gives positions.
func entrySet(p *part.Part) []int {
	positions := []int{p.Len() + 1}
	for i := range p.Entries() {
		positions = append(positions, p.Array.Position(i)+1)
	}
	slices.Sort(positions)
	return positions
}

func checkAllFour(t *testing.T, a seq.Alphabet, text []byte, limits *indexer.Limits) {
	t.Helper()
	checkWhole(t, text)
	p := scanned(t, a, text, limits)
	checkSet(t, "scan", text, true, p.Entries()+p.Segments(), entrySet(p))
}

// shortKeys lets short strings reach the scan's tier for long heads.
func shortKeys() *indexer.Limits {
	limits := indexer.DefaultLimits()
	limits.Scan.KeyBits, limits.Scan.BaseBits, limits.Scan.NodeSize, limits.Scan.LinkSteps = 4, 2, 3, 1
	limits.Marks.Run = 1 << 13
	return &limits
}

// Each suffix of a short string is one too, so this is the scan after every symbol.
func TestScanAgreesOnAllShortStrings(t *testing.T) {
	longest := map[string]int{"AC": 9, "AGT": 5}
	if testing.Short() {
		longest = map[string]int{"AC": 5}
	}
	for alphabet, limit := range longest {
		for n := 1; n <= limit; n++ {
			for text := range words.AllStrings(alphabet, n) {
				checkAllFour(t, seq.DNA, text, shortKeys())
			}
		}
	}
}

func TestScanAgreesOnEverySuffixOfSeededTexts(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	n := 80
	if testing.Short() {
		n = 10
	}
	for _, text := range [][]byte{words.Random(rng, words.DNA, n), words.Repetitive(rng, "AC", n)} {
		for from := range text {
			checkAllFour(t, seq.DNA, text[from:], shortKeys())
		}
	}
}

// markedExtensions returns the extensions that Weiner's tree has marked, each
// backwards, in order. The tree holds the text backwards too.
func markedExtensions(w *Weiner, reversed, alphabet []byte) [][]byte {
	var extensions [][]byte
	for v := range w.tree.nodes.len {
		for _, c := range alphabet {
			if edge, depth := w.tree.edge(v, c), w.tree.depth(v); edge != nil && *edge&marked != 0 {
				extensions = append(extensions, reversed[w.tree.index(*edge, depth):][:depth+1])
			}
		}
	}
	slices.SortFunc(extensions, bytes.Compare)
	return extensions
}

// These are too long for brute force, so Weiner's extensions stand in for it. No
// one of them is a suffix of another, so sorted positions must end them in turn.
func TestScanAgreesOnHardFamilies(t *testing.T) {
	n := 50_000
	if testing.Short() {
		n = 2000
	}
	for _, f := range families() {
		text := f.make(n)
		reversed, w, u := naive.Reverse(text), prepended(t, text), appended(t, text)
		u.Terminate()
		extensions := markedExtensions(w, reversed, slices.Compact(slices.Sorted(slices.Values(text))))
		sets := map[string][]int{
			"Weiner": w.Positions(), "Ukkonen": u.Positions(), "scan of bytes": entrySet(scanned(t, seq.Bytes, text, nil)),
		}
		if f.name != "bytes" {
			sets["scan of DNA"] = entrySet(scanned(t, seq.DNA, text, nil))
		}
		for name, positions := range sets {
			var prefixes [][]byte
			for _, p := range positions[:len(positions)-1] {
				prefixes = append(prefixes, reversed[len(text)-p:])
			}
			slices.SortFunc(prefixes, bytes.Compare)
			if !slices.EqualFunc(prefixes, extensions, bytes.HasPrefix) {
				t.Errorf("%s on %s: %d positions do not end the %d extensions", name, f.name, len(prefixes), len(extensions))
			}
		}
	}
}

func TestAllFourAgreeOnLambda(t *testing.T) {
	if testing.Short() {
		t.Skip("brute force on a genome")
	}
	_, lines, _ := bytes.Cut(testenv.Read(t, testenv.Set(t, "lambda")...), []byte("\n"))
	checkAllFour(t, seq.DNA, bytes.Join(bytes.Fields(lines), nil), nil)
}
