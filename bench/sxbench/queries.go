package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/sxindex/sx/internal/testkit/dataset"
	"github.com/sxindex/sx/internal/testkit/sim"
)

// queries is a FASTA or FASTQ file with each sequence on one line, named r0, r1 and so on.
type queries struct {
	path         string
	count, bases int
}

func (s set) draw(name, from string, r sim.Reads) (queries, error) {
	q := queries{filepath.Join(s.dir, fmt.Sprintf("%s-%d.fa", name, r.Count)), r.Count, r.Count * r.Length}
	return q, cached(q.path, func(w io.Writer) error {
		size, err := totalSize(from)
		fasta := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		if err := errors.Join(err, dataset.Concat(fasta, from)); err != nil {
			return err
		}
		if err := r.WriteFASTA(w, fasta.Bytes()); err != nil {
			return unavailable{err}
		}
		return nil
	})
}

const probeLength = 31

// probes are exact patterns that any index of the set must find.
func (s set) probes() (queries, error) {
	return s.draw("probes", s.fasta, sim.Reads{Count: 1000, Length: probeLength, Seed: 1})
}

const shortLength, shortErrors = 150, 0.01

// queries simulates about so many bases of the named queries. Any other name is a user's file.
func (h *harness) queries(s set, name string, bases int) (q queries, err error) {
	r, from := sim.Reads{Length: shortLength, ErrorRate: shortErrors, BothStrands: true, Seed: 1}, s.fasta
	switch name {
	case "short":
	case "few":
		bases /= 100
	case "isolate":
		bases, from = bases*15/2, s.files[0]
	case "long":
		r.Length, r.ErrorRate = 15_000, 0.001
	case "genes":
		r.Length, r.ErrorRate, bases = 1200, 0.02, bases/250
	case "foreign":
		if s, err = h.set("ecoli"); err != nil {
			return q, err
		}
		return h.queries(s, "short", bases)
	case "20":
		r.Length, r.ErrorRate, bases = 20, 0, bases/1500
	case "100":
		r = sim.Reads{Length: 100, Seed: 1}
	case "1000":
		r = sim.Reads{Length: 1000, Seed: 1}
	default:
		return h.usersReads(name)
	}
	r.Count = max(1, bases/r.Length)
	return s.draw(name, from, r)
}

// fastq gives reads as a sequencer writes them, gzipped if the name ends in .gz.
// There are enough of them for a Java peer to warm up.
func (h *harness) fastq(s set, name string) (queries, error) {
	name, gzipped := strings.CutSuffix(name, ".gz")
	q, err := h.queries(s, name, 5*h.QueryBases)
	if err != nil {
		return q, err
	}
	fasta, plain := q.path, strings.TrimSuffix(q.path, ".fa")+".fq"
	q.path = plain
	if err := cached(plain, func(w io.Writer) error { return writeFASTQ(w, fasta) }); err != nil || !gzipped {
		return q, err
	}
	q.path += ".gz"
	return q, cached(q.path, func(w io.Writer) error {
		z := gzip.NewWriter(w)
		return errors.Join(copyFile(z, plain), z.Close())
	})
}

// writeFASTQ gives short reads the headers and the four qualities of a NovaSeq.
func writeFASTQ(w io.Writer, path string) error {
	fasta, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	random, qualities := rand.New(rand.NewSource(1)), make([]byte, shortLength)
	drawn := strings.Repeat("F", 180) + strings.Repeat(":", 12) + strings.Repeat(",", 7) + "#"
	words := bytes.Fields(fasta)
	for i := 0; i < len(words) && err == nil; i += 2 {
		for j := range qualities {
			qualities[j] = drawn[random.Intn(len(drawn))]
		}
		_, err = fmt.Fprintf(w, "@%s:45:HXXXXDSXX:1:%d:%d:%d 1:N:0:ACGTACGT+TTGGCCAA\n%s\n+\n%s\n",
			words[i][1:], 1101+i/40_000, 1000+random.Intn(31_000), 1000+i%40_000, words[i+1], qualities)
	}
	return err
}

// usersReads rewrites reads in the one form that all tools take. It cuts them at
// each N, which the tools treat differently by design.
func (h *harness) usersReads(path string) (q queries, err error) {
	name, err := cacheName(path, path)
	if err != nil {
		return q, err
	}
	q.path = filepath.Join(h.Work, "reads", name+".fa")
	if err := cached(q.path, func(w io.Writer) error { return writeSegments(w, path) }); err != nil {
		return q, err
	}
	q.count, q.bases, err = count(q.path)
	return q, err
}
