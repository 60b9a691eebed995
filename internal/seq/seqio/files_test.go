package seqio

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

const gffAlone = "##gff-version 3\na\t.\tgene\t1\t4\t.\t+\t.\tID=x\n"

// packages are collections of files as their makers lay them out, in the order of
// their names, with the files that hold DNA and protein.
var packages = []struct {
	files        []string
	dna, protein string
}{
	{[]string{
		".DS_Store", clean, ".git/x.fa", clean, "README", ">quote\nAnd\n", "a.fa", clean, "a.fa.fai", "a\t6\t3\t6\t7\n", "a/b.fasta", clean,
		"a.md5", "0123", "contigs", clean, "meta.csv", "fwd,GATTACAGGCTT\n", "notes.txt", "A CAT\n", "x.tbl", ">Feature\nA\n",
	}, "a/b.fasta a.fa contigs", "a/b.fasta a.fa contigs"},
	{[]string{
		"data/GCF_000005845.2/cds_from_genomic.fna", clean, "data/GCF_000005845.2/genomic.gff", gffAlone,
		"data/GCF_000005845.2/GCF_000005845.2_ASM584v2_genomic.fna", clean, "data/GCF_000005845.2/genomic.gbff", genBankFile,
		"data/GCF_000005845.2/protein.faa", clean, "data/GCF_000005845.2/rna.fna", clean, "data/catalog.json", "{}",
		"data/GCF_000006945.2/genomic.gbff", genBankFile,
	}, "data/GCF_000005845.2/GCF_000005845.2_ASM584v2_genomic.fna data/GCF_000006945.2/genomic.gbff", "data/GCF_000005845.2/protein.faa"},
	{[]string{
		"G_cds_from_genomic.fna", clean, "G_genomic.fna", clean, "G_genomic.gbff", genBankFile, "G_protein.faa", clean, "G_translated_cds.faa", clean,
		"x.faa", clean, "x.ffn", clean, "x.fna", clean, "x.fq", "@r\nA\n+\nI\n", "x.gff", gffAlone + clean, "y.gff", gffAlone + clean, "z.gff", gffAlone,
	}, "G_genomic.fna x.fna x.fq y.gff", "G_protein.faa x.faa"},
}

func members(t *testing.T, archive string, o Options) (paths []string) {
	t.Helper()
	files := NewFiles(strings.NewReader(archive))
	defer files.Close()
	for {
		r, err := files.Next(o)
		if errors.Is(err, io.EOF) {
			return paths
		}
		must(t, err)
		paths = append(paths, r.Path)
		must(t, r.Close())
	}
}

func writeAll(t *testing.T, files []string) string {
	dir := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(dir, file[0])
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(file[1]), 0o600))
	}
	return dir
}

func TestEachGenomeOfAPackageComesOnce(t *testing.T) {
	for _, p := range packages {
		dir := writeAll(t, p.files)
		for a, want := range map[seq.Alphabet]string{seq.DNA: p.dna, seq.Protein: p.protein} {
			var warnings []string
			o := Options{Alphabet: a, Warn: func(w string) { warnings = append(warnings, w) }}
			inFolder, err := Expand(dir, o)
			must(t, err)
			inTar := members(t, testenv.Tar(t, p.files...), o)
			if got := filepath.ToSlash(strings.ReplaceAll(strings.Join(inFolder, " "), dir+string(filepath.Separator), "")); got != want {
				t.Errorf("folder: got %s, want %s", got, want)
			}
			if got := strings.Join(members(t, testenv.Zip(t, p.files...), o), " "); got != want {
				t.Errorf("zip: got %s, want %s", got, want)
			}
			if !slices.Equal(slices.Sorted(slices.Values(inTar)), slices.Sorted(strings.FieldsSeq(want))) {
				t.Errorf("tar: got %s, want %s", inTar, want)
			}
			if len(warnings) != 3 || !strings.Contains(warnings[0], ": passed over ") {
				t.Errorf("want a line for each of the three: %q", warnings)
			}
		}
	}
}

