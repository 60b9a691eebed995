// Package e2e tests the built commands as a user runs them.
package e2e

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
	"time"
)

// root is the top of the source tree, seen from the tests' working directory.
const root = ".."

// binDir holds the commands, which TestMain builds once.
var binDir string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "sx-e2e-")
	if err == nil {
		binDir = dir
		err = buildCommands(dir)
	}
	status := 1
	if err == nil {
		status = m.Run()
	}
	if err = errors.Join(err, os.RemoveAll(dir)); err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

// buildCommands builds with this test's own tags and race detector.
func buildCommands(dir string) error {
	args := []string{"build", "-buildvcs=false", "-o", dir + string(filepath.Separator)}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "-tags" || s.Key == "-race" {
				args = append(args, s.Key+"="+s.Value)
			}
		}
	}
	build := exec.Command("go", append(args, "./cmd/...")...)
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, out)
	}
	// Otherwise each run under the race detector sleeps for a second at exit.
	return os.Setenv("GORACE", "atexit_sleep_ms=0")
}

// TestSourcesAreInputs makes go test's cache depend on the commands' sources:
// it tracks the files that a test looks at, and not those that go build reads.
func TestSourcesAreInputs(t *testing.T) {
	for _, dir := range []string{"cmd", "construct", "format", "index", "internal"} {
		if err := filepath.Walk(filepath.Join(root, dir), func(_ string, _ fs.FileInfo, err error) error { return err }); err != nil {
			t.Error(err)
		}
	}
}

// command prepares sxbuild, sxquery or a tool on PATH. It is killed when the
// test ends, or if it hangs.
func command(t testing.TB, name string, args ...string) *exec.Cmd {
	t.Helper()
	if name == "sxbuild" || name == "sxquery" {
		name = filepath.Join(binDir, name)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = 5 * time.Second
	return cmd
}

// A result is what a command left behind.
type result struct {
	line           string // the command, for messages
	stdout, stderr string
	code           int // -1 if a signal killed it
}

// runCmd runs a prepared command to its end. It captures stdout unless the
// caller has redirected it.
func runCmd(t testing.TB, cmd *exec.Cmd) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	cmd.Stderr = &stderr
	err := cmd.Run()
	if exit := new(*exec.ExitError); err != nil && !errors.As(err, exit) {
		t.Fatalf("%.300s: %v", cmd, err)
	}
	return result{fmt.Sprintf("%.300s", cmd), stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// run runs a command with empty stdin.
func run(t testing.TB, name string, args ...string) result {
	t.Helper()
	return runCmd(t, command(t, name, args...))
}

// runIn runs a command with stdin on a pipe.
func runIn(t testing.TB, stdin io.Reader, name string, args ...string) result {
	t.Helper()
	cmd := command(t, name, args...)
	cmd.Stdin = struct{ io.Reader }{stdin}
	return runCmd(t, cmd)
}

// ok returns stdout, and ends the test unless the command succeeded.
func (r result) ok(t testing.TB) string {
	t.Helper()
	if r.code != 0 {
		t.Fatalf("%s: exit %d\n%s", r.line, r.code, r.stderr)
	}
	return r.stdout
}

// fails checks the exit code, and that stderr is one line, warnings aside,
// which holds all of the words.
func (r result) fails(t testing.TB, code int, words ...string) {
	t.Helper()
	var messages []string
	for line := range strings.Lines(r.stderr) {
		if !strings.Contains(line, ": warning: ") {
			messages = append(messages, line)
		}
	}
	if r.code != code || len(messages) != 1 {
		t.Fatalf("%s: exit %d, want %d and a one-line message; stderr:\n%s", r.line, r.code, code, r.stderr)
	}
	for _, word := range words {
		if !strings.Contains(messages[0], word) {
			t.Errorf("%s: message %q lacks %q", r.line, messages[0], word)
		}
	}
}

// writeFile writes dir/name, with any folders in name, and returns its path.
func writeFile[T string | []byte](t testing.TB, dir, name string, content T) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// buildIndex runs sxbuild on options and files, and returns the new index's path.
func buildIndex(t testing.TB, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.sx")
	run(t, "sxbuild", append([]string{"-q", "-o", path}, args...)...).ok(t)
	return path
}

// table splits tab-separated output into rows of columns.
func table(text string) [][]string {
	var rows [][]string
	for line := range strings.Lines(text) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows
}
