package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/format"
)

// faultSite returns the path of an index that is alone in its folder, and its bytes.
func faultSite(t *testing.T, dir string) (path string, old []byte) {
	t.Helper()
	path = filepath.Join(dir, "out.sx")
	runIn(t, strings.NewReader(buildClean), "sxbuild", "-o", path).ok(t)
	return path, readFile(t, path)
}

// faultLostNothing checks that the index is as it was, and still alone.
func faultLostNothing(t *testing.T, path string, old []byte) {
	t.Helper()
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 || !bytes.Equal(readFile(t, path), old) {
		t.Fatalf("the older index changed, or the folder has more: %v", left)
	}
}

func TestFaultInALaterInputKeepsTheOlderIndex(t *testing.T) {
	path, old := faultSite(t, t.TempDir())
	dir := t.TempDir()
	damaged := slices.Clone(old)
	damaged[70] ^= 1
	good := writeFile(t, dir, "good.fa", buildClean)
	run(t, "sxbuild", "-o", path, good, writeFile(t, dir, "bad.fq", "@r\nACGT\n+\nII")).fails(t, 1, "bad.fq")
	run(t, "sxbuild", "-o", path, good, writeFile(t, dir, "bad.sx", damaged)).fails(t, 1, "bad.sx", "damaged")
	run(t, "sxbuild", "-o", path, writeFile(t, dir, "none.fa", ">a\n")).fails(t, 1, "no sequence in any input")
	faultLostNothing(t, path, old)
}

func TestFaultForgottenOutputNameCostsNoGenome(t *testing.T) {
	other := writeFile(t, t.TempDir(), "b.fa", buildClean)
	for name, flag := range map[string]string{"a.fa": "-o", "a.sx": "-o", "a.tsv": "--growth", "a.svg": "--growth"} {
		for _, content := range []string{buildClean, "\x1f\x8b\x08\x00", "fwd\tGATTACAGGCTT\n"} {
			path := writeFile(t, t.TempDir(), name, content)
			args := []string{flag, path, other}
			if flag != "-o" {
				args = append(args, "-o", path+".sx")
			}
			run(t, "sxbuild", args...).fails(t, 1, path, "it exists and is not")
			faultLostNothing(t, path, []byte(content))
		}
	}
}

func TestFaultEarlierOutputsAreReplaced(t *testing.T) {
	dir := t.TempDir()
	in := writeFile(t, dir, "GATTACAGATTACA.fa", buildClean)
	index := readFile(t, buildIndex(t, in))
	for i, old := range [][]byte{nil, index, index[:3], slices.Concat(make([]byte, 64), index[64:])} {
		path := writeFile(t, dir, "x.sx", old)
		run(t, "sxbuild", "-o", path, in, "--growth", filepath.Join(dir, []string{"g.tsv", "g.svg"}[i%2])).ok(t)
		if !bytes.Equal(readFile(t, path), index) {
			t.Errorf("file %d was not replaced", i)
		}
	}
}

func TestFaultsAtOpenHaveFourMessages(t *testing.T) {
	_, index := faultSite(t, t.TempDir())
	later := slices.Clone(index)
	later[8] = format.Version + 1
	later[56] ^= 1 // a later version has a header checksum of its own
	for words, content := range map[string][]byte{
		"is empty": nil, "cut short": index[:len(index)/2], "not an sx index": []byte(buildClean), "later version": later,
	} {
		path := writeFile(t, t.TempDir(), "x.sx", content)
		run(t, "sxquery", "find", path, "-p", "ACGT").fails(t, 1, path, words)
	}
}

// Package store changes every byte; here a byte of each section goes through the commands.
func TestFaultInAnySectionIsNamed(t *testing.T) {
	_, index := faultSite(t, t.TempDir())
	r, err := format.NewReader(bytes.NewReader(index), int64(len(index)))
	if err != nil {
		t.Fatal(err)
	}
	places := map[string]int64{"header": 3, "section table": int64(len(index)) - 1}
	for _, s := range r.Sections() {
		if s.Size > 0 {
			places[s.String()] = s.Offset + min(1, s.Size-1)
		}
	}
	dir := t.TempDir()
	for place, at := range places {
		damaged := slices.Clone(index)
		damaged[at] ^= 0xff
		path := writeFile(t, dir, "x.sx", damaged)
		run(t, "sxquery", "check", path).fails(t, 1, path, place)
		if testing.Short() {
			continue
		}
		for _, args := range [][]string{{"mems", "-l2", "-pACGGAT", "--format=paf"}, {"find", "-pGATC"}, {"extract", "b"}, {"info", "--records"}} {
			if r := run(t, "sxquery", slices.Insert(args, 1, path)...); r.code != 0 {
				r.fails(t, 1, path)
			}
		}
	}
}

// faultQueries returns an index, queries that it answers, and the answer.
func faultQueries(t *testing.T) (index string, queries []byte, answer string) {
	t.Helper()
	fasta := buildGenome(t, 10_000, 100, 1)
	index = buildIndex(t, writeFile(t, t.TempDir(), "g.fa", fasta))
	queries = bytes.Repeat(fasta, 10) // more than a pipe holds
	answer = runIn(t, bytes.NewReader(queries), "sxquery", "mems", index).ok(t)
	if !strings.HasPrefix(answer, fmt.Sprintln("chr1\t0\t100\t+\tchr1\t0\t100\tg")) {
		t.Fatalf("the answer starts with %.60q", answer)
	}
	return index, queries, answer
}
