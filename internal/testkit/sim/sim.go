// Package sim simulates genomes, haplotype collections and reads.
//
// The output is a function of the seed alone. Published counts depend on the
// order of the random draws here, so tests pin it with checksums.
package sim

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand"
	"strings"

	"github.com/sxindex/sx/internal/testkit/dataset"
)

const (
	bases     = "ACGT"
	lineWidth = 80
)

// Bases returns the A, C, G and T of a FASTA text, in upper case and back to
// back. Headers and all other symbols are dropped.
func Bases(fasta []byte) []byte {
	out := make([]byte, 0, len(fasta))
	for line := range bytes.Lines(fasta) {
		if line[0] == '>' {
			continue
		}
		for _, c := range line {
			if c = upper(c); isBase(c) {
				out = append(out, c)
			}
		}
	}
	return out
}

// HumanFounder returns the founder of the hap100 and hap1000 collections:
// 4 Mbp of the human chromosome X in Debian's smalt-examples.
func HumanFounder() ([]byte, error) {
	const from, length = 20_000_000, 4_000_000
	paths, err := dataset.Files("chrX")
	if err != nil {
		return nil, err
	}
	var fasta bytes.Buffer
	if err := dataset.Concat(&fasta, paths...); err != nil {
		return nil, err
	}
	all := Bases(fasta.Bytes())
	if len(all) < from+length {
		return nil, errors.New(paths[0] + " is shorter than expected")
	}
	return bytes.Clone(all[from : from+length]), nil
}

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}

// isBase tests a bit mask: a chain of comparisons is mispredicted at every base.
func isBase(c byte) bool {
	const mask = 1 | 1<<('C'-'A') | 1<<('G'-'A') | 1<<('T'-'A')
	return uint32(mask)>>(c-'A')&1 != 0
}

// substitute draws one of the three bases that differ from c.
func substitute(rng *rand.Rand, c byte) byte {
	return bases[(strings.IndexByte(bases, c)+1+rng.Intn(3))%4]
}

// A fastaWriter keeps its first error, which every later call returns.
type fastaWriter struct{ *bufio.Writer }

func newFASTAWriter(w io.Writer) fastaWriter { return fastaWriter{bufio.NewWriterSize(w, 1<<18)} }

func (w fastaWriter) header(name string) error {
	_, err := fmt.Fprintf(w, ">%s\n", name)
	return err
}

func (w fastaWriter) lines(sequence []byte, width int) error {
	for len(sequence) > 0 {
		n := min(width, len(sequence))
		if _, err := w.Write(sequence[:n]); err != nil {
			return err
		}
		if err := w.WriteByte('\n'); err != nil {
			return err
		}
		sequence = sequence[n:]
	}
	return nil
}

func (w fastaWriter) record(name string, sequence []byte, width int) error {
	if err := w.header(name); err != nil {
		return err
	}
	return w.lines(sequence, width)
}
