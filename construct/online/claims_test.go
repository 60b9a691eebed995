package online

// The results of Fujimaru, Navarro, Romana and Urbina, each as a test.

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/words"
)

func sre(t *testing.T, text []byte) int { return appended(t, text).Count() }
func chi(t *testing.T, text []byte) int { return prepended(t, text).Count() }

// samples returns all short strings, but the empty one, and some longer ones.
func samples() [][]byte {
	longest, seeded := 9, 100
	if testing.Short() {
		longest, seeded = 6, 5
	}
	var texts [][]byte
	for n := 1; n <= longest; n++ {
		texts = slices.AppendSeq(texts, words.AllStrings("ab", n))
		texts = slices.AppendSeq(texts, words.AllStrings("abc", (n+2)/2))
	}
	rng := rand.New(rand.NewPCG(9, 10))
	for range seeded {
		texts = append(texts, words.Random(rng, "abc", 1+rng.IntN(200)), words.Repetitive(rng, "ab", 1+rng.IntN(200)))
	}
	return texts
}

// differences fails unless the values that difference takes on the samples are exactly want.
func differences(t *testing.T, want []int, difference func(text []byte) int) {
	t.Helper()
	var seen []int
	for _, text := range samples() {
		d := difference(text)
		if !slices.Contains(want, d) {
			t.Fatalf("%s: a difference of %d", text, d)
		}
		seen = append(seen, d)
	}
	slices.Sort(seen)
	if seen = slices.Compact(seen); !slices.Equal(seen, want) {
		t.Errorf("differences %v, want each of %v", seen, want)
	}
}

func TestAppendingCanLowerChi(t *testing.T) {
	if before, after := chi(t, []byte("abaab")), chi(t, []byte("abaaba")); before != 4 || after != 3 {
		t.Errorf("χ(abaab) = %d and χ(abaaba) = %d, want 4 and 3", before, after)
	}
}

func TestAppendingRaisesSreByZeroToTwo(t *testing.T) {
	differences(t, []int{0, 1, 2}, func(text []byte) int { return sre(t, text) - sre(t, text[:len(text)-1]) })
}

func TestPrependingRaisesSreByZeroToTwo(t *testing.T) {
	differences(t, []int{0, 1, 2}, func(text []byte) int { return sre(t, text) - sre(t, text[1:]) })
}

func TestChiIsSrePlusOneOrTwo(t *testing.T) {
	differences(t, []int{1, 2}, func(text []byte) int { return chi(t, text) - sre(t, text) })
}

// bwtRuns counts the runs in the last column of text's sorted rotations.
func bwtRuns(text []byte) int {
	var rotations [][]byte
	for i := range text {
		rotations = append(rotations, slices.Concat(text[i:], text[:i]))
	}
	slices.SortFunc(rotations, bytes.Compare)
	var last []byte
	for _, rotation := range rotations {
		last = append(last, rotation[len(text)-1])
	}
	return len(slices.Compact(last))
}

func TestChiIsAtMostTwiceTheBWTRuns(t *testing.T) {
	if r := bwtRuns([]byte("banana$")); r != 5 {
		t.Fatalf("annb$aa has 5 runs, not %d", r)
	}
	for _, text := range samples() {
		chi, r, circular := chi(t, text), bwtRuns(slices.Concat(text, []byte("$"))), bwtRuns(text)
		if chi > 2*r || chi > 2*circular+2 {
			t.Errorf("%s: χ = %d, r = %d, circular r = %d", text, chi, r, circular)
		}
	}
}

func TestReversalAtMostDoublesChi(t *testing.T) {
	for _, text := range samples() {
		if forward, backward := chi(t, text), chi(t, naive.Reverse(text)); forward > 2*backward || backward > 2*forward {
			t.Errorf("%s: χ = %d, and %d backwards", text, forward, backward)
		}
	}
}

func TestReversalCanRaiseSreFrom3kPlus1To4k(t *testing.T) {
	var text []byte
	for k := 1; k <= 85; k++ { // as many as bytes allow
		c, a, hash, dollar := byte(0), byte(3*k-2), byte(3*k-1), byte(3*k)
		text = append(text, c, a, hash, a, dollar)
		if forward, backward := sre(t, text), sre(t, naive.Reverse(text)); forward != 3*k+1 || backward != 4*k {
			t.Errorf("k = %d: sre = %d, and %d backwards", k, forward, backward)
		}
	}
}

