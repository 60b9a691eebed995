package e2e

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

const (
	inputClean = ">a\nACGTAC\n>b\nGGATCC\n"
	// inputFound is what find prints for the clean file, searched in its own index.
	inputFound = "a\t0\t6\t+\ta\t0\t6\tg\nb\t0\t6\t+\tb\t0\t6\tg\n"
	// inputBzipped is what bzip2 makes of the clean file. Go has no encoder.
	inputBzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x70\x84\xe6\xde\x00\x00\x02\x4f\x00\x00\x10\x00\x01\x28\x80\x04\x00\x30\x00\x20\x00\x21\xa1\x91\xea\x10\xc0\x86\xb8\x68\xb3\x49\x6e\x4c\x62\xf1\x77\x24\x53\x85\x09\x07\x08\x4e\x6d\xe0"
)

// inputMembers compresses each piece of text by itself.
func inputMembers(t testing.TB, format, text string, size int) string {
	var out strings.Builder
	for piece := range slices.Chunk([]byte(text), size) {
		out.WriteString(testenv.Compress(t, format, string(piece)))
	}
	return out.String()
}

func inputUTF16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, u := range utf16.Encode([]rune("\ufeff" + text)) {
		out = order.AppendUint16(out, u)
	}
	return string(out)
}

func inputCheck(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func inputExpect(t testing.TB, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %.2000q\nwant %.2000q", what, got, want)
	}
}

// inputWarned checks that a command succeeded with one warning that holds
// words, or with none if words is empty.
func inputWarned(t testing.TB, r result, words string) {
	t.Helper()
	r.ok(t)
	if strings.Count(r.stderr, "warning: ") != min(1, len(words)) || !strings.Contains(r.stderr, words) {
		t.Errorf("%s: stderr %q, want warning %q", r.line, r.stderr, words)
	}
}

// inputRecords lists an index as rows of record, length and genome.
func inputRecords(t testing.TB, index string) string {
	t.Helper()
	return run(t, "sxquery", "info", index, "--records").ok(t)
}