func TestFoldersWithLinks(t *testing.T) {
	dir, other := writeAll(t, []string{"a/x.fa", clean}), writeAll(t, []string{"y.fa", clean})
	for link, target := range map[string]string{"a/up": dir, "b": other, "c.fa": filepath.Join(other, "y.fa"), "gone": "nowhere"} {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	got, err := Expand(dir, Options{})
	if want := []string{filepath.Join(dir, "a", "x.fa"), filepath.Join(dir, "b", "y.fa"), filepath.Join(dir, "c.fa")}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestArchivesGiveTheirRecordsInTurn(t *testing.T) {
	const a, b, want = ">a\nAC", "GG\n", "a=AC b=GG"
	zipped := testenv.Zip(t, "d/b.fa", b, "a.fa", a)
	for name, data := range map[string]string{
		"zip": zipped, "zip in gzip": testenv.Compress(t, "gzip", zipped),
		"tar.xz":       testenv.Compress(t, "xz", testenv.Tar(t, "./a.fa.gz", testenv.Compress(t, "gzip", a), "../b.fa", b)),
		"joined tars":  testenv.Tar(t, "a.fa", a) + strings.Repeat("\x00", 1024) + testenv.Tar(t, "b.fa", b),
		"three levels": testenv.Tar(t, "x.tar", testenv.Tar(t, "y.zip", zipped)),
	} {
		if got := readAnyhow(t, data, Options{}); got.err != nil || got.brief() != want || got.warnings != nil {
			t.Errorf("%s: %s", name, got.all())
		}
	}
}

func TestFaultsOfArchives(t *testing.T) {
	deep := clean
	for range maxNesting + 1 {
		deep = testenv.Zip(t, "x.zip", deep)
	}
	for data, message := range map[string]string{
		deep: "dir/in.fa: x.zip: x.zip: x.zip: archives lie inside each other more than the limit of 3 deep",
		testenv.Tar(t, "a.fa", clean, "d/b.fa", ">b\nAL\n"):                        `dir/in.fa: d/b.fa: line 2: record "b"`,
		testenv.Tar(t, "a.fa", clean, "b.fa", clean)[:1024]:                        "dir/in.fa: after a.fa: the tar archive is incomplete",
		testenv.Zip(t, "a\n.fa.gz", testenv.Compress(t, "gzip", clean)[:20]):       `dir/in.fa: "a\n.fa.gz": the gzip data is incomplete`,
		testenv.Zip(t, "README", "x", "qc.zip", testenv.Zip(t, "x.gff", gffAlone)): "dir/in.fa: the archive has no sequence file",
		testenv.Zip(t): "the archive has no sequence file",
		testenv.Zip(t, "README", "x", "x.gff", gffAlone): "no sequence file; passed over 2 files",
		testenv.Zip(t, "[Content_Types].xml", "<x/>"):    "save it as CSV",
	} {
		got := read(t, strings.NewReader(data), Options{}, 100)
		if got.err == nil || !strings.Contains(got.err.Error(), message) {
			t.Errorf("got %v, want %s", got.err, message)
		}
	}
}

// A plain tar has no checksum of its content, so it is tried in gzip.
func TestNoCutOrChangeOfAnArchiveLosesRecords(t *testing.T) {
	const want = "a=ACGTAC b=GGATCC c=TT"
	files := []string{"a.fa", clean, "c.fa", ">c\nTT\n"}
	tarred := testenv.Tar(t, files...)
	for i, data := range []string{tarred, testenv.Compress(t, "gzip", tarred), testenv.Zip(t, files...)} {
		for n := 1; n < len(data); n += stride() * (1 + len(data)/1000) {
			if got := read(t, strings.NewReader(data[:n]), Options{}, 100); got.err == nil && got.brief() != want && n > 1 {
				t.Errorf("archive %d cut to %d: %s", i, n, got.all())
			}
			changed := []byte(data)
			changed[n] ^= 0x11
			if got := read(t, strings.NewReader(string(changed)), Options{}, 100); i > 0 && got.err == nil && len(got.records) != 3 {
				t.Errorf("archive %d changed at %d: %s", i, n, got.all())
			}
		}
	}
}

func TestListsFromSpreadsheets(t *testing.T) {
	t.Chdir(writeAll(t, []string{"A/x.fa", clean, "y.fa", clean, "c,d.fa", clean}))
	named, unnamed := []ListEntry{{"A/x.fa", "A"}, {"y.fa", "B 2"}}, []ListEntry{{"A/x.fa", ""}, {"y.fa", ""}}
	for list, want := range map[string][]ListEntry{
		"A\tA/x.fa\nB 2\ty.fa\n":                                        named,
		"A/x.fa,A\n\"y.fa\",\"B\n2\"\n":                                 named,
		"Our strains;;\n;;\nJahr;Stamm;Datei\n1;A;A/x.fa\n2;B 2;y.fa\n": named,
		"species name,strain name,path\nE,A,A/x.fa\nE,B 2,y.fa\n,,\n":   named,
		"sample\tassembly\treads\nA\tA/x.fa\ty.fa\nB 2\ty.fa\tA/x.fa\n": named,
		"A/x.fa\tA\t2019\ny.fa\tB 2\t2019\n":                            named,
		"path\nA/x.fa\ny.fa\n":                                          unnamed,
		"file,species\nA/x.fa,E. coli\ny.fa,E. coli\n":                  unnamed,
		"c,d.fa\ny.fa\n":           {{"c,d.fa", ""}, {"y.fa", ""}},
		"gone/z\tZ\ny.fa\tB\n":     {{"gone/z", "Z"}, {"y.fa", "B"}},
		"strain,path\nZ,gone.fa\n": {{"gone.fa", "Z"}},
	} {
		if got, err := ReadList(strings.NewReader(list), "list"); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v", list, got, err)
		}
	}
	for list, message := range map[string]string{
		"A,A/x.fa,y.fa\n":              `columns 2 ("A/x.fa") and 3 ("y.fa") each have paths`,
		"E,A,A/x.fa\nE,B,y.fa\n":       `columns 1 ("E") and 2 ("A") could each name`,
		"name,path\nA,A/x.fa\nB,\n":    `line 3: there is no path for the genome "B"`,
		"y.fa,A\ny.fa,\"B\nA/x.fa,C\n": "line 2: a quotation mark",
	} {
		if _, err := ReadList(strings.NewReader(list), "list"); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%q: got %v, want %s", list, err, message)
		}
	}
}
