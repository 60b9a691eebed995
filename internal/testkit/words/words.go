// Package words makes the families of texts on which sx is tested and measured.
// Where the paper writes a and b, they have A and C.
package words

import (
	"bytes"
	"iter"
	"math/rand/v2"
	"slices"
)

// DNA is the alphabet of the families that take none.
const DNA = "ACGT"

// Random returns n symbols drawn evenly from alphabet.
func Random(rng *rand.Rand, alphabet string, n int) []byte {
	text := make([]byte, n)
	for i := range text {
		text[i] = alphabet[rng.IntN(len(alphabet))]
	}
	return text
}

// Repetitive returns n symbols, most of them in copies of earlier stretches.
func Repetitive(rng *rand.Rand, alphabet string, n int) []byte {
	text := make([]byte, 0, n)
	for len(text) < n {
		text = append(text, Random(rng, alphabet, 1+rng.IntN(3))...)
		from := rng.IntN(len(text))
		for i := range rng.IntN(n/4 + 1) {
			text = append(text, text[from+i])
		}
	}
	return text[:n]
}

// OneLetter returns n times A.
func OneLetter(n int) []byte { return bytes.Repeat([]byte("A"), n) }

// Fibonacci returns the first n symbols of the infinite Fibonacci word. If n is
// a Fibonacci number, that is the finite word of that length.
func Fibonacci(n int) []byte { return Episturmian("AC", n) }

// Episturmian returns the first n symbols of the standard episturmian word whose
// directive sequence repeats directive, which must not be empty.
func Episturmian(directive string, n int) []byte {
	// Each step takes the palindromic closure of text+c, by Justin's formula.
	var text []byte
	before := map[byte]int{} // text's length when c was last the directive
	for i := 0; len(text) < n; i++ {
		c, length := directive[i%len(directive)], len(text)
		from, seen := before[c]
		if !seen {
			text = append(text, c)
		}
		text = append(text, text[from:length]...)
		before[c] = length
	}
	return text[:n]
}

// W returns the paper's w_m, for m of 3 or more. It has 4m²+4m symbols.
func W(m int) []byte {
	var text []byte
	blocks := func(runs ...int) {
		for _, run := range runs {
			text = append(append(text, 'A'), bytes.Repeat([]byte("C"), run)...)
		}
	}
	blocks(2*m, 2*m+2)
	for k := 1; k < m; k++ {
		blocks(k, 2*m-k, k, 2*m-k)
	}
	return text
}

// DeBruijn returns a text that holds each string of k symbols exactly once.
func DeBruijn(alphabet string, k int) []byte {
	// Martin's rule: append the last letter that makes a new k-mer.
	kmers := 1
	for range k {
		kmers *= len(alphabet)
	}
	seen := make([]bool, kmers)
	text := bytes.Repeat([]byte(alphabet[:1]), k-1)
	kmer := 0
	for range kmers {
		kmer = kmer*len(alphabet)%kmers + len(alphabet) - 1
		for seen[kmer] {
			kmer--
		}
		seen[kmer] = true
		text = append(text, alphabet[kmer%len(alphabet)])
	}
	return text
}

// TandemRepeats returns n symbols that repeat one random unit of period symbols,
// each redrawn with probability rate.
func TandemRepeats(rng *rand.Rand, n, period int, rate float64) []byte {
	text := bytes.Repeat(Random(rng, DNA, period), n/period+1)[:n]
	for i := range text {
		if rng.Float64() < rate {
			text[i] = DNA[rng.IntN(len(DNA))]
		}
	}
	return text
}

// NestedSuffixes returns the m suffixes of one random string of m symbols,
// shortest first: m(m+1)/2 symbols in all. They share their memory.
func NestedSuffixes(rng *rand.Rand, m int) [][]byte {
	text := Random(rng, DNA, m)
	suffixes := make([][]byte, m)
	for i := range suffixes {
		suffixes[i] = text[m-1-i:]
	}
	return suffixes
}

// AllStrings yields every string of exactly n symbols. The caller may keep them.
func AllStrings(alphabet string, n int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		digits := make([]int, n)
		text := bytes.Repeat([]byte(alphabet[:1]), n)
		for yield(slices.Clone(text)) {
			i := n - 1
			for ; i >= 0 && digits[i] == len(alphabet)-1; i-- {
				digits[i], text[i] = 0, alphabet[0]
			}
			if i < 0 {
				return
			}
			digits[i]++
			text[i] = alphabet[digits[i]]
		}
	}
}
