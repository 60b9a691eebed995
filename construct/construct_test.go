package construct_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
)

func text(name, content string) construct.Input {
	return construct.Input{Path: name, Reader: strings.NewReader(content)}
}

// build returns the index, with its summary and the warnings.
func build(t *testing.T, o construct.Options, inputs ...construct.Input) (index string, s construct.Summary, warnings []string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.sx")
	o.Warn = func(message string) { warnings = append(warnings, message) }
	s, err := construct.Build(t.Context(), path, inputs, o)
	if err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil || s.Bytes != int64(len(content)) {
		t.Fatalf("the summary says %d bytes; read %d, %v", s.Bytes, len(content), err)
	}
	return string(content), s, warnings
}

func TestSummaryAndGrowth(t *testing.T) {
	var read int64
	var dones int
	const fasta = ">A#1#x\nGATTACA\n>A#1#y\nGATNNTAC\n>B#1#x\nNNN\n>loose\nGATCACA\n>A#1#z\nTTACAG\n"
	_, s, warnings := build(t, construct.Options{Growth: true, Progress: func(n int64, done bool) {
		if read += n; done {
			dones++
		}
	}}, text("dir/file.fa.gz", fasta))

	segments := bytes.Fields([]byte("GATTACA GAT TAC GATCACA TTACAG"))
	step := func(genome string, bases, n int) construct.Step {
		chi := naive.Chi(segments[:n])
		return construct.Step{Genome: genome, Bases: bases, Entries: chi - n, Chi: chi}
	}
	growth := []construct.Step{step("A#1", 13, 3), step("B#1", 13, 3), step("file", 20, 4), step("A#1", 26, 5)}
	want := construct.Summary{
		Genomes: 3, Records: 5, Length: 31, Bases: 26, Segments: 5, Entries: growth[3].Entries,
		Parts: 1, Bytes: s.Bytes, Growth: growth,
	}
	if fmt.Sprint(s) != fmt.Sprint(want) {
		t.Errorf("got  %+v\nwant %+v", s, want)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], `"A#1" are not together`) {
		t.Errorf("warnings: %q", warnings)
	}
	if read != int64(len(fasta)) || dones != 1 {
		t.Errorf("progress was told of %d bytes of %d, and %d ends", read, len(fasta), dones)
	}
}

func TestAnIndexStandsForItsInputs(t *testing.T) {
	for alphabet, files := range map[string][2]string{
		"dna":     {">a one\nACGTNNacgu-RTTU\n>\nGGA\n>empty\n> S#1#c\tx\nnnACGTAC\n", "GATTACA\n"},
		"protein": {">p\nMKVLxXAAmkvl*\n>q\nMKVLWW\n", ">p\nWWMKV\n"},
		"bytes":   {"any\x00bytes\xff\n", "more bytes"},
	} {
		o := construct.Options{Alphabet: alphabet}
		first, _, _ := build(t, o, text("x.fa", files[0]))
		second, _, _ := build(t, o, text("y.fa", files[1]))
		want, _, _ := build(t, o, text("x.fa", files[0]), text("y.fa", files[1]))
		added, _, _ := build(t, o, text("x.sx", first), text("y.fa", files[1]))
		merged, _, _ := build(t, o, construct.Input{Reader: iotest.OneByteReader(strings.NewReader(first))}, text("y.sx", second))
		if added != want || merged != want {
			t.Errorf("%s: same bytes after adding: %v; after merging: %v", alphabet, added == want, merged == want)
		}
	}
}

