package index_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/index"
	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
)

// build indexes records named r0, r1, r2, r0 and so on.
func build(t *testing.T, records ...[]byte) (x *index.Index, path string) {
	t.Helper()
	var fasta bytes.Buffer
	for i, letters := range records {
		fmt.Fprintf(&fasta, ">r%d number %d\n%s\n", i%3, i, letters)
	}
	path = filepath.Join(t.TempDir(), "test.sx")
	if _, err := construct.Build(t.Context(), path, []construct.Input{{Path: "g.fa", Reader: &fasta}}, construct.Options{}); err != nil {
		t.Fatal(err)
	}
	x, err := index.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = x.Close() })
	return x, path
}

func TestManyGoroutinesGetBruteForceAnswers(t *testing.T) {
	text := sim.Random(1000, 1)
	records := [][]byte{text[:600], naive.ReverseComplement(text[400:]), text[100:300]}
	x, _ := build(t, records...)
	var group sync.WaitGroup
	for seed := range uint64(8) {
		group.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range 20 {
				query := bytes.Clone(text[random.IntN(900):][:1+random.IntN(99)])
				query[random.IntN(len(query))] = "ACGTN"[random.IntN(5)]
				if err := compare(t.Context(), x, records, query, random.IntN(12), random.IntN(2) == 0); err != nil {
					t.Errorf("%s: %v", query, err)
				}
			}
		})
	}
	group.Wait()
}

func compare(ctx context.Context, x *index.Index, records [][]byte, query []byte, minLength int, forward bool) error {
	matches, err := x.MEMs(ctx, query, index.MEMOptions{MinLength: minLength, Forward: forward})
	var got [][2]int
	for _, m := range matches {
		got = append(got, [2]int{m.Start, m.End})
	}
	if want := naive.MEMs(records, query, cmp.Or(minLength, 19), !forward); err != nil || !slices.Equal(got, want) {
		return errors.Join(err, fmt.Errorf("MEMs are %v, want %v", got, want))
	}
	longest := naive.MatchLengths(records, query, !forward)[0]
	for prefix, want := range map[bool]bool{true: longest > 0, false: longest == len(query)} {
		m, found, err := x.Find(ctx, query, index.FindOptions{Prefix: prefix, Forward: forward})
		if err != nil || found != want || found && m.End != longest {
			return errors.Join(err, fmt.Errorf("found %v as %+v; %d symbols occur", found, m, longest))
		}
		if found {
			matches = append(matches, m)
		}
	}
	for _, m := range matches {
		var place bytes.Buffer
		err := x.Extract(ctx, &place, m.Target)
		want := query[m.Start:m.End]
		if m.Reverse {
			want = naive.ReverseComplement(want)
		}
		if err != nil || !bytes.Equal(place.Bytes(), want) {
			return errors.Join(err, fmt.Errorf("%+v spells %s", m, &place))
		}
	}
	return nil
}

func TestRecordsComeBack(t *testing.T) {
	long := append(sim.Random(600_000, 2), "NNacgu"...)
	x, path := build(t, nil, long)
	for record, want := range [][]byte{nil, long} {
		var got bytes.Buffer
		region, lookupErr := x.Lookup(fmt.Sprint("r", record, "@g"))
		r, recordErr := x.Record(record)
		header, headerErr := x.Header(record)
		if err := errors.Join(lookupErr, recordErr, headerErr, x.Extract(t.Context(), &got, region)); err != nil {
			t.Fatal(err)
		}
		name := fmt.Sprint("r", record)
		if r != (index.Record{Name: name, Genome: "g", Length: len(want)}) || header != fmt.Sprint(name, " number ", record) || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("record %d is %+v, %q, with %d symbols", record, r, header, got.Len())
		}
	}
	file, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	got := x.Info()
	want := index.Info{Alphabet: "dna", Genomes: 1, Records: 2, Length: 600_006, Bases: 600_004, Segments: 2, Entries: got.Entries, Parts: 1, Bytes: int(file.Size())}
	if err := x.Check(t.Context()); got != want || err != nil {
		t.Errorf("info is %+v, want %+v; check: %v", got, want, err)
	}
}

func second[T any](_ T, err error) error { return err }

