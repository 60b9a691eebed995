package e2e

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

// endlessReads yields its text again and again.
type endlessReads struct {
	text string
	at   int
}

func (e *endlessReads) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

// streamSetup returns an index of a random genome and an endless stream of its reads.
func streamSetup(t *testing.T) (index string, reads *endlessReads) {
	t.Helper()
	genome := append([]byte(">g\n"), sim.Random(20000, 1)...)
	var text strings.Builder
	if err := (sim.Reads{Count: 1000, Length: 150, ErrorRate: 0.01, Seed: 1}).WriteFASTA(&text, genome); err != nil {
		t.Fatal(err)
	}
	return buildIndex(t, writeFile(t, t.TempDir(), "g.fa", genome)), &endlessReads{text: text.String()}
}

func TestClosedPipeIsQuietAndFullDiskIsNot(t *testing.T) {
	index, reads := streamSetup(t)
	for _, args := range []string{"find", "mems", "mems -t 1", "mems --all", "ms", "locate", "count", "genomes", "extract", "info", "info --json", "info --records", "check", "find --help"} {
		runTo := func(stdout *os.File) result {
			cmd := command(t, "sxquery", append(strings.Fields(args), index)...)
			reads.at = 0
			cmd.Stdin, cmd.Stdout = reads, stdout
			r := runCmd(t, cmd)
			if err := stdout.Close(); err != nil {
				t.Error(err)
			}
			return r
		}
		closed, pipe, err := os.Pipe()
		if err != nil || closed.Close() != nil {
			t.Fatal("no pipe: ", err)
		}
		if r := runTo(pipe); r.code != 0 || r.stderr != "" {
			t.Errorf("%s into a closed pipe: exit %d, %q", args, r.code, r.stderr)
		}
		full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
		if err != nil {
			t.Fatal(err)
		}
		runTo(full).fails(t, 1, "standard output", "no space left")
	}
}

func TestEndlessReadsRunInConstantMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	index, reads := streamSetup(t)
	cmd := command(t, "sxquery", "mems", index, "-t", "2")
	cmd.Stdin = reads
	rows, err := cmd.StdoutPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("cannot start: ", err)
	}
	peakAfter := func(output int64) (kB int) {
		if _, err := io.CopyN(io.Discard, rows, output); err != nil {
			t.Fatal(err)
		}
		status := readFile(t, fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		return intColumn(t, string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
	}
	if early, late := peakAfter(2e6), peakAfter(30e6); late > early+5000 {
		t.Errorf("peak memory grew from %d kB after 2 MB of rows to %d kB after 30 MB more", early, late)
	}
	if err := errors.Join(rows.Close(), cmd.Wait()); err != nil {
		t.Error(err)
	}
}

func TestEachQueryIsAnsweredBeforeTheNextIsSent(t *testing.T) {
	cmd := command(t, "sxquery", "find", twoGenomes(t))
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	watchdog := time.AfterFunc(20*time.Second, func() { _ = cmd.Process.Kill() })
	defer watchdog.Stop()
	rows := bufio.NewReader(out)
	for _, pattern := range []string{"AACCAGCATT", "GAG", "TATA"} {
		_, writeErr := fmt.Fprintln(in, pattern)
		row, readErr := rows.ReadString('\n')
		if !strings.HasPrefix(row, pattern+"\t") {
			t.Fatalf("the answer to %s is %q: %v", pattern, row, errors.Join(writeErr, readErr))
		}
	}
	if err := errors.Join(in.Close(), cmd.Wait()); err != nil {
		t.Error(err)
	}
}

func TestQueryProgressShowsOnATerminalOnly(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	script, index := testenv.Tool(t, "script"), twoGenomes(t)
	for name, extra := range map[string]string{"terminal": "", "quiet": "-q", "log": "2>&1"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rows := filepath.Join(t.TempDir(), "rows")
			line := fmt.Sprintf("stty cols 80 rows 24; (echo GAGAG; sleep 1.5) | %s/sxquery find %s >%s %s", binDir, index, rows, extra)
			screen := run(t, script, "-qec", line, "/dev/null").ok(t)
			if strings.Contains(screen, "6 B read") != (name == "terminal") {
				t.Errorf("the terminal shows %q", screen)
			}
			checkText(t, "output", string(readFile(t, rows)), "GAGAG\t0\t5\t+\tp\t0\t5\ty\n")
		})
	}
}
