// Package dataset finds the real genomes that tests and benchmarks use. They
// come in Debian packages, and none is kept in this repository.
package dataset

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"

	"github.com/ulikunitz/xz"
)

// A Source is some of the files of a Debian package.
type Source struct {
	Package string
	Pattern string // matched against the last elements of each path
}

func sources(name string) []Source {
	switch name {
	case "lambda":
		return []Source{{"bowtie2-examples", "lambda_virus.fa.gz"}}
	case "ecoli":
		return []Source{{"ragout-examples", "MG1655-K12.fasta.gz"}}
	case "staph5":
		return []Source{{"ragout-examples", "S.Aureus/references/*.fasta.gz"}}
	case "staph":
		return append(sources("staph5"),
			Source{"sibelia-examples", "NCTC8325.fasta.gz"},
			Source{"sibelia-examples", "RN4220.fasta.gz"},
			Source{"sibelia-examples", "Staphylococcus.fasta.gz"})
	case "kleb":
		return []Source{{"kleborate-examples", "*.fna.xz"}}
	case "chrX":
		return []Source{{"smalt-examples", "hs37chrXtrunc.fa.gz"}}
	case "reads_1", "longreads":
		return []Source{{"bowtie2-examples", "reads/" + name + ".fq.gz"}}
	case "DH1", "usa300_contigs":
		return []Source{{"ragout-examples", name + ".fasta.gz"}}
	}
	return nil
}

// Known reports whether name is one of the sets that [Files] lists.
func Known(name string) bool { return sources(name) != nil }

// Files returns the files of a set. The genomes are lambda, ecoli, staph5,
// staph, kleb and chrX; the queries are reads_1 and longreads (of lambda), DH1
// (an E. coli) and usa300_contigs (an S. aureus).
func Files(name string) ([]string, error) {
	if !Known(name) {
		return nil, fmt.Errorf("no data set is called %q", name)
	}
	var all []string
	for _, s := range sources(name) {
		paths, err := s.Files()
		if err != nil {
			return nil, err
		}
		all = append(all, paths...)
	}
	return all, nil
}

// Files returns the regular files that match, sorted. To find none is an error.
func (s Source) Files() ([]string, error) {
	listing, err := exec.Command("dpkg", "-L", s.Package).Output()
	if err != nil {
		return nil, fmt.Errorf("the Debian package %s is not installed", s.Package)
	}
	depth := strings.Count(s.Pattern, "/") + 1
	var paths []string
	for file := range strings.SplitSeq(string(listing), "\n") {
		elements := strings.Split(file, "/")
		match, err := path.Match(s.Pattern, path.Join(elements[max(0, len(elements)-depth):]...))
		if err != nil {
			return nil, fmt.Errorf("pattern %q: %w", s.Pattern, err)
		}
		if !match {
			continue
		}
		if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() {
			paths = append(paths, file)
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the Debian package %s has installed no file %s", s.Package, s.Pattern)
	}
	slices.Sort(paths)
	return paths, nil
}

// Concat writes the files to w, decompressing those named .gz or .xz. It is
// independent of sx's own reader, so that tests can hold one against the other.
func Concat(w io.Writer, paths ...string) error {
	for _, p := range paths {
		if err := copyPlain(w, p); err != nil {
			return fmt.Errorf("%s: %w", p, err)
		}
	}
	return nil
}

func copyPlain(w io.Writer, name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	var r io.Reader = bufio.NewReader(f)
	switch path.Ext(name) {
	case ".gz":
		r, err = gzip.NewReader(r)
	case ".xz":
		r, err = xz.NewReader(r)
	}
	if err != nil {
		return err
	}
	_, err = io.Copy(w, r)
	return err
}
