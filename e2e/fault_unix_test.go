//go:build unix

package e2e

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A faultPause is a reader of nothing that calls a function on its turn. After
// more bytes than a pipe holds, that is when the command is known to be at work.
type faultPause func()

func (f faultPause) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestFaultSignalsLeaveNothing(t *testing.T) {
	path, old := faultSite(t, t.TempDir())
	for signal, fasta := range map[syscall.Signal][]byte{
		syscall.SIGINT:  buildGenome(t, 200_000, 100_000, 1),   // waiting for more input
		syscall.SIGTERM: buildGenome(t, 2_000_000, 100_000, 1), // at work
	} {
		if testing.Short() {
			fasta = fasta[:200_000]
		}
		cmd := command(t, "sxbuild", "-o", path, "--growth", path+".tsv")
		stdin, err := cmd.StdinPipe()
		if err != nil {
			t.Fatal(err)
		}
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		if _, err := stdin.Write(fasta); err != nil {
			t.Fatal(err)
		}
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if err := cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal {
			t.Errorf("%v: %v", signal, err)
		}
		faultLostNothing(t, path, old)
	}
}

func TestFaultIgnoredSignalsStayIgnored(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.sx")
	cmd := command(t, "sh", "-c", `trap "" INT HUP; exec "$@"`, "sh", filepath.Join(binDir, "sxbuild"), "-o", path)
	fasta := buildGenome(t, 200_000, 100_000, 1)
	cmd.Stdin = io.MultiReader(bytes.NewReader(fasta), faultPause(func() {
		if err := errors.Join(cmd.Process.Signal(syscall.SIGINT), cmd.Process.Signal(syscall.SIGHUP)); err != nil {
			t.Error(err)
		}
	}), bytes.NewReader(fasta))
	runCmd(t, cmd).ok(t)
	if got := buildCountsOf(t, path).Bases; got != 400_000 {
		t.Errorf("the index has %d bases", got)
	}
}

func TestFaultKilledAtRandomMoments(t *testing.T) {
	rounds, length := 30, 200_000
	if testing.Short() {
		rounds, length = 4, 20_000
	}
	fasta := writeFile(t, t.TempDir(), "g.fa", buildGenome(t, length, 100, 1))
	start := time.Now()
	complete := readFile(t, buildIndex(t, fasta))
	whole := time.Since(start)

	path, old := faultSite(t, t.TempDir())
	rng, killed := rand.New(rand.NewPCG(1, 1)), 0
	for round := range rounds {
		writeFile(t, filepath.Dir(path), filepath.Base(path), old)
		cmd := command(t, "sxbuild", "-qo", path, fasta)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Duration(float64(whole) * 1.2 * (float64(round) + rng.Float64()) / float64(rounds)))
		_ = cmd.Process.Kill() // it may have ended
		if cmd.Wait() != nil {
			killed++
		}
		got := readFile(t, path)
		if left, _ := os.ReadDir(filepath.Dir(path)); len(left) > 2 || !bytes.Equal(got, old) && !bytes.Equal(got, complete) {
			t.Fatalf("round %d left an index of %d bytes, neither the old nor the new, or %v", round, len(got), left)
		}
	}
	if killed == 0 {
		t.Error("every build ended before it was killed")
	}
	run(t, "sxbuild", "-o", path, fasta).ok(t)
	faultLostNothing(t, path, complete)
}

func TestFaultRebuiltWhileQueried(t *testing.T) {
	index, queries, answer := faultQueries(t)
	other := command(t, "sxbuild", "-o", index, writeFile(t, t.TempDir(), "other.fa", buildClean))
	var rebuilt error
	stdin := io.MultiReader(bytes.NewReader(queries), faultPause(func() { rebuilt = other.Run() }), bytes.NewReader(queries))
	if got := runIn(t, stdin, "sxquery", "mems", index).ok(t); got != answer+answer || rebuilt != nil {
		t.Errorf("the answers changed, or the build failed (%v)", rebuilt)
	}
	if got := buildCountsOf(t, index).Bases; got != 12 {
		t.Errorf("the new index has %d bases", got)
	}
}