func TestInputFormsEqualTheCleanFile(t *testing.T) {
	cleanIndex := buildIndex(t, writeFile(t, t.TempDir(), "g.fa", inputClean))
	for name, c := range map[string]struct {
		text    string
		extract string // if it is not the clean file; otherwise the index has the same bytes
		warning string
	}{
		"clean":            {text: inputClean},
		"CRLF":             {text: strings.ReplaceAll(inputClean, "\n", "\r\n")},
		"CR":               {text: strings.ReplaceAll(inputClean, "\n", "\r")},
		"byte-order mark":  {text: "\ufeff" + inputClean},
		"UTF-16LE":         {text: inputUTF16(binary.LittleEndian, strings.ReplaceAll(inputClean, "\n", "\r\n"))},
		"UTF-16BE":         {text: inputUTF16(binary.BigEndian, inputClean)},
		"blanks":           {text: "\n>a \nAC\n\nGTA \nC\n \n>b\n\nGGATCC\t\n\n"},
		"no final end":     {text: strings.TrimSpace(inputClean)},
		"lower case and U": {text: ">a\nacgUAC\n>b\nGGAucc\n", extract: ">a\nacgUAC\n>b\nGGAucc\n"},
		"comments":         {text: "# made today\n>a\n;first\nACG\n#\nTAC\n>b\nGGATCC\n; end"},
		"odd header":       {text: "> a\tsouche é\nACGTAC\n>b\nGGATCC\n", extract: "> a\tsouche é\nACGTAC\n>b\nGGATCC\n"},
		"GenBank lines":    {text: ">a\n        1 acg tac\n>b\n  1 gg at\n  5 cc\n", extract: strings.ToLower(inputClean)},
		"FASTQ":            {text: "@a\nACGTAC\n+a\n@IIIII\n@b\nGGATCC\n+\n>IIIII\n"},
		"wrapped FASTQ":    {text: "@a\nACG\nTAC\n+\n>II\n@II\n@b\nGGAT\nCC\n+\n+III\n@I"},
		"wrapped quality":  {text: "@a\nACGTAC\n+\nIII\n@II\n@b\nGGATCC\n+\n@III\n@I\n"},
		"GenBank":          {text: "LOCUS       a   6 bp    DNA\r\nORIGIN\r\n        1 acgtac\r\n//\r\nLOCUS       b   6 bp    DNA\nORIGIN\n        1 ggatcc\n//\n"},
		"EMBL":             {text: "ID   a; 6 BP.\nSQ   Sequence\n     acgtac    6\n//\nID   b; 6 BP.\nSQ   Sequence\n     ggatcc    6\n//\n"},
		"GFF3":             {text: "##gff-version 3\na\t.\tgene\t1\t4\t.\t+\t.\tID=x\n##FASTA\n" + inputClean},
		"SAM":              {text: "@HD\tVN:1.6\na\t16\t*\t0\t0\t*\t*\t0\t0\tGTACGT\t*\nb\t4\t*\t0\t0\t*\t*\t0\t0\tGGATCC\tIIIIII\n"},
		"table":            {text: "Name;Sequence;Tm\na;5'-ACGTAC-3';58,1\nb;GGA TCC;60\n"},
		"padded bzip2":     {text: inputBzipped + strings.Repeat("\x00", 512)},
		"gzip":             {text: testenv.Compress(t, "gzip", inputClean)},
		"gzip members":     {text: inputMembers(t, "gzip", inputClean, 3)},
		"BGZF":             {text: inputMembers(t, "bgzf", inputClean, 3) + testenv.Compress(t, "bgzf", "")},
		"zstd":             {text: testenv.Compress(t, "zstd", inputClean)},
		"xz":               {text: testenv.Compress(t, "xz", inputClean)},
		"bzip2":            {text: inputBzipped},
		"joined by cat":    {text: ">a\nACGTAC>b\nGGATCC\n", warning: "line 2: a '>' in the middle of a line"},
		"after gzip":       {text: testenv.Compress(t, "gzip", inputClean) + "\x00junk", warning: "stray bytes"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			// The name is no guide to the content.
			file, index := writeFile(t, dir, "g.fq.gz", c.text), filepath.Join(dir, "g.sx")
			inputWarned(t, run(t, "sxbuild", "-o", index, file), c.warning)
			if c.extract != "" {
				inputExpect(t, "extract", run(t, "sxquery", "extract", index).ok(t), c.extract)
				inputExpect(t, "as a reference", runIn(t, strings.NewReader(inputClean), "sxquery", "find", index, "--forward").ok(t), inputFound)
			} else if !bytes.Equal(readFile(t, index), readFile(t, cleanIndex)) {
				t.Error("the index differs from that of the clean file")
			}
			found := run(t, "sxquery", "find", cleanIndex, "--forward", file)
			inputWarned(t, found, c.warning)
			inputExpect(t, "as queries", found.stdout, inputFound)
			if testing.Short() {
				return
			}

			inputExpect(t, "as queries on stdin", runIn(t, strings.NewReader(c.text), "sxquery", "find", cleanIndex, "--forward").ok(t), inputFound)
			runIn(t, strings.NewReader(c.text), "sxbuild", "-o", index).ok(t)
			inputExpect(t, "as a reference on stdin", inputRecords(t, index), "a\t6\tstdin\nb\t6\tstdin\n")
		})
	}
}