// calls makes one call of each kind that takes a context.
func calls(ctx context.Context, x *index.Index, query []byte) []error {
	_, _, err := x.Find(ctx, query, index.FindOptions{})
	return []error{err, second(x.MEMs(ctx, query, index.MEMOptions{})), x.Extract(ctx, io.Discard, index.Region{End: 4}), x.Check(ctx)}
}

func TestErrorsCanBeToldApart(t *testing.T) {
	ctx, acgt := t.Context(), []byte("ACGT")
	x, path := build(t, acgt, acgt, acgt, acgt)
	whole, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	check := func(content []byte) error {
		path := filepath.Join(t.TempDir(), "bad.sx")
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		bad, err := index.Open(path)
		if err != nil {
			return err
		}
		return errors.Join(bad.Check(ctx), bad.Close())
	}
	changed := bytes.Clone(whole)
	changed[len(changed)/2]++
	cancelled, cancel := context.WithCancel(ctx)
	cancel()

	kinds := map[error][]error{
		fs.ErrNotExist:     {second(index.Open(path + ".not"))},
		index.ErrEmpty:     {check(nil)},
		index.ErrNotIndex:  {check([]byte(">a\nACGT\n"))},
		index.ErrTruncated: {check(whole[:len(whole)-1])},
		index.ErrCorrupt:   {check(changed)},
		index.ErrQuery:     {second(x.MEMs(ctx, []byte("AC\x00GT"), index.MEMOptions{}))},
		index.ErrNotFound:  {second(x.Lookup("r9")), second(x.Record(4)), second(x.Header(-1)), x.Extract(ctx, io.Discard, index.Region{Record: 4})},
		index.ErrAmbiguous: {second(x.Lookup("r0"))},
		index.ErrRange: {
			second(x.Lookup("r1:3-2")), x.Extract(ctx, io.Discard, index.Region{End: 5}),
			x.Extract(ctx, io.Discard, index.Region{Start: -1}), x.Extract(ctx, io.Discard, index.Region{Start: 1}),
		},
		context.Canceled: calls(cancelled, x, acgt),
	}
	if err := x.Close(); err != nil {
		t.Fatal(err)
	}
	kinds[index.ErrClosed] = append(calls(ctx, x, acgt), x.Close(), second(x.Record(0)), second(x.Header(0)), second(x.Lookup("r1")))
	for want, errs := range kinds {
		for i, err := range errs {
			for kind := range kinds {
				if errors.Is(err, kind) != errors.Is(want, kind) {
					t.Errorf("call %d for %q gives %q; is it %q: %v", i, want, err, kind, errors.Is(err, kind))
				}
			}
		}
	}
}

func TestCloseDuringUse(t *testing.T) {
	text := sim.Random(20_000, 3)
	x, _ := build(t, text)
	var started, ended sync.WaitGroup
	for range 8 {
		started.Add(1)
		ended.Go(func() {
			for round, closed := 0, false; !closed; round++ {
				for _, err := range calls(t.Context(), x, text) {
					if closed = errors.Is(err, index.ErrClosed); err != nil && !closed {
						t.Error(err)
					}
				}
				if round == 0 {
					started.Done()
				}
			}
		})
	}
	started.Wait()
	if err := x.Close(); err != nil {
		t.Error(err)
	}
	ended.Wait()
}

type closingWriter struct{ x *index.Index }

func (w closingWriter) Write(p []byte) (int, error) { return len(p), w.x.Close() }

func TestCloseFromWithinExtract(t *testing.T) {
	x, _ := build(t, bytes.Repeat([]byte("ACGTT"), 200_000))
	if err := x.Extract(t.Context(), closingWriter{x}, index.Region{End: 1_000_000}); !errors.Is(err, index.ErrClosed) {
		t.Errorf("got %v, want ErrClosed", err)
	}
}

func TestFileCutWhileOpen(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a mapped file cannot be cut")
	}
	text := sim.Random(100_000, 4)
	x, path := build(t, text)
	if err := os.Truncate(path, 0); err != nil {
		t.Fatal(err)
	}
	// A build that copies the file into memory may still answer, but only rightly.
	m, found, err := x.Find(t.Context(), text, index.FindOptions{})
	if !errors.Is(err, index.ErrTruncated) && (!found || m.Target != index.Region{End: len(text)}) {
		t.Errorf("%+v, %v, %v", m, found, err)
	}
}
