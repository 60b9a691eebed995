package main

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/sxindex/sx/internal/testkit/dataset"
	"github.com/sxindex/sx/internal/testkit/sim"
)

// A set is a collection of genomes, and its folder in the work folder.
type set struct {
	dir   string
	fasta string // all of it, uncompressed, so that every tool reads the same file
	size  int    // of that file
}

// queries is a FASTA file with each sequence on one line, named r0, r1 and so on.
type queries struct {
	path         string
	count, bases int
}

// cached makes a file unless it is there. A file that is there is whole.
func cached(path string, write func(io.Writer) error) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	log.Printf("making %s", path)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	if err := errors.Join(write(w), w.Flush(), f.Close()); err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return os.Rename(f.Name(), path)
}

// haplotypes returns N for the set hapN, and 0 for any other.
func haplotypes(name string) int {
	digits, ok := strings.CutPrefix(name, "hap")
	if n, err := strconv.Atoi(digits); ok && err == nil && n > 0 {
		return n
	}
	return 0
}

// cacheName names what is made from a user's file, so that a changed file is not mistaken for the old one.
func cacheName(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(fmt.Append(nil, path, info.Size(), info.ModTime().UnixNano()))
	return fmt.Sprintf("%s-%x", filepath.Base(path), sum[:4]), nil
}

// source says how to write a set, and what its folder is called.
func source(name string) (folder string, write func(io.Writer) error, err error) {
	switch {
	case dataset.Known(name):
		return name, func(w io.Writer) error {
			paths, err := dataset.Files(name)
			if err != nil {
				return unavailable{err}
			}
			return dataset.Concat(w, paths...)
		}, nil
	case haplotypes(name) > 0:
		return name, func(w io.Writer) error {
			founder, err := sim.HumanFounder()
			if err != nil {
				return unavailable{err}
			}
			return sim.NewPopulation(founder, sim.HumanTheta, 1).WriteFASTA(w, haplotypes(name))
		}, nil
	case name == "million":
		return name, func(w io.Writer) error { return sim.WriteGenome(w, 40*1_000_000, 40, 1) }, nil
	}
	if folder, err = cacheName(name); err != nil {
		return "", nil, fmt.Errorf("%s is neither a known set nor a file", name)
	}
	return folder, func(w io.Writer) error { return dataset.Concat(w, name) }, nil
}

func (h *harness) set(name string) (set, error) {
	folder, write, err := source(name)
	if err != nil {
		return set{}, err
	}
	s := set{dir: filepath.Join(h.Work, "sets", folder)}
	s.fasta = filepath.Join(s.dir, "genomes.fa")
	if err := cached(s.fasta, write); err != nil {
		return set{}, err
	}
	s.size, err = totalSize(s.fasta)
	return s, err
}

// joined returns a file of the set's bases as one string, for a tool that knows no records.
func (s set) joined() (string, error) {
	path := filepath.Join(s.dir, "joined.txt")
	return path, cached(path, func(w io.Writer) error {
		fasta, err := os.ReadFile(s.fasta)
		if err == nil {
			_, err = w.Write(sim.Bases(fasta))
		}
		return err
	})
}

func (s set) draw(name string, r sim.Reads) (queries, error) {
	q := queries{filepath.Join(s.dir, fmt.Sprintf("%s-%d.fa", name, r.Count)), r.Count, r.Count * r.Length}
	return q, cached(q.path, func(w io.Writer) error {
		fasta, err := os.ReadFile(s.fasta)
		if err != nil {
			return err
		}
		if err := r.WriteFASTA(w, fasta); err != nil {
			return unavailable{err}
		}
		return nil
	})
}

const probeLength = 31

// probes are exact patterns that any index of the set must find.
func (s set) probes() (queries, error) {
	return s.draw("probes", sim.Reads{Count: 1000, Length: probeLength, Seed: 1})
}

func (h *harness) queries(s set, name string) (q queries, err error) {
	r := sim.Reads{Seed: 1}
	switch name {
	case "short":
		r.Length, r.ErrorRate, r.BothStrands = 150, 0.01, true
	case "long":
		r.Length, r.ErrorRate, r.BothStrands = 15_000, 0.001, true
	case "foreign":
		if s, err = h.set("ecoli"); err != nil {
			return q, err
		}
		return h.queries(s, "short")
	case "100":
		r.Length = 100
	case "1000":
		r.Length = 1000
	default:
		return h.usersReads(name)
	}
	r.Count = max(1, h.QueryBases/r.Length)
	return s.draw(name, r)
}

// usersReads rewrites reads in the one form that all tools take. It cuts them at
// each N, which the tools treat differently by design.
func (h *harness) usersReads(path string) (q queries, err error) {
	name, err := cacheName(path)
	if err != nil {
		return q, err
	}
	q.path = filepath.Join(h.Work, "reads", name+".fa")
	if err := cached(q.path, func(w io.Writer) error { return writeSegments(w, path) }); err != nil {
		return q, err
	}
	q.count, q.bases, err = count(q.path)
	return q, err
}

// index returns the folder of a tool's index of a set. It is built once for each binary of the tool.
func (h *harness) index(t *tool, s set) (string, error) {
	dir := filepath.Join(s.dir, t.name)
	stamp := filepath.Join(dir, "built-by")
	if t.build == nil {
		return dir, nil
	}
	if old, err := os.ReadFile(stamp); err == nil && string(old) == t.checksum {
		return dir, nil
	}
	log.Printf("making %s", dir)
	if err := t.clear(s, dir); err != nil {
		return "", err
	}
	steps := t.build(s, dir, h.Threads)
	if t.addPositions != nil {
		steps = append(steps, t.addPositions(dir, h.Threads))
	}
	if _, err := h.execute(steps...); err != nil {
		return "", err
	}
	return dir, os.WriteFile(stamp, []byte(t.checksum), 0o666)
}

func totalSize(paths ...string) (int, error) {
	total := 0
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return 0, err
		}
		total += int(info.Size())
	}
	return total, nil
}
