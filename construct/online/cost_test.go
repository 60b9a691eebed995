package online

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/testkit/words"
)

// A family makes a text of about n symbols.
type family struct {
	name string
	make func(n int) []byte
}

func families() []family {
	rng := func() *rand.Rand { return rand.New(rand.NewPCG(7, 8)) }
	return []family{
		{"random", func(n int) []byte { return words.Random(rng(), words.DNA, n) }},
		{"fibonacci", words.Fibonacci},
		{"one-letter", words.OneLetter},
		{"w_m", func(n int) []byte { return words.W(int(math.Sqrt(float64(n) / 4))) }},
		{"binary", func(n int) []byte { return words.Random(rng(), "AC", n) }},
		{"flanked-run", func(n int) []byte { return slices.Concat([]byte("C"), words.OneLetter(n-2), []byte("G")) }},
		{"tandem", func(n int) []byte { return words.TandemRepeats(rng(), n, 7, 0.001) }},
		{"nested", func(n int) []byte {
			return slices.Concat(words.NestedSuffixes(rng(), int(math.Sqrt(2*float64(n))))...)
		}},
		{"bytes", func(n int) []byte { return words.Random(rng(), allBytes(), n) }},
	}
}

// An algorithm computes χ and returns the tree that it built.
type algorithm struct {
	name string
	run  func(t testing.TB, text []byte) *tree
}

func algorithms() []algorithm {
	return []algorithm{
		{"ukkonen", func(t testing.TB, text []byte) *tree {
			u := appended(t, text)
			u.Terminate()
			return &u.tree
		}},
		{"weiner", func(t testing.TB, text []byte) *tree { return &prepended(t, text).tree }},
	}
}

// allocated returns all bytes that f allocates, freed or not: a bound on its peak.
func allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

func TestStepsAndBytesPerSymbolAreBounded(t *testing.T) {
	const mostSteps, mostBytes = 12, 64
	sizes := []int{30_000, 300_000}
	if testing.Short() {
		sizes = sizes[:1]
	}
	for _, a := range algorithms() {
		for _, f := range families() {
			for _, n := range sizes {
				text := f.make(n)
				var built *tree
				bytes := allocated(func() { built = a.run(t, text) }) / float64(len(text))
				steps := float64(built.steps) / float64(len(text))
				if steps < 0.9 || steps > mostSteps || bytes > mostBytes {
					t.Errorf("%s on %s of %d: %.1f steps and %.1f bytes a symbol", a.name, f.name, n, steps, bytes)
				}
			}
		}
	}
}

func BenchmarkChi(b *testing.B) {
	for _, a := range algorithms() {
		for _, f := range families() {
			for _, n := range []int{400_000, 4_000_000} {
				b.Run(fmt.Sprintf("algorithm=%s/text=%s/n=%d", a.name, f.name, n), func(b *testing.B) {
					text, steps := f.make(n), 0
					b.ResetTimer()
					bytes := allocated(func() {
						for range b.N {
							steps += a.run(b, text).steps
						}
					})
					symbols := float64(b.N * len(text))
					b.ReportMetric(float64(b.Elapsed())/symbols, "ns/symbol")
					b.ReportMetric(bytes/symbols, "B/symbol")
					b.ReportMetric(float64(steps)/symbols, "steps/symbol")
				})
			}
		}
	}
}