// A shell's <(...) is a pipe with a name in /dev/fd, which can be read only once.
func TestInputFromProcessSubstitution(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no /dev/fd")
	}
	piped := func(name string, args ...string) string {
		r, w, err := os.Pipe()
		inputCheck(t, err)
		_, err = w.WriteString(testenv.Compress(t, "gzip", inputClean))
		inputCheck(t, err)
		inputCheck(t, w.Close())
		cmd := command(t, name, append(args, "/dev/fd/3")...)
		cmd.ExtraFiles = []*os.File{r}
		out := runCmd(t, cmd).ok(t)
		inputCheck(t, r.Close())
		return out
	}
	index := filepath.Join(t.TempDir(), "g.sx")
	piped("sxbuild", "-o", index)
	inputExpect(t, "find", piped("sxquery", "find", index, "--forward"), strings.ReplaceAll(inputFound, "g", "3"))
}

func TestInputFilesDoNotRunTogether(t *testing.T) {
	dir := t.TempDir()
	first, second := writeFile(t, dir, "x.fa", ">a\nACGTAC"), writeFile(t, dir, "y.fa", "GGATCC")
	index := buildIndex(t, first, second)
	inputExpect(t, "records", inputRecords(t, index), "a\t6\tx\ny\t6\ty\n")
	inputExpect(t, "find", run(t, "sxquery", "find", index, "--forward", first, second).ok(t),
		"a\t0\t6\t+\ta\t0\t6\tx\nGGATCC\t0\t6\t+\ty\t0\t6\ty\n")
}

func TestInputWithAStatedMeaning(t *testing.T) {
	absent := func(names ...string) (rows string) {
		for _, name := range names {
			rows += name + "\t0\t0\t*\t*\t0\t0\t*\n"
		}
		return rows
	}
	for name, c := range map[string]struct {
		alphabet, text, warning, records, queries, found string
	}{
		"N and IUPAC codes": {
			text: ">a\nACNGTRYCCA\n", records: "a\t10\tg\n",
			queries: "ACGT\nACAGT\nACNGT\nN\nR\nCCA\n", found: absent("ACGT", "ACAGT", "ACNGT", "N", "R") + "CCA\t0\t3\t+\ta\t7\t10\tg\n",
		},
		"X in protein": {
			alphabet: "protein", text: ">p\nMKXnelvis\n", records: "p\t9\tg\n",
			queries: "KN\nKXN\nNELVIS\n", found: absent("KN", "KXN") + "NELVIS\t0\t6\t+\tp\t3\t9\tg\n",
		},
		"gaps": {
			text: ">a\nAC--G.T*\n>b\n-CCA\n", warning: "looks aligned", records: "a\t8\tg\nb\t4\tg\n",
			queries: "ACG\nC--G\nCCA\n", found: absent("ACG", "C--G") + "CCA\t0\t3\t+\tb\t1\t4\tg\n",
		},
		"empty and all-N records": {
			text: ">e\n>n\nNNN\n>a\nCCA\n>z", records: "e\t0\tg\nn\t3\tg\na\t3\tg\nz\t0\tg\n",
			queries: ">e\n>n\nNN\n>q\nCCA\n", found: absent("e", "n") + "q\t0\t3\t+\ta\t0\t3\tg\n",
		},
		"no header": {
			text: "ACG\nTTC\n", records: "g\t6\tg\n",
			queries: "\ufeffGTT\r\n\r\nacg \r\n", found: "GTT\t0\t3\t+\tg\t2\t5\tg\nacg\t0\t3\t+\tg\t0\t3\tg\n",
		},
		"bare >": {
			text: ">a\nAAA\n>\nCCA\n>\nG\n", warning: "named by their number", records: "a\t3\tg\n2\t3\tg\n3\t1\tg\n",
			queries: ">\nCCA\n", found: "1\t0\t3\t+\t2\t0\t3\tg\n",
		},
		"one name twice": {
			text: ">a\nAAA\n>a\nCCAT\n>a\nG\n", warning: "a", records: "a\t3\tg\na\t4\tg\na\t1\tg\n",
			queries: "AAA\nCAT\n", found: "AAA\t0\t3\t+\ta\t0\t3\tg\nCAT\t0\t3\t+\ta\t1\t4\tg\n",
		},
		"PanSN": {
			text: ">H1#1#chr1\nAAA\n>H1#2#chr1\nCCA\n>chrM\nG\n", records: "H1#1#chr1\t3\tH1#1\nH1#2#chr1\t3\tH1#2\nchrM\t1\tg\n",
			queries: "CCA\n", found: "CCA\t0\t3\t+\tH1#2#chr1\t0\t3\tH1#2\n",
		},
		"the ends of records": {
			text: ">a\nTCCA\n>b\nAACG\n", records: "a\t4\tg\nb\t4\tg\n",
			queries: "T\nG\nCCA\nAAC\nCAA\n",
			found:   "T\t0\t1\t+\ta\t0\t1\tg\nG\t0\t1\t+\tb\t3\t4\tg\nCCA\t0\t3\t+\ta\t1\t4\tg\nAAC\t0\t3\t+\tb\t0\t3\tg\n" + absent("CAA"),
		},
		"bytes": {
			alphabet: "bytes", text: "\ufeff>a b\r\nN\x00", records: "g\t11\tg\n",
			queries: ">a b\r\nn\n", found: ">a b\t0\t4\t+\tg\t3\t7\tg\n" + absent("n"),
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			index := filepath.Join(dir, "g.sx")
			args := []string{"-o", index, writeFile(t, dir, "g.fa", c.text)}
			if c.alphabet != "" {
				args = append(args, "--alphabet", c.alphabet)
			}
			inputWarned(t, run(t, "sxbuild", args...), c.warning)
			inputExpect(t, "records", inputRecords(t, index), c.records)
			inputExpect(t, "find", runIn(t, strings.NewReader(c.queries), "sxquery", "find", index, "--forward").ok(t), c.found)
			if c.text[0] == '>' {
				inputExpect(t, "extract", run(t, "sxquery", "extract", index).ok(t), strings.TrimSpace(c.text)+"\n")
			}
		})
	}
}

