package sim

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

func checksum(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	h := sha256.New()
	if err := write(h); err != nil {
		t.Fatal(err)
	}
	return hex.EncodeToString(h.Sum(nil))
}

func records(t *testing.T, write func(io.Writer) error) (names, sequences []string) {
	t.Helper()
	var fasta strings.Builder
	if err := write(&fasta); err != nil {
		t.Fatal(err)
	}
	for _, record := range strings.Split(fasta.String(), ">")[1:] {
		name, lines, _ := strings.Cut(record, "\n")
		names, sequences = append(names, name), append(sequences, strings.ReplaceAll(lines, "\n", ""))
	}
	return names, sequences
}

func TestHap100KeepsItsBytes(t *testing.T) {
	if testing.Short() {
		t.Skip("writes 400 Mbp")
	}
	founder, err := HumanFounder()
	if err != nil {
		testenv.Missing(t, err)
	}
	got := checksum(t, func(w io.Writer) error { return NewPopulation(founder, HumanTheta, 1).WriteFASTA(w, 100) })
	if want := "89c283b3ba611407fe18d27702c22c56225473a4c8815348925ded8cc5749bdd"; got != want {
		t.Errorf("SHA-256 is %s, want %s", got, want)
	}
}

func TestReadsKeepTheirBytes(t *testing.T) {
	lambda := testenv.Read(t, testenv.Set(t, "lambda")...)
	for want, reads := range map[string]Reads{
		"2752d795d296ddc6b5c80fa6b36a9a721cef91804f5928e521071619bca64fba": {Count: 500, Length: 150, ErrorRate: 0.01, BothStrands: true, Seed: 7},
		"bde5e39d9d04fad21a4a459c6f84de7b051c7719c80c741ac2f37ad223b5d4de": {Count: 500, Length: 100, Seed: 7},
	} {
		if got := checksum(t, func(w io.Writer) error { return reads.WriteFASTA(w, lambda) }); got != want {
			t.Errorf("%+v: SHA-256 is %s, want %s", reads, got, want)
		}
	}
}

func TestExactReadsComeFromBothStrandsOfOneStretch(t *testing.T) {
	a, b, c := Random(300, 1), Random(300, 2), Random(300, 3)
	fasta := slices.Concat([]byte(">x\r\n"), a[:70], []byte("\r\n"), a[70:], []byte("N"), bytes.ToLower(b), []byte("\n>y\n"), c)
	stretches := bytes.Join([][]byte{a, b, c}, []byte("$"))
	_, reads := records(t, func(w io.Writer) error {
		return Reads{Count: 400, Length: 40, BothStrands: true}.WriteFASTA(w, fasta)
	})
	reversed := 0
	for _, text := range reads {
		read := []byte(text)
		if !bytes.Contains(stretches, read) {
			reversed++
			reverseComplement(read)
		}
		if len(read) != 40 || !bytes.Contains(stretches, read) {
			t.Fatalf("read %s is not 40 bases of the genome", text)
		}
	}
	if len(reads) != 400 || reversed < 150 || reversed > 250 {
		t.Errorf("%d reads, %d of them reversed; want 400 and about half", len(reads), reversed)
	}
}

func TestImpossibleReadsAreRefused(t *testing.T) {
	for _, fasta := range []string{"", ">x\nACGT\n", ">x\n" + strings.Repeat("ACGTN", 100)} {
		if err := (Reads{Count: 1, Length: 10}).WriteFASTA(io.Discard, []byte(fasta)); err == nil {
			t.Errorf("drew 10 bases from %q", fasta)
		}
	}
}

func TestGenomeIsCutIntoRecords(t *testing.T) {
	names, sequences := records(t, func(w io.Writer) error { return WriteGenome(w, 250_001, 100_000, 1) })
	if want := []string{"chr1", "chr2", "chr3"}; !slices.Equal(names, want) {
		t.Fatalf("records %q, want %q", names, want)
	}
	for i, want := range []int{100_000, 100_000, 50_001} {
		if len(sequences[i]) != want {
			t.Errorf("%s has %d bases, want %d", names[i], len(sequences[i]), want)
		}
	}
	all, seen := strings.Join(sequences, ""), map[string]bool{}
	for i := range len(all) - 32 {
		if seen[all[i:i+32]] {
			t.Fatalf("the 32-mer at %d is a repeat", i)
		}
		seen[all[i:i+32]] = true
	}
}

func TestDemoHasDistinctHaplotypesWithPanSNNames(t *testing.T) {
	names, sequences := records(t, WriteDemo)
	if len(names) != 16 || names[0] != "sample1#1#chr1" || names[15] != "sample4#2#chr2" {
		t.Errorf("records %q", names)
	}
	slices.Sort(sequences)
	if n := len(slices.Compact(sequences)); n != 16 {
		t.Errorf("%d distinct sequences, want 16", n)
	}
}

func TestWriteErrorsAreReturned(t *testing.T) {
	r, w := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	founder := Random(1000, 1)
	for name, err := range map[string]error{
		"haplotypes": NewPopulation(founder, HumanTheta, 1).WriteFASTA(w, 2),
		"reads":      Reads{Count: 2, Length: 10}.WriteFASTA(w, founder),
		"genome":     WriteGenome(w, 1<<40, 1<<30, 1),
		"demo":       WriteDemo(w),
	} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v, want the writer's error", name, err)
		}
	}
}
