package scheme

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// longestAllele bounds an allele's length, so that an assembly with numbered contigs is not taken for a locus.
const longestAllele = 100_000

// A Locus is a file of alleles.
type Locus struct {
	Name, Path string
	Size       int64

	first  string // its first record's name
	length int    // that record's length
	fits   bool   // that record is named like an allele of this locus
}

// key folds case and hyphens, so that all spellings of a locus's name are equal.
func key(name string) string { return strings.ReplaceAll(strings.ToLower(name), "-", "_") }

func split(path string) (stem, ext string) {
	for stem = filepath.Base(path); ; {
		ext = filepath.Ext(stem)
		stem, ext = stem[:len(stem)-len(ext)], strings.ToLower(ext)
		if !slices.Contains([]string{".gz", ".bgz", ".xz", ".zst", ".bz2"}, ext) {
			return stem, ext
		}
	}
}

func stem(path string) string {
	stem, _ := split(path)
	return stem
}

// What a file's name says of it.
type naming int

const (
	asOther naming = iota
	asFASTA
	asText // either alleles or a table
	asTable
)

func named(path string) naming {
	switch _, ext := split(path); ext {
	case ".tfa", ".fa", ".fas", ".fasta", ".fna", ".fsa", ".ffn", ".mfa":
		return asFASTA
	case "", ".txt":
		return asText
	case ".tsv", ".csv", ".tab", ".xlsx", ".list", ".profiles", ".profile":
		return asTable
	}
	return asOther
}

// read calls use with a reader of a file's records.
func read(path string, warn func(string), use func(*seqio.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return unwrap.InFile(path, err)
	}
	defer file.Close() //nolint:errcheck // It is only read.
	r, err := seqio.NewReader(file, seqio.Options{Alphabet: seq.DNA, Doubtful: named(path) != asFASTA, Name: path, Warn: warn})
	if err != nil {
		return err
	}
	defer r.Close()
	return use(r)
}

// peek reports whether a file is FASTA, and returns the locus that it would be.
func peek(path string) (l Locus, ok bool, err error) {
	if named(path) != asFASTA && named(path) != asText {
		return l, false, nil
	}
	l = Locus{Name: stem(path), Path: path}
	var b seq.Batch
	switch err := read(path, nil, func(r *seqio.Reader) error { return r.Read(&b, 1) }); {
	case err != nil && named(path) == asText:
		return l, false, nil
	case errors.Is(err, io.EOF):
		return l, true, nil
	case err != nil:
		return l, false, err
	}
	l.first, l.length = string(b.Name(0)), b.Records[0].Length
	if _, l.fits = l.cut(l.first); l.fits || isNumber(l.first) {
		l.fits = true
	} else if end := strings.LastIndexAny(l.first, "_-"); end > 0 && isNumber(l.first[end+1:]) {
		// A download may be adk_alleles.fasta, or "adk (1).fasta".
		if rest, ok := strings.CutPrefix(key(l.Name), key(l.first[:end])); ok && strings.IndexAny(rest, "_. ") == 0 {
			l.Name, l.fits = l.first[:end], true
		}
	}
	return l, true, nil
}

// isNumber also knows chewBBACA's mark of an inferred allele.
func isNumber(s string) bool {
	s = strings.TrimPrefix(s, "*")
	return s != "" && strings.Trim(s, "0123456789") == ""
}

// cut returns what follows the locus's name in a record's name, which may start with a
// scheme's name and a dot.
func (l *Locus) cut(name string) (rest string, ok bool) {
	for {
		if n := len(l.Name); len(name) > n+1 && key(name[:n+1]) == key(l.Name)+"_" {
			return name[n+1:], true
		}
		if _, name, ok = strings.Cut(name, "."); !ok {
			return "", false
		}
	}
}

// Allele returns what profiles call a record of the locus: 4 for adk_4.
func (l *Locus) Allele(name string) string {
	separators := "_-"
	if rest, ok := l.cut(name); ok {
		name, separators = rest, "_"
	}
	if end := strings.LastIndexAny(name, separators); end+1 < len(name) {
		return name[end+1:]
	}
	return name
}

// Load reads the alleles.
func (l *Locus) Load(warn func(string)) (batches []*seq.Batch, err error) {
	const symbols = 1 << 20
	err = read(l.Path, warn, func(r *seqio.Reader) error {
		for {
			b := new(seq.Batch)
			if err := r.Read(b, symbols); err != nil {
				return err
			}
			if i := slices.IndexFunc(b.Records, func(r seq.Record) bool { return r.Length > longestAllele }); i >= 0 {
				return refuse("%s: %.60q has %d bases, too many for an allele; is this a genome?", l.Path, b.Name(i), b.Records[i].Length)
			}
			batches = append(batches, b)
		}
	})
	if !errors.Is(err, io.EOF) {
		return nil, err
	} else if len(batches) == 0 {
		warn(l.Path + ": the locus has no alleles")
	}
	return batches, nil
}