func TestFaultCutWhileMapped(t *testing.T) {
	index, queries, _ := faultQueries(t)
	whole := readFile(t, index)
	for _, size := range []int{0, len(whole) / 2, len(whole) - 1} {
		path := writeFile(t, t.TempDir(), "x.sx", whole)
		cut := faultPause(func() {
			if err := os.Truncate(path, int64(size)); err != nil {
				t.Error(err)
			}
		})
		stdin := io.MultiReader(bytes.NewReader(queries), cut, bytes.NewReader(queries))
		runIn(t, stdin, "sxquery", "mems", path).fails(t, 1, path, "cut short")
	}
}

func TestBuildHonoursModes(t *testing.T) {
	dir := t.TempDir()
	in, out := writeFile(t, dir, "in.fa", buildClean), filepath.Join(dir, "x.sx")
	run(t, "sh", "-c", `umask 027 && exec "$@"`, "sh", filepath.Join(binDir, "sxbuild"), "-o", out, in).ok(t)
	if info, err := os.Stat(out); err != nil || info.Mode() != 0o640 {
		t.Errorf("got %v, %v; want the mode 0640", info, err)
	}
	for _, mode := range []os.FileMode{0o600, 0o666} {
		if err := os.Chmod(out, mode); err != nil {
			t.Fatal(err)
		}
		run(t, "sxbuild", "-o", out, out, in).ok(t)
		if info, err := os.Stat(out); err != nil || info.Mode() != mode {
			t.Errorf("got %v, %v; want the mode %v", info, err, mode)
		}
	}
	if err := os.Chmod(out, 0o444); err != nil {
		t.Fatal(err)
	}
	run(t, "sxbuild", "-o", out, in).fails(t, 1, out, "permission denied")

	pipe := filepath.Join(dir, "pipe")
	if err := syscall.Mkfifo(pipe, 0o644); err != nil {
		t.Fatal(err)
	}
	run(t, "sxbuild", "-o", pipe, in).fails(t, 1, pipe, "not a regular file")
	runIn(t, strings.NewReader(""), "sxquery", "info", pipe).fails(t, 1, pipe, "pipe")
}

func TestFaultIndexOfAnotherUser(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give files away")
	}
	const owner, user, group = 60001, 60002, 60003
	dir := t.TempDir()
	sxbuild := writeFile(t, dir, "sxbuild", readFile(t, filepath.Join(binDir, "sxbuild")))
	for _, c := range []struct {
		user         uint32
		folder, mode os.FileMode
		newOwner     uint32 // 0 if it is refused
	}{
		{0, 0o777, 0o640, owner},
		{user, 0o777, 0o664, user},
		{user, 0o777, 0o644, 0},
		{user, 0o777 | os.ModeSticky, 0o666, 0},
	} {
		site := t.TempDir()
		path, old := faultSite(t, site)
		if err := errors.Join(os.Chmod(filepath.Dir(dir), 0o755), os.Chmod(dir, 0o755), os.Chmod(sxbuild, 0o755),
			os.Chmod(site, c.folder), os.Chown(path, owner, group), os.Chmod(path, c.mode)); err != nil {
			t.Skip(err)
		}
		cmd := command(t, sxbuild, "-o", path)
		cmd.Dir, cmd.SysProcAttr = site, &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: c.user, Gid: c.user, Groups: []uint32{group}}}
		if c.newOwner == 0 {
			runCmd(t, cmd).fails(t, 1, path, "permission denied") // and not that the input is empty
			faultLostNothing(t, path, old)
			continue
		}
		cmd.Stdin = strings.NewReader(">new\nACGT\n")
		runCmd(t, cmd).ok(t)
		var got syscall.Stat_t
		if err := syscall.Stat(path, &got); err != nil || got.Uid != c.newOwner || got.Gid != group || os.FileMode(got.Mode).Perm() != c.mode {
			t.Errorf("%+v: got %+v, %v", c, got, err)
		}
	}
}