func TestGenomesThatShareAName(t *testing.T) {
	first, _, _ := build(t, construct.Options{}, text("x/contigs.fa", ">a\nACGT\n"))
	_, s, warnings := build(t, construct.Options{}, text("x.sx", first), text("y/contigs.fa", ">b\nACGT\n>c\nAC\n"))
	if s.Genomes != 1 || len(warnings) != 1 || !strings.Contains(warnings[0], `"contigs"`) {
		t.Errorf("%d genomes, and the warnings %q", s.Genomes, warnings)
	}
	renamed := construct.Input{Reader: strings.NewReader(first), Genome: "x"}
	if _, s, warnings = build(t, construct.Options{}, renamed, text("y/contigs.fa", ">a\nACGT\n")); s.Genomes != 2 || warnings != nil {
		t.Errorf("with a name given: %d genomes, and the warnings %q", s.Genomes, warnings)
	}
}

func TestErrorsCanBeToldApart(t *testing.T) {
	index, _, _ := build(t, construct.Options{}, text("x.fa", ">a\nACGTAC\n"))
	damaged := []byte(index)
	damaged[70] ^= 1
	failing := io.MultiReader(strings.NewReader(">a\nACGTACGTACGT"), iotest.ErrReader(io.ErrClosedPipe))
	for name, c := range map[string]struct {
		input construct.Input
		o     construct.Options
		want  error
	}{
		"missing":        {input: construct.Input{Path: "no such file"}, want: fs.ErrNotExist},
		"empty folder":   {input: construct.Input{Path: t.TempDir()}, want: construct.ErrMalformed},
		"web page":       {input: text("x", "<!DOCTYPE html><html>"), want: construct.ErrMalformed},
		"cut gzip":       {input: text("x", "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03"), want: construct.ErrTruncated},
		"long header":    {input: text("x", ">"+strings.Repeat("h", 2<<20)), want: construct.ErrLimit},
		"empty":          {input: text("x", ""), want: construct.ErrNoSequence},
		"all N":          {input: text("x", ">a\nNNNN\n"), want: construct.ErrNoSequence},
		"failing reader": {input: construct.Input{Reader: failing}, want: io.ErrClosedPipe},
		"cut index":      {input: text("x", index[:len(index)-1]), want: format.ErrTruncated},
		"damaged index":  {input: text("x", string(damaged)), want: format.ErrCorrupt},
		"other alphabet": {text("x", index), construct.Options{Alphabet: "protein"}, construct.ErrMalformed},
		"no scratch":     {text("x", ">a\nACGT\n"), construct.Options{TempDir: "no such folder"}, fs.ErrNotExist},
	} {
		dir := t.TempDir()
		_, err := construct.Build(t.Context(), filepath.Join(dir, "x.sx"), []construct.Input{c.input}, c.o)
		if left, _ := os.ReadDir(dir); !errors.Is(err, c.want) || len(left) > 0 {
			t.Errorf("%s: got %v, want %v; it left %v", name, err, c.want, left)
		}
	}
}

func TestTheLeastMemoryWillDo(t *testing.T) {
	try := func(memory int) error {
		inputs := []construct.Input{text("x", ">a\nACGT\n")}
		_, err := construct.Build(t.Context(), filepath.Join(t.TempDir(), "x.sx"), inputs, construct.Options{Memory: memory})
		return err
	}
	short, ok := errors.AsType[*construct.MemoryError](try(1000))
	if !ok {
		t.Fatal("1000 bytes gave no MemoryError")
	}
	if err := try(short.Least); err != nil {
		t.Errorf("with the %d bytes asked for: %v", short.Least, err)
	}
}

func TestCancellingAtEachStage(t *testing.T) {
	fasta := slices.Concat([]byte(">a\n"), sim.Random(100_000, 1))
	for _, atEnd := range []bool{false, true} {
		dir := t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		_, err := construct.Build(ctx, filepath.Join(dir, "x.sx"), []construct.Input{{Reader: bytes.NewReader(fasta)}},
			construct.Options{Progress: func(_ int64, done bool) {
				if done == atEnd {
					cancel()
				}
			}})
		if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
			t.Errorf("at the end of the input (%v): got %v; it left %v", atEnd, err, left)
		}
		cancel()
	}
}
