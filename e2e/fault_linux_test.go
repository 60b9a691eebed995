package e2e

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// faultSmallDisk returns a folder on a file system of 256 kB.
func faultSmallDisk(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("too long for -short")
	}
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=256k"); err != nil {
		t.Skip("only root can make a small disk:", err)
	}
	t.Cleanup(func() {
		if err := syscall.Unmount(dir, syscall.MNT_DETACH); err != nil {
			t.Error(err)
		}
	})
	return dir
}

func TestFaultDiskFills(t *testing.T) {
	small, large := faultSmallDisk(t), t.TempDir()
	fasta := writeFile(t, t.TempDir(), "g.fa", buildGenome(t, 400_000, 40, 1))

	path, old := faultSite(t, small)
	run(t, "sxbuild", "-o", path, "--tmp", large, fasta).fails(t, 1, "disk is full", small+" for out.sx", "--tmp")
	run(t, "sxbuild", "-o", path, fasta).fails(t, 1, "disk is full", small, "--tmp")
	faultLostNothing(t, path, old)

	path, old = faultSite(t, large)
	run(t, "sxbuild", "-o", path, "--tmp", small, fasta).fails(t, 1, "disk is full", small+" for scratch", "--tmp")
	faultLostNothing(t, path, old)

	// All the room is free again.
	writeFile(t, small, "after", make([]byte, 200<<10))
}

func TestFaultStdoutOnAFullDisk(t *testing.T) {
	small := faultSmallDisk(t)
	fasta := writeFile(t, t.TempDir(), "g.fa", buildGenome(t, 400_000, 40, 1))
	index := buildIndex(t, fasta)
	for _, args := range [][]string{{"extract", index}, {"mems", index, fasta}} {
		stdout, err := os.Create(filepath.Join(small, "stdout"))
		if err != nil {
			t.Fatal(err)
		}
		cmd := command(t, "sxquery", args...)
		cmd.Stdout = stdout
		runCmd(t, cmd).fails(t, 1, "no space left")
		if err := stdout.Close(); err != nil {
			t.Error(err)
		}
	}
}
