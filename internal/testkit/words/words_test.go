package words

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestSmallMembers(t *testing.T) {
	for _, c := range []struct {
		name string
		got  []byte
		want string
	}{
		{"one letter", OneLetter(3), "AAA"},
		{"Fibonacci", Fibonacci(13), "ACAACACAACAAC"},
		{"Tribonacci", Episturmian("abc", 13), "abacabaabacab"},
		{"w_3", W(3), "ACCCCCC" + "ACCCCCCCC" + "ACACCCCCACACCCCC" + "ACCACCCCACCACCCC"},
	} {
		if string(c.got) != c.want {
			t.Errorf("%s = %s, want %s", c.name, c.got, c.want)
		}
	}
}

func TestDeBruijnHoldsAllStringsOnce(t *testing.T) {
	text, seen := DeBruijn("ACG", 4), map[string]bool{}
	for kmer := range AllStrings("ACG", 4) {
		seen[string(kmer)] = true
		if !bytes.Contains(text, kmer) {
			t.Errorf("%s is missing", kmer)
		}
	}
	if len(seen) != 81 || len(text) != 81+3 {
		t.Errorf("%d strings in %d symbols, want 81 in 84", len(seen), len(text))
	}
}

func TestRandomFamiliesHaveTheirShape(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	if text := TandemRepeats(rng, 100, 7, 0); len(text) != 100 || !bytes.Equal(text[7:], text[:93]) {
		t.Errorf("%s has not period 7 and length 100", text)
	}
	suffixes := NestedSuffixes(rng, 9)
	for i, suffix := range suffixes {
		if len(suffix) != i+1 || !bytes.HasSuffix(suffixes[8], suffix) {
			t.Errorf("suffix %d of %s is %s", i, suffixes[8], suffix)
		}
	}
}
