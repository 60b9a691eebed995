package sim

import (
	"fmt"
	"io"
	"math/rand"
	"slices"
	"strings"
)

// Reads describes a set of simulated reads.
type Reads struct {
	Count, Length int
	ErrorRate     float64 // substitutions a base
	BothStrands   bool
	Seed          int64
}

// maxMisses bounds the draws for one read, since a genome may have no stretch that is long enough.
const maxMisses = 100_000

// WriteFASTA draws the reads from stretches of A, C, G and T in a FASTA text.
// It writes them as r0, r1 and so on, each on one line.
func (r Reads) WriteFASTA(w io.Writer, fasta []byte) error {
	if r.Length < 1 {
		return fmt.Errorf("a read cannot have %d bases", r.Length)
	}
	out, rng := newFASTAWriter(w), rand.New(rand.NewSource(r.Seed))
	read := make([]byte, r.Length)
	for i := range r.Count {
		if !draw(rng, read, fasta) {
			return fmt.Errorf("the genome has too few stretches of %d bases", r.Length)
		}
		for j, c := range read {
			if rng.Float64() < r.ErrorRate {
				read[j] = substitute(rng, c)
			}
		}
		if r.BothStrands && rng.Intn(2) == 0 {
			reverseComplement(read)
		}
		if err := out.record(fmt.Sprintf("r%d", i), read, r.Length); err != nil {
			return err
		}
	}
	return out.Flush()
}

// draw fills read from a random offset of the file. The window is twice the
// read's length, to leave room for line breaks.
func draw(rng *rand.Rand, read, fasta []byte) bool {
	window := 2 * len(read)
	if len(fasta) <= window {
		return false
	}
	for range maxMisses {
		if fill(read, fasta[rng.Intn(len(fasta)-window):][:window]) {
			return true
		}
	}
	return false
}

func fill(read, window []byte) bool {
	n := 0
	for _, c := range window {
		if c = upper(c); isBase(c) {
			read[n] = c
			if n++; n == len(read) {
				return true
			}
		} else if c != '\n' && c != '\r' {
			break
		}
	}
	return false
}

func reverseComplement(read []byte) {
	slices.Reverse(read)
	for i, c := range read {
		read[i] = bases[3-strings.IndexByte(bases, c)]
	}
}
