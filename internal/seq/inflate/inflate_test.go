package inflate

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/flate"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

func deflate(t testing.TB, text []byte, level, flushEvery int) []byte {
	var data bytes.Buffer
	w, err := flate.NewWriter(&data, level)
	for ; err == nil && len(text) > flushEvery; text = text[flushEvery:] {
		_, err = w.Write(text[:flushEvery])
		err = errors.Join(err, w.Flush())
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err = w.Write(text); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot deflate")
	}
	return data.Bytes()
}

// rounds thins out a short run.
func rounds(n int) int {
	if testing.Short() {
		return n / 5
	}
	return n
}

// mixedText has literals that are common and rare, and matches of every length
// and distance, some of which overlap themselves.
func mixedText(rng *rand.Rand, size int) []byte {
	var text []byte
	for skew := 1 + rng.Float64()*40; len(text) < size; {
		for range rng.IntN(1 << rng.IntN(6)) {
			text = append(text, byte(rng.ExpFloat64()*skew))
		}
		back := 1 + rng.IntN(1<<rng.IntN(16))
		for n := rng.IntN(1 << rng.IntN(10)); n > 0 && back <= len(text); n-- {
			text = append(text, text[len(text)-back])
		}
	}
	return text
}

func TestGivesBackWhatWasDeflated(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	r := new(Reader)
	for round := range rounds(120) {
		text := mixedText(rng, rng.IntN(1<<(round%21)))
		data := deflate(t, text, round%12-2, 100+rng.IntN(1<<rng.IntN(24)))
		in := bufio.NewReaderSize(iotest.HalfReader(bytes.NewReader(append(data, "after"...))), MinBuffer<<rng.IntN(8))
		r.Reset(in)
		got, err := io.ReadAll(r)
		if rest, _ := io.ReadAll(in); err != nil || !bytes.Equal(got, text) || string(rest) != "after" {
			t.Fatalf("round %d: %d bytes of %d, %v, and %q left", round, len(got), len(text), err, rest)
		}
	}
}

func TestEveryCutIsAnError(t *testing.T) {
	text := mixedText(rand.New(rand.NewPCG(2, 2)), 9000)
	r := new(Reader)
	for _, data := range [][]byte{deflate(t, text, 9, 6000), deflate(t, text[:40], 6, 40), deflate(t, text[:99], 0, 50)} {
		for n := 0; n < len(data); n += 600 / rounds(600) {
			r.Reset(bufio.NewReader(bytes.NewReader(data[:n])))
			if got, err := io.ReadAll(r); !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.HasPrefix(text, got) {
				t.Fatalf("cut to %d of %d: %d bytes, %v", n, len(data), len(got), err)
			}
		}
	}
}

// agrees checks that r and another decoder take and refuse the same data.
func agrees(t *testing.T, r *Reader, data []byte) {
	theirs := bytes.NewReader(data)
	want, wantErr := io.ReadAll(flate.NewReader(theirs))
	in := bufio.NewReaderSize(bytes.NewReader(data), MinBuffer)
	r.Reset(in)
	got, err := io.ReadAll(r)
	rest, _ := io.ReadAll(in)
	if (err == nil) != (wantErr == nil) || err == nil && (!bytes.Equal(got, want) || len(rest) != theirs.Len()) {
		t.Fatalf("%x: %d bytes, %d left, %v; want %d, %d, %v", data, len(got), len(rest), err, len(want), theirs.Len(), wantErr)
	}
}

func TestDamageIsJudgedAsByAnotherDecoder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	r := new(Reader)
	for round := range 24 {
		data := deflate(t, mixedText(rng, 20<<(round%10)), round%12-2, 3000)
		for range rounds(200) {
			at, bit := rng.IntN(min(len(data), 8<<rng.IntN(10))), byte(1)<<rng.IntN(8)
			data[at] ^= bit
			agrees(t, r, data)
			data[at] ^= bit
		}
	}
}

func FuzzReader(f *testing.F) {
	rng := rand.New(rand.NewPCG(4, 4))
	for round := range 12 {
		f.Add(deflate(f, mixedText(rng, 4<<round), round-2, 1000))
	}
	r := new(Reader)
	f.Fuzz(func(t *testing.T, data []byte) { agrees(t, r, data) })
}

// BenchmarkInflate decodes real files, and the one that SX_GZIP names, with this
// package and with klauspost/compress.
func BenchmarkInflate(b *testing.B) {
	paths := []string{testenv.Set(b, "ecoli")[0], testenv.File(b, "bowtie2-examples", "longreads.fq.gz")}
	if path := os.Getenv("SX_GZIP"); path != "" {
		paths = []string{path}
	}
	for i, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		named := data[3]&8 != 0
		if data = data[10:]; named {
			data = data[bytes.IndexByte(data, 0)+1:]
		}
		ours := new(Reader)
		for name, open := range map[string]func(*bufio.Reader) io.Reader{
			"ours":      func(in *bufio.Reader) io.Reader { ours.Reset(in); return ours },
			"klauspost": func(in *bufio.Reader) io.Reader { return flate.NewReader(in) },
		} {
			b.Run(fmt.Sprint(i, "/", name), func(b *testing.B) {
				for b.Loop() {
					n, err := io.Copy(io.Discard, open(bufio.NewReaderSize(bytes.NewReader(data), 64<<10)))
					if b.SetBytes(n); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
