package sim

import (
	"fmt"
	"io"
	"math/rand/v2"
)

// Random returns n independent, uniformly drawn bases.
func Random(n int, seed int64) []byte {
	sequence := make([]byte, n)
	fillRandom(sequence, rand.NewPCG(uint64(seed), 0))
	return sequence
}

func fillRandom(sequence []byte, rng *rand.PCG) {
	var bits uint64
	for i := range sequence {
		if i%32 == 0 {
			bits = rng.Uint64()
		}
		sequence[i] = bases[bits&3]
		bits >>= 2
	}
}

// WriteGenome writes length random bases as records chr1, chr2 and so on, of
// recordLength bases each but the last. It holds only a few lines at a time.
func WriteGenome(w io.Writer, length, recordLength int, seed int64) error {
	if recordLength < 1 {
		return fmt.Errorf("a record cannot have %d bases", recordLength)
	}
	out, rng := newFASTAWriter(w), rand.NewPCG(uint64(seed), 0)
	buffer := make([]byte, 1024*lineWidth)
	for record := 1; length > 0; record++ {
		if err := out.header(fmt.Sprintf("chr%d", record)); err != nil {
			return err
		}
		for left := min(length, recordLength); left > 0; {
			chunk := buffer[:min(left, len(buffer))]
			fillRandom(chunk, rng)
			if err := out.lines(chunk, lineWidth); err != nil {
				return err
			}
			left, length = left-len(chunk), length-len(chunk)
		}
	}
	return out.Flush()
}

// WriteDemo writes a small pangenome: four diploid samples with two chromosomes
// of about 100 kbp each, under PanSN names such as sample1#2#chr1.
func WriteDemo(w io.Writer) error {
	const samples, ploidy, chromosomes, length = 4, 2, 2, 100_000
	var populations [chromosomes]*Population
	for c := range populations {
		populations[c] = NewPopulation(Random(length, int64(c)), 5*HumanTheta, int64(c))
	}
	out := newFASTAWriter(w)
	for haplotype := range samples * ploidy {
		for c, p := range populations {
			name := fmt.Sprintf("sample%d#%d#chr%d", haplotype/ploidy+1, haplotype%ploidy+1, c+1)
			if err := out.record(name, p.AppendNext(nil), lineWidth); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}
