package scratch

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Kind is a kind of output. It says which files a [Draft] may replace, so that
// "-o *.fa", with the output's name forgotten, does not cost the first genome:
//
//   - an empty one;
//   - one that starts as this kind does;
//   - one that has this kind's extension and no sign of sequence, such as a
//     damaged index.
type Kind struct {
	Name      string // with its article, for messages
	Extension string // in lower case with its dot, or ""
	Starts    []string
}

// Table is the kind of a tab-separated table whose header starts with header.
func Table(header string) Kind { return Kind{"such a table", ".tsv", []string{header}} }

// Plot is the kind of an SVG drawing.
func Plot() Kind { return Kind{"a plot", ".svg", []string{"<svg", "<?xml"}} }

// JSON is the kind of a summary in JSON.
func JSON() Kind { return Kind{"a summary", ".json", []string{"{"}} }

// Reads is the kind of FASTA and FASTQ, plain or compressed. Whoever writes them
// must see to it that the file is not an input.
func Reads() Kind { return Kind{"a file of reads", "", []string{">", "@", gzipMagic, zstdMagic}} }

const (
	gzipMagic = "\x1f\x8b"
	zstdMagic = "\x28\xb5\x2f\xfd"
)

// admit fails unless this kind may replace the regular file at path.
func (k Kind) admit(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	start, err := io.ReadAll(io.LimitReader(file, 4096))
	if err := errors.Join(err, file.Close()); err != nil {
		return err
	}
	// A file that was cut within its first bytes still counts.
	own := func(s string) bool { return strings.HasPrefix(s, string(start[:min(len(s), len(start))])) }
	if slices.ContainsFunc(k.Starts, own) ||
		k.Extension != "" && strings.EqualFold(filepath.Ext(path), k.Extension) && !mayBeSequence(string(start)) {
		return nil
	}
	return fmt.Errorf("it exists and is not %s; name another file, or remove it first", k.Name)
}

// mayBeSequence looks at the start of a file for a format that holds sequence,
// a wrapping that could, or bases among other text.
func mayBeSequence(start string) bool {
	text := strings.TrimLeft(strings.TrimPrefix(start, "\xef\xbb\xbf"), " \t\r\n")
	for _, magic := range []string{
		">", "@", ";", "LOCUS", "ID ", "##gff", "BAM\x01", "CRAM", "\x1a\x41\x27\x43", "\x43\x27\x41\x1a",
		gzipMagic, zstdMagic, "\x50\x2a\x4d\x18", "\xfd7zXZ", "BZh", "PK", "\xff\xfe", "\xfe\xff", // the last two are UTF-16
	} {
		if strings.HasPrefix(text, magic) {
			return true
		}
	}
	const tarMagicAt, primer = 257, 10
	isBase := func(r rune) bool { return strings.ContainsRune("ACGTUNacgtun", r) }
	isResidue := func(r rune) bool { return 'A' <= r && r <= 'Z' }
	return strings.HasPrefix(start[min(tarMagicAt, len(start)):], "ustar") ||
		!strings.Contains(text, "\x00") && (hasRun(text, primer, isBase) || hasRun(text, primer, isResidue))
}

// hasRun reports whether n letters in a row are of a class.
func hasRun(text string, n int, class func(rune) bool) bool {
	runs := strings.FieldsFunc(text, func(r rune) bool { return !class(r) })
	return slices.ContainsFunc(runs, func(run string) bool { return len(run) >= n })
}
