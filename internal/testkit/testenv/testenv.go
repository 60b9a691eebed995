// Package testenv gives tests the real data and the tools that Debian packages
// install. A test that asks for something missing is skipped, unless
// SX_REQUIRE_DATA is 1, as it is in CI: then it fails.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"testing"

	"github.com/sxindex/sx/internal/testkit/dataset"
)

// Missing skips the test for want of something, or fails it under SX_REQUIRE_DATA=1.
func Missing(t testing.TB, err error) {
	t.Helper()
	if os.Getenv("SX_REQUIRE_DATA") == "1" {
		t.Fatalf("%v (SX_REQUIRE_DATA=1 forbids skipping)", err)
	} else {
		t.Skip(err)
	}
}

// Tool returns the path of a program on PATH.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, err)
	}
	return path
}

// Files returns, sorted, the files of a Debian package whose last path elements
// match pattern, such as "references/*.fasta.gz". There is at least one.
func Files(t testing.TB, pkg, pattern string) []string {
	t.Helper()
	paths, err := dataset.Source{Package: pkg, Pattern: pattern}.Files()
	if err != nil {
		Missing(t, err)
	}
	return paths
}

// File is [Files] for a pattern that names exactly one file.
func File(t testing.TB, pkg, pattern string) string {
	t.Helper()
	paths := Files(t, pkg, pattern)
	if len(paths) != 1 {
		t.Fatalf("%s has %d files that match %s, want one", pkg, len(paths), pattern)
	}
	return paths[0]
}

// Set returns the files of a named set of genomes or queries; see [dataset.Files].
func Set(t testing.TB, name string) []string {
	t.Helper()
	if !dataset.Known(name) {
		t.Fatalf("no data set is called %q", name)
	}
	paths, err := dataset.Files(name)
	if err != nil {
		Missing(t, err)
	}
	return paths
}

// Read returns the contents of the files, decompressed and back to back.
func Read(t testing.TB, paths ...string) []byte {
	t.Helper()
	var all bytes.Buffer
	if err := dataset.Concat(&all, paths...); err != nil {
		t.Fatal(err)
	}
	return all.Bytes()
}
