package e2e

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/sxindex/sx/internal/testkit/sim"
)

func TestSearchesThatLoadTheIndexVerifyIt(t *testing.T) {
	index, reads := streamSetup(t)
	file := readFile(t, index)
	clear(file[len(file)/2:][:4096])
	damaged, queries := writeFile(t, t.TempDir(), "x.sx", file), writeFile(t, t.TempDir(), "r.fa", reads.text)
	for _, search := range []string{"find", "mems", "ms", "locate", "count", "genomes", "screen"} {
		few := writeFile(t, t.TempDir(), "few.fa", ">r\nACGTACGTACGTACGTACGTACGT\n")
		for _, r := range []result{run(t, "sxquery", search, damaged, queries), run(t, "sxquery", search, damaged, few, "--verify")} {
			if r.fails(t, 1, "wrong checksum"); r.stdout != "" {
				t.Errorf("%s printed %.100q", r.line, r.stdout)
			}
		}
	}
	runIn(t, strings.NewReader(reads.text), "sxquery", "mems", damaged).fails(t, 1, "wrong checksum")
}

func TestAnIndexThatIsOverwrittenInUse(t *testing.T) {
	genome := func(seed int64, n int) []byte {
		return readFile(t, buildIndex(t, writeFile(t, t.TempDir(), "g.fa", append([]byte(">g\n"), sim.Random(n, seed)...))))
	}
	first, pattern := genome(1, 3000), sim.Random(3000, 1)[100:140]
	flipped := append([]byte(nil), first...)
	flipped[len(first)/2]++
	for name, content := range map[string][]byte{"the same": first, "as long": flipped, "longer": genome(2, 9000), "shorter": genome(2, 100)} {
		index := writeFile(t, t.TempDir(), "x.sx", first)
		cmd := command(t, "sxquery", "count", index)
		var stderr strings.Builder
		cmd.Stderr = &stderr
		in, inErr := cmd.StdinPipe()
		out, outErr := cmd.StdoutPipe()
		if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		rows := bufio.NewReader(out)
		_, writeErr := fmt.Fprintf(in, "%s\n", pattern)
		row, readErr := rows.ReadString('\n')
		err := errors.Join(writeErr, readErr, os.WriteFile(index, content, 0o644), os.Chtimes(index, time.Time{}, time.Now().Add(time.Second)))
		_, writeErr = fmt.Fprintf(in, "%s\n", pattern)
		if err := errors.Join(err, writeErr, in.Close()); err != nil {
			t.Fatal(err)
		}
		rest, _ := io.ReadAll(rows)
		if failed := cmd.Wait() != nil; name == "the same" && (failed || string(rest) != row) ||
			name != "the same" && (!failed || len(rest) > 0 || !strings.Contains(stderr.String(), "while in use")) {
			t.Errorf("%s: after %q came %q and %q", name, row, rest, &stderr)
		}
	}
}

func TestAHundredMillionOccurrencesStream(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	index := buildIndex(t, writeFile(t, t.TempDir(), "a.fa", ">a\n"+strings.Repeat("A", 100_000_030)+"\n"))
	for _, args := range []string{"locate -p A", "locate -p " + strings.Repeat("A", 31), "mems --all -p " + strings.Repeat("A", 5000)} {
		cmd := command(t, "sxquery", append(strings.Fields(args), index)...)
		rows, err := cmd.StdoutPipe()
		if err != nil || cmd.Start() != nil {
			t.Fatal("cannot start: ", err)
		}
		first, err := bufio.NewReaderSize(rows, 8192).ReadString('\n')
		if err != nil || table(first)[0][5] != "0" {
			t.Fatalf("%.20s: the first row is %.100q: %v", args, first, err)
		}
		if _, err := io.CopyN(io.Discard, rows, 100e6); err != nil {
			t.Fatal(err)
		}
		status := readFile(t, fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		if kB := intColumn(t, string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1])); kB > 60_000 {
			t.Errorf("%.20s took %d kB", args, kB)
		}
		if err := errors.Join(rows.Close(), cmd.Wait()); err != nil {
			t.Error(err)
		}
	}
}
