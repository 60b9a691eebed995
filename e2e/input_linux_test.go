package e2e

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// inputPeak gives a command one record of n bases in lines of unit, each followed
// by end, and then a second record. It returns the command's peak resident memory
// by then. The kernel's account at exit will not do: it starts from this process's.
func inputPeak(t *testing.T, unit, end string, n int, name string, args ...string) int {
	cmd := command(t, name, args...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdin, err := cmd.StdinPipe()
	inputCheck(t, err)
	stdout, err := cmd.StdoutPipe()
	inputCheck(t, err)
	inputCheck(t, cmd.Start())
	write := func(text string) {
		_, err := io.WriteString(stdin, text)
		inputCheck(t, err)
	}
	write(">a\n")
	lines := strings.Repeat(unit+end, 10_000)
	for ; n > 0; n -= 10_000 * len(unit) {
		write(lines)
	}
	// Once this has gone through the pipe, the first record has been read.
	write("\n>b\n" + strings.Repeat("N", 1<<20))
	if name == "sxquery" { // and once its row is out, it has been searched
		_, err := bufio.NewReader(stdout).ReadString('\n')
		inputCheck(t, err)
	}
	status := readFile(t, fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	kB, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
	inputCheck(t, err)
	inputCheck(t, stdin.Close())
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%s: %v\n%s", name, err, &stderr)
	}
	return kB << 10
}

func TestInputLongLineTakesNoMoreMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 300 MB four times")
	}
	const n = 300_000_000
	rng := rand.New(rand.NewPCG(1, 1))
	unit := make([]byte, 60)
	for i := range unit {
		unit[i] = "ACGT"[rng.IntN(4)]
	}
	dir := t.TempDir()
	wrapped, oneLine := filepath.Join(dir, "wrapped.sx"), filepath.Join(dir, "line.sx")
	compare := func(what string, line, wrapped int) {
		t.Logf("%s: %d MB for one line, %d MB wrapped", what, line>>20, wrapped>>20)
		if line > wrapped+n/10 || line > n {
			t.Errorf("%s: a line of %d bytes took %d, and wrapped %d", what, n, line, wrapped)
		}
	}
	compare("sxbuild", inputPeak(t, string(unit), "", n, "sxbuild", "-q", "-o", oneLine),
		inputPeak(t, string(unit), "\n", n, "sxbuild", "-q", "-o", wrapped))
	inputExpect(t, "records", inputRecords(t, oneLine), fmt.Sprintf("a\t%d\tstdin\nb\t%d\tstdin\n", n, 1<<20))
	if string(readFile(t, oneLine)) != string(readFile(t, wrapped)) {
		t.Error("the indexes differ")
	}
	index := buildIndex(t, writeFile(t, dir, "g.fa", inputClean))
	compare("sxquery", inputPeak(t, string(unit), "", n, "sxquery", "find", index),
		inputPeak(t, string(unit), "\n", n, "sxquery", "find", index))
}

func TestInputListOfManyFiles(t *testing.T) {
	files := 100_000
	if testing.Short() {
		files = 300
	}
	dir := t.TempDir()
	var originals []string
	var list, want strings.Builder
	for i := range files {
		// Links are quicker to make than files, but a file can have only so many.
		if i%1000 == 0 {
			originals = append(originals, writeFile(t, dir, fmt.Sprint("original", i), ">c\nACGT"+strings.Repeat("A", i/1000)))
		}
		path := filepath.Join(dir, fmt.Sprintf("g%d.fa", i))
		inputCheck(t, os.Link(originals[i/1000], path))
		list.WriteString(path + "\r\n\r\n")
		fmt.Fprintf(&want, "c\t%d\tg%d\n", 4+i/1000, i)
	}
	index := filepath.Join(dir, "all.sx")
	run(t, "sh", "-c", `ulimit -n 32 && exec "$@"`, "sh",
		filepath.Join(binDir, "sxbuild"), "-q", "-o", index, "--list", writeFile(t, dir, "list", list.String())).ok(t)
	inputExpect(t, "records", inputRecords(t, index), want.String())
}

// Each query is answered while stdin is still open; otherwise this test hangs
// until the command is killed.
func TestInputSlowPipeGetsItsAnswers(t *testing.T) {
	index := buildIndex(t, writeFile(t, t.TempDir(), "g.fa", inputClean))
	cmd := command(t, "sxquery", "find", index, "--forward")
	stdin, err := cmd.StdinPipe()
	inputCheck(t, err)
	stdout, err := cmd.StdoutPipe()
	inputCheck(t, err)
	inputCheck(t, cmd.Start())
	answers := bufio.NewReader(stdout)
	for _, step := range [][2]string{
		{"TAC\n", "TAC\t0\t3\t+\ta\t3\t6\tg\n"},
		{"@q\nGGA\n+\nIII\n", "q\t0\t3\t+\tb\t0\t3\tg\n"},
		{">r\nTCC\n>s\nAC", "r\t0\t3\t+\tb\t3\t6\tg\n"},
	} {
		_, err = io.WriteString(stdin, step[0])
		inputCheck(t, err)
		answer, err := answers.ReadString('\n')
		inputCheck(t, err)
		inputExpect(t, "answer", answer, step[1])
	}
	inputCheck(t, stdin.Close())
	inputCheck(t, cmd.Wait())
}
