package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

const minMEM = "19"

// A tool is sx or a peer. What it cannot do is nil.
type tool struct {
	name, path string
	version    string
	checksum   string // of the program at path

	build        func(s set, dir string, threads int) []command
	addPositions func(dir string, threads int) command // counts towards the size, but not the build time
	indexFiles   []string
	mems         func(s set, dir string, q queries, threads int) search
	find         func(dir string, q queries) search

	joinsRecords bool // it indexes one string, so a match may run past the end of a record
	needsJoined  bool // it wants that string as the file "text" in its folder
	maxInput     int  // the largest FASTA file that it is given; 0 for maxPeerInput
}

// A search is a command, and how to read its answers.
type search struct {
	command
	output string // where the answers go, if not to stdout
	parse  parser
}

// newTool finds a program and takes its version from what it prints. A program
// that has none is known by its checksum.
func newTool(name, program string, versionArgs ...string) (*tool, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, fmt.Errorf("%s is not on PATH", program)
	}
	sum := sha256.New()
	if err := copyFile(sum, path); err != nil {
		return nil, err
	}
	t := &tool{name: name, path: path, checksum: fmt.Sprintf("%x", sum.Sum(nil))}
	t.version = "binary with SHA-256 " + t.checksum[:12]
	if versionArgs != nil {
		text, _ := exec.Command(path, versionArgs...).CombinedOutput() // bwa's usage text comes with a failure
		if m := regexp.MustCompile(`(?m)^(?:Version: |sxbuild |seqkit |\d)\S+`).Find(text); m != nil {
			t.version = regexp.MustCompile(`\S+$`).FindString(string(m))
		}
	}
	return t, nil
}

// clear leaves dir empty and ready for the tool's build.
func (t *tool) clear(s set, dir string) error {
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil || !t.needsJoined {
		return err
	}
	text, err := s.joined()
	if err != nil {
		return err
	}
	return os.Link(text, filepath.Join(dir, "text"))
}

func (t *tool) indexPaths(dir string) (paths []string) {
	for _, name := range t.indexFiles {
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths
}

func sxIndex(dir string) string { return filepath.Join(dir, "index.sx") }

func newSX(bin string) (*tool, error) {
	t, err := newTool("sx", filepath.Join(bin, "sxbuild"), "--version")
	if err != nil {
		return nil, fmt.Errorf("no sxbuild in %s", bin)
	}
	sxquery := filepath.Join(bin, "sxquery")
	t.indexFiles = []string{sxIndex("")}
	t.build = func(s set, dir string, threads int) []command {
		return []command{newCommand(t.path, "-q", "-t", strconv.Itoa(threads), "-o", sxIndex(dir), s.fasta)}
	}
	t.mems = func(_ set, dir string, q queries, threads int) search {
		return search{parse: parseSX, command: newCommand(sxquery, "mems", "-l", minMEM, "-t", strconv.Itoa(threads), sxIndex(dir), q.path)}
	}
	t.find = func(dir string, q queries) search {
		return search{parse: parseSX, command: newCommand(sxquery, "find", "--forward", "-t", "1", sxIndex(dir), q.path)}
	}
	return t, nil
}

// findPeer returns nil for "none".
func findPeer(name string) (*tool, error) {
	switch name {
	case "ropebwt3":
		return newRopebwt3()
	case "bwa":
		return newBWA()
	case "mummer":
		return newMUMmer()
	case "suffixient-array":
		return newSuffixientArray()
	case "seqkit":
		return newTool(name, name, "version")
	}
	return nil, nil
}

func newRopebwt3() (*tool, error) {
	t, err := newTool("ropebwt3", "ropebwt3", "version")
	if err != nil {
		return nil, err
	}
	fmd := func(dir string) string { return filepath.Join(dir, "index.fmd") }
	t.indexFiles = []string{"index.fmd", "index.fmd.ssa"}
	t.build = func(s set, dir string, threads int) []command {
		return []command{newCommand(t.path, "build", "-t", strconv.Itoa(threads), "-d", "-o", fmd(dir), s.fasta)}
	}
	t.addPositions = func(dir string, threads int) command {
		return newCommand(t.path, "ssa", "-t", strconv.Itoa(threads), "-s", "8", "-o", fmd(dir)+".ssa", fmd(dir))
	}
	t.mems = func(_ set, dir string, q queries, threads int) search {
		return search{parse: parseRopebwt3, command: newCommand(t.path, "mem", "-l", minMEM, "-t", strconv.Itoa(threads), fmd(dir), q.path)}
	}
	return t, nil
}

func newBWA() (*tool, error) {
	t, err := newTool("bwa", "bwa", []string{}...)
	if err != nil {
		return nil, err
	}
	t.joinsRecords = true
	t.indexFiles = []string{"index.amb", "index.ann", "index.bwt", "index.pac", "index.sa"}
	t.build = func(s set, dir string, _ int) []command {
		return []command{newCommand(t.path, "index", "-p", filepath.Join(dir, "index"), s.fasta)}
	}
	// With -w 1 it looks up at most one place a match; by default up to 20, which takes longer.
	t.mems = func(_ set, dir string, q queries, _ int) search {
		return search{parse: parseBWA, command: newCommand(t.path, "fastmap", "-l", minMEM, "-w", "1", filepath.Join(dir, "index"), q.path)}
	}
	return t, nil
}

// newMUMmer has no index: each search builds a suffix tree. It lists every
// occurrence, which on a human chromosome or many haplotypes is other work than ours.
func newMUMmer() (*tool, error) {
	t, err := newTool("mummer", "mummer")
	if err != nil {
		return nil, err
	}
	t.maxInput = 35_000_000
	t.mems = func(s set, _ string, q queries, _ int) search {
		return search{parse: parseMUMmer, command: newCommand(t.path, "-maxmatch", "-n", "-b", "-c", "-F", "-l", minMEM, s.fasta, q.path)}
	}
	return t, nil
}

// newSuffixientArray is the published index, in its fastest form for DNA: opt-sA with RLZ.
func newSuffixientArray() (*tool, error) {
	t, err := newTool("suffixient-array", "build_store_sA_index")
	if err != nil {
		return nil, err
	}
	sample, err := newTool(t.name, "one-pass-build-index")
	if err != nil {
		return nil, err
	}
	// Its locate is taken from beside its builder: the one on PATH is likely to look for files.
	builder, err := filepath.EvalSymlinks(t.path)
	if err != nil {
		return nil, err
	}
	locate, err := exec.LookPath(filepath.Join(filepath.Dir(builder), "locate"))
	if err != nil {
		return nil, fmt.Errorf("there is no locate beside %s", builder)
	}
	t.needsJoined = true
	t.indexFiles = []string{"text.opt_sA", "text.rlz"}
	t.build = func(_ set, dir string, _ int) []command {
		text := filepath.Join(dir, "text")
		return []command{
			{dir: dir, stdin: text, args: []string{sample.path, "-t", "opt-sA", "-o", text}},
			{dir: dir, args: []string{t.path, "-i", text, "-t", "opt-sA", "-o", "rlz", "-l", "30"}},
		}
	}
	t.find = func(dir string, q queries) search {
		return search{parse: parseLocate, output: q.path + ".occs",
			command: newCommand(locate, "-i", filepath.Join(dir, "text"), "-t", "elias-fano-opt", "-o", "rlz", "-p", q.path)}
	}
	return t, nil
}
