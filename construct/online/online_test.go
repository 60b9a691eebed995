package online

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/words"
)

func allBytes() string {
	all := make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	return string(all)
}

func must(t testing.TB, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}

func prepended(t testing.TB, text []byte) *Weiner {
	var w Weiner
	must(t, w.Prepend(text...))
	return &w
}

func appended(t testing.TB, text []byte) *Ukkonen {
	var u Ukkonen
	must(t, u.Append(text...))
	return &u
}

// checkSet fails unless positions is an ascending smallest suffixient set, of size count.
func checkSet(t *testing.T, name string, text []byte, terminated bool, count int, positions []int) {
	t.Helper()
	if count != len(positions) || !slices.IsSorted(positions) {
		t.Fatalf("%s(%q): count %d, positions %v", name, text, count, positions)
	}
	var want [][]byte
	if terminated && len(text) > 0 {
		if !slices.Contains(positions, len(text)+1) {
			t.Fatalf("%s(%q): %v lacks the terminator", name, text, positions)
		}
		want, positions = naive.Supermaximal([][]byte{text}), positions[:count-1]
	} else {
		want = naive.OpenSupermaximal(text)
	}
	var prefixes [][]byte
	for _, p := range positions {
		prefixes = append(prefixes, text[:p:len(text)])
	}
	if len(positions) != len(want) || !naive.EachEndsOne(want, prefixes) {
		t.Fatalf("%s(%q): positions %v, supermaximal extensions %q", name, text, positions, want)
	}
}

func checkWhole(t *testing.T, text []byte) {
	t.Helper()
	w, u := prepended(t, text), appended(t, text)
	checkSet(t, "Weiner", text, true, w.Count(), w.Positions())
	checkSet(t, "Ukkonen", text, false, u.Count(), u.Positions())
	u.Terminate()
	checkSet(t, "terminated Ukkonen", text, true, u.Count(), u.Positions())
}

// Each prefix and suffix of a short string is one too, so this checks the state
// after every symbol.
func TestAllShortStrings(t *testing.T) {
	longest := map[string]int{"ab": 12, "abc": 8, "\x00$\xff\x04": 6}
	if testing.Short() {
		longest = map[string]int{"ab": 7, "\x00$\xff": 4}
	}
	for alphabet, limit := range longest {
		for n := range limit + 1 {
			for text := range words.AllStrings(alphabet, n) {
				checkWhole(t, text)
			}
		}
	}
}

// alphabets has one whose symbols differ only in their high bits, for the deepest forks.
func alphabets() []string {
	return []string{"ab", words.DNA, "ACGTN\n", "\x00\x20\x40\x60\x80\xa0\xc0\xe0", allBytes()}
}

func TestAfterEverySymbol(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	rounds, n := 4, 100
	if testing.Short() {
		rounds, n = 1, 30
	}
	for _, alphabet := range slices.Repeat(alphabets(), rounds) {
		for _, text := range [][]byte{words.Random(rng, alphabet, n), words.Repetitive(rng, alphabet, n)} {
			var u Ukkonen
			var w Weiner
			for i := range text {
				must(t, u.Append(text[i]))
				checkSet(t, "Ukkonen", text[:i+1], false, u.Count(), u.Positions())
				must(t, w.Prepend(text[n-1-i]))
				checkSet(t, "Weiner", text[n-1-i:], true, w.Count(), w.Positions())
			}
		}
	}
}

// These fill several pages, and several levels of the set of marks.
func TestLongerTexts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	n := 20_000
	if testing.Short() {
		n = 1200
	}
	for _, alphabet := range alphabets() {
		checkWhole(t, words.Random(rng, alphabet, n))
		checkWhole(t, words.Repetitive(rng, alphabet, n/20))
	}
	checkWhole(t, words.TandemRepeats(rng, n/10, 7, 0.02))
	checkWhole(t, slices.Concat(words.NestedSuffixes(rng, 30)...))
}

func TestIndexSetAgainstMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var set indexSet
	has := map[int]bool{}
	for range 500 {
		i := rng.IntN(3)<<24 | rng.IntN(2)<<18 | rng.IntN(2)<<12 | rng.IntN(2)<<6 | rng.IntN(2)*63
		if has[i] {
			set.remove(i)
			delete(has, i)
		} else {
			set.add(i)
			has[i] = true
		}
		if got, want := set.members(), slices.Sorted(maps.Keys(has)); !slices.Equal(got, want) {
			t.Fatalf("members %v, want %v", got, want)
		}
	}
}

func TestRefusalsChangeNothing(t *testing.T) {
	text := []byte("abaab")
	u, w := appended(t, text), prepended(t, text)
	u.tree.text.len, w.tree.text.len = MaxLen-1, MaxLen-1 // a text that long needs tens of gigabytes
	for _, err := range []error{u.Append('a', 'b'), w.Prepend('a', 'b')} {
		if !errors.Is(err, ErrTooLong) {
			t.Errorf("past the limit: %v", err)
		}
	}
	u.tree.text.len, w.tree.text.len = len(text), len(text)
	u.Terminate()
	u.Terminate()
	if err := u.Append('a'); !errors.Is(err, ErrTerminated) {
		t.Errorf("after the terminator: %v", err)
	}
	checkSet(t, "Ukkonen", text, true, u.Count(), u.Positions())
	checkSet(t, "Weiner", text, true, w.Count(), w.Positions())
}

func TestRefsReachTheLimit(t *testing.T) {
	if leaf, node := leafRef(MaxLen).number(), nodeRef(MaxLen).number(); leaf != MaxLen || node != MaxLen {
		t.Errorf("%d comes back as leaf %d and node %d", MaxLen, leaf, node)
	}
}

func FuzzAgainstBruteForce(f *testing.F) {
	f.Add([]byte("abaababaabaab"))
	f.Add([]byte("\x00a\x00b\x00c\x00d\x00e\x00"))
	f.Fuzz(func(t *testing.T, text []byte) { checkWhole(t, text[:min(len(text), 300)]) })
}