func TestInputQueriesThatCannotMatch(t *testing.T) {
	index := buildIndex(t, writeFile(t, t.TempDir(), "g.fa", inputClean))
	for _, queries := range []string{"", "\n", ">empty\n", ">n\nNNNNNNNNNN\n", ">short\nACGT\n", testenv.Compress(t, "gzip", "")} {
		r := runIn(t, strings.NewReader(queries), "sxquery", "mems", index, "-l", "5")
		inputExpect(t, fmt.Sprintf("mems of %q", queries), r.ok(t)+r.stderr, "")
	}
}

func TestInputGenomeNames(t *testing.T) {
	dir := t.TempDir()
	x, y := writeFile(t, dir, "x/contigs.fa", ">chr1\nAAA\n"), writeFile(t, dir, "y/contigs.fa", ">chr1\nCCA\n")
	z := writeFile(t, dir, "x/GCF_000005845.2.fna.gz", ">chr1\nGAG\n")
	index := filepath.Join(dir, "all.sx")
	inputWarned(t, run(t, "sxbuild", "-o", index, x, y, z), "")
	inputExpect(t, "records", inputRecords(t, index), "chr1\t3\tx/contigs\nchr1\t3\ty/contigs\nchr1\t3\tGCF_000005845.2\n")
	inputExpect(t, "find", run(t, "sxquery", "find", index, "-p", "CCA").ok(t), "CCA\t0\t3\t+\tchr1\t0\t3\ty/contigs\n")

	list := "# path, genome\r\n" + x + "\tsouche é\r\n\r\n" + z + " \r\n"
	for _, form := range []string{list, "\ufeff" + list, inputUTF16(binary.LittleEndian, list), testenv.Compress(t, "gzip", list)} {
		index := buildIndex(t, "--list", writeFile(t, dir, "list.tsv", form))
		inputExpect(t, "records from a list", inputRecords(t, index), "chr1\t3\tsouche é\nchr1\t3\tGCF_000005845.2\n")
	}
}
