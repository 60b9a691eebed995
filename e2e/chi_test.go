package e2e

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/sxindex/sx/construct/online"
	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/words"
)

func chiAlgorithms() []string { return []string{"--algorithm=weiner", "--algorithm=ukkonen"} }

func chiOf(text string) int { return naive.Chi([][]byte{[]byte(text)}) }

func TestChiOutput(t *testing.T) {
	for args, want := range map[string]string{
		"--string abaab":  "4\n",
		"--string abaaba": "3\n",
		"--string=":       "0\n",

		"--string abaab --positions":                     "3\n4\n5\n6\n",
		"--string abaab --positions --algorithm ukkonen": "2\n3\n4\n6\n",
		"--string abaab --trace":                         "1\t2\n2\t3\n3\t3\n4\t4\n5\t4\n",
		"--string abaab --trace --algorithm ukkonen":     "1\t0\n2\t2\n3\t2\n4\t2\n5\t2\n",
		"--positions": "",
		"--trace":     "",
	} {
		if got := run(t, "sxbuild", strings.Fields("chi "+args)...).ok(t); got != want {
			t.Errorf("chi %s: %q, want %q", args, got, want)
		}
	}
}

func TestChiTakesAnyBytesFromAnySource(t *testing.T) {
	const text = "\x1f\x8b\xff\xfe$\r\n>\xffé\xfe\xfd\n" // starts as gzip does
	path := writeFile(t, t.TempDir(), "text", text+"\x00")
	for _, algorithm := range chiAlgorithms() {
		for source, c := range map[string]struct {
			got  result
			text string
		}{
			"string": {run(t, "sxbuild", "chi", algorithm, "--string", text), text},
			"file":   {run(t, "sxbuild", "chi", path, algorithm), text + "\x00"},
			"stdin":  {runIn(t, strings.NewReader(text), "sxbuild", "chi", algorithm), text},
			"dash":   {runIn(t, strings.NewReader(text), "sxbuild", "chi", "-", algorithm), text},
		} {
			if got, want := c.got.ok(t), fmt.Sprintln(chiOf(c.text)); got != want {
				t.Errorf("%s from %s: %q, want %q", algorithm, source, got, want)
			}
		}
	}
}

// The text is longer than the pieces in which the command feeds it.
func TestChiPositionsAreASmallestSuffixientSet(t *testing.T) {
	if testing.Short() {
		t.Skip("brute force on a long text")
	}
	text := words.Random(rand.New(rand.NewPCG(1, 1)), words.DNA, 70_000)
	extensions := naive.Supermaximal([][]byte{text})
	for _, algorithm := range chiAlgorithms() {
		var prefixes [][]byte
		last := 0
		for line := range strings.FieldsSeq(runIn(t, bytes.NewReader(text), "sxbuild", "chi", algorithm, "--positions").ok(t)) {
			position, err := strconv.Atoi(line)
			if err != nil || position <= last {
				t.Fatalf("%s: %q follows %d", algorithm, line, last)
			}
			if last = position; position <= len(text) {
				prefixes = append(prefixes, text[:position])
			}
		}
		if last != len(text)+1 || len(prefixes) != len(extensions) || !naive.EachEndsOne(extensions, prefixes) {
			t.Errorf("%s: %d positions and the last at %d, for %d extensions", algorithm, len(prefixes), last, len(extensions))
		}
	}
}

func TestChiOfEachRecord(t *testing.T) {
	const fasta = ">a one\r\nACaa\r\nc\r\n>empty\n>n\nACNNACNT\n>p\x1b\nMKXXLV*MKX\n"
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	if _, err := io.WriteString(z, fasta); err != nil || z.Close() != nil {
		t.Fatal("cannot compress")
	}
	path := writeFile(t, t.TempDir(), "records.fa.gz", zipped.Bytes())
	want := fmt.Sprintf("a\t4\nempty\t0\nn\t%d\np\\x1b\t%d\n", chiOf("ACNNACNT"), chiOf("MKXXLV*MKX"))
	for _, algorithm := range chiAlgorithms() {
		if got := run(t, "sxbuild", "chi", "--fasta", algorithm, path).ok(t); got != want {
			t.Errorf("%s: %q, want %q", algorithm, got, want)
		}
	}
	for flag, want := range map[string]string{
		"--positions": "x\t1\nx\t2\nx\t3\ny\t1\ny\t2\n",
		"--trace":     "x\t1\t2\nx\t2\t3\ny\t1\t2\n",
	} {
		if got := runIn(t, strings.NewReader("@x\nAC\n+\nII\n@y\nG\n+\nI\n"), "sxbuild", "chi", "--fasta", flag).ok(t); got != want {
			t.Errorf("%s: %q, want %q", flag, got, want)
		}
	}
}

func TestChiTracesAStreamAsItArrives(t *testing.T) {
	cmd := command(t, "sxbuild", "chi", "--algorithm=ukkonen", "--trace")
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewReader(out)
	for i, want := range []string{"1\t0\n", "2\t2\n", "3\t3\n"} {
		if _, err := io.WriteString(in, "abc"[i:i+1]); err != nil {
			t.Fatal(err)
		}
		if got, err := lines.ReadString('\n'); got != want {
			t.Fatalf("got %q (%v), want %q", got, err, want)
		}
	}
	if err := errors.Join(in.Close(), cmd.Wait()); err != nil {
		t.Error(err)
	}
}

func TestChiRefusals(t *testing.T) {
	dir := t.TempDir()
	long := writeFile(t, dir, "long", "")
	if err := os.Truncate(long, online.MaxLen+1); err != nil { // sparse: it takes no space
		t.Fatal(err)
	}
	for _, c := range []struct {
		args  []string
		code  int
		words []string
	}{
		{[]string{long}, 1, []string{long, "limit of 1000000000", "index"}},
		{[]string{long, "--trace", "--algorithm=ukkonen"}, 1, []string{long, "limit"}},
		{[]string{filepath.Join(dir, "absent")}, 1, []string{"absent"}},
		{[]string{dir}, 1, []string{dir}},
		{[]string{"--fasta", writeFile(t, dir, "cut.fq", "@a\nACGT\n+\nII")}, 1, []string{"cut.fq"}},
		{[]string{"--string=a", long}, 2, []string{"--string", "sxbuild chi --help"}},
		{[]string{"--string=a", "--fasta"}, 2, []string{"--string", "--fasta"}},
		{[]string{"--positions", "--trace"}, 2, []string{"--positions", "--trace"}},
		{[]string{"--algorithm=mccreight"}, 2, []string{"weiner", "ukkonen"}},
	} {
		r := run(t, "sxbuild", append([]string{"chi"}, c.args...)...)
		if r.fails(t, c.code, c.words...); r.stdout != "" {
			t.Errorf("%s printed %.100q", r.line, r.stdout)
		}
	}
}
