package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/internal/testkit/sim"
)

// BenchmarkCommand runs whole commands but for the start of the process, on
// simulated haplotypes and reads. With -cpuprofile it gives a profile for PGO.
func BenchmarkCommand(b *testing.B) {
	var fasta bytes.Buffer
	dir := b.TempDir()
	index := filepath.Join(dir, "haplotypes.sx")
	err := sim.NewPopulation(sim.Random(3_000_000, 1), 0.01, 1).WriteFASTA(&fasta, 10)
	if err == nil {
		_, err = construct.Build(b.Context(), index, []construct.Input{{Path: "h.fa", Reader: bytes.NewReader(fasta.Bytes())}}, construct.Options{})
	}
	if err != nil {
		b.Fatal(err)
	}
	foreign := append([]byte(">f\n"), sim.Random(3_000_000, 2)...)

	const bases = 15_000_000
	for _, c := range []struct {
		name, args string
		from       []byte
		length     int
		errorRate  float64
	}{
		{"mems/short", "mems -t 1", fasta.Bytes(), 150, 0.01},
		{"mems/short/2threads", "mems -t 2", fasta.Bytes(), 150, 0.01},
		{"mems/short/paf", "mems -t 1 --format paf", fasta.Bytes(), 150, 0.01},
		{"mems/long", "mems -t 1", fasta.Bytes(), 15000, 0.001},
		{"mems/foreign", "mems -t 1", foreign, 150, 0.01},
		{"find/100", "find -t 1", fasta.Bytes(), 100, 0},
		{"find/1000", "find -t 1", fasta.Bytes(), 1000, 0},
		{"ms/short", "ms -t 1", fasta.Bytes(), 150, 0.01},
	} {
		b.Run(c.name, func(b *testing.B) {
			var reads bytes.Buffer
			path := filepath.Join(dir, "reads.fa")
			recipe := sim.Reads{Count: bases / c.length, Length: c.length, ErrorRate: c.errorRate, BothStrands: true, Seed: 1}
			if err := errors.Join(recipe.WriteFASTA(&reads, c.from), os.WriteFile(path, reads.Bytes(), 0o600)); err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				if err := run(b.Context(), append(strings.Fields(c.args), index, path), nil, io.Discard, io.Discard); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*bases), "ns/base")
		})
	}
}