func TestBinaryDeBruijnWordsHaveSreTwoToTheK(t *testing.T) {
	for k := 1; k <= 13; k++ {
		if got := sre(t, words.DeBruijn("ab", k)); got != 1<<k {
			t.Errorf("order %d: sre = %d", k, got)
		}
	}
}

func TestEpisturmianFactorsHaveChiAtMostSigmaPlusTwo(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for directive, sigma := range map[string]int{"ab": 2, "aabab": 2, "abc": 3, "abacc": 3, "abcde": 5} {
		word := words.Episturmian(directive, 1000)
		for range 20 {
			from := rng.IntN(len(word))
			factor := word[from : from+1+rng.IntN(len(word)-from)]
			if sre, chi := sre(t, factor), chi(t, factor); sre > sigma || chi > sigma+2 {
				t.Errorf("%s: σ = %d, sre = %d, χ = %d", factor, sigma, sre, chi)
			}
		}
	}
}

// The lemma says "from F_6 on", but there two of its four positions coincide.
func TestSixthFibonacciWordHasOneSmallestSet(t *testing.T) {
	text, want := words.Fibonacci(8), []int{4, 7, 9}
	all, found := smallestSets(text), prepended(t, text).Positions()
	if len(all) != 1 || !slices.Equal(all[0], want) || !slices.Equal(found, want) {
		t.Errorf("found %v among %v, want only %v", found, all, want)
	}
}

func TestLaterFibonacciWordsHaveTwoSmallestSets(t *testing.T) {
	f := []int{0, 1, 1, 2, 3, 5, 8}
	for k := 7; k <= 22; k++ {
		f = append(f, f[k-1]+f[k-2])
		text := words.Fibonacci(f[k])
		var want [][]int
		for _, p := range []int{f[k-2] + 1, 2*f[k-2] + 1} {
			want = append(want, slices.Sorted(slices.Values([]int{f[k] + 1, f[k] - 1, f[k-1] - 1, p})))
		}
		u := appended(t, text)
		u.Terminate()
		for _, got := range [][]int{u.Positions(), prepended(t, text).Positions()} {
			if !slices.Equal(got, want[0]) && !slices.Equal(got, want[1]) {
				t.Errorf("F_%d: %v, want one of %v", k, got, want)
			}
		}
		if k <= 12 {
			if got := smallestSets(text); !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("F_%d: all smallest sets are %v, want %v", k, got, want)
			}
		}
	}
}

// smallestSets tries every occurrence of every supermaximal extension.
func smallestSets(text []byte) [][]int {
	sets := [][]int{{len(text) + 1}}
	for _, x := range naive.Supermaximal([][]byte{text}) {
		var larger [][]int
		for p := 1; p <= len(text); p++ {
			if !bytes.HasSuffix(text[:p], x) {
				continue
			}
			for _, set := range sets {
				larger = append(larger, slices.Sorted(slices.Values(append([]int{p}, set...))))
			}
		}
		sets = larger
	}
	return sets
}

// The lemma's statement has 6m+4; its proof and its example have 6m-4.
func TestWmHasSre6mMinus4(t *testing.T) {
	for m := 3; m <= 20; m++ {
		if got := sre(t, words.W(m)); got != 6*m-4 {
			t.Errorf("m = %d: sre = %d", m, got)
		}
	}
}

func TestOneEditOrRotationLowersSreOfWmToAbout4m(t *testing.T) {
	for m := 3; m <= 20; m++ {
		w := words.W(m)
		before, after := w[:2*m+1], w[2*m+2:] // around the second A
		for _, c := range []struct {
			name string
			text []byte
			want int
		}{
			{"deleted", slices.Concat(before, after), 4*m - 2},
			{"replaced", slices.Concat(before, []byte("C"), after), 4*m - 2},
			{"doubled", slices.Concat(before, []byte("AA"), after), 4*m + 2},
			{"rotated to the front", slices.Concat([]byte("A"), after, before), 4*m - 2},
		} {
			if got := sre(t, c.text); got != c.want {
				t.Errorf("m = %d, second A %s: sre = %d, want %d", m, c.name, got, c.want)
			}
		}
	}
}
