package files

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A chooser takes each genome of a folder or archive once.
type chooser struct {
	alphabet   seq.Alphabet
	best       map[group]form // among all files, if they are known beforehand
	taken      map[group]form
	files      map[candidate]bool // those taken, with no path
	paths      map[string]bool    // the paths of those taken
	assemblies *assemblies

	count   int // taken
	passed  int
	example string
	twins   int // files left out because another file stands for their genome
	twin    string
}

// newChooser is given all paths, or nil if they are known only in their turn.
func newChooser(paths []string, a seq.Alphabet) *chooser {
	c := &chooser{alphabet: a, taken: map[group]form{}, files: map[candidate]bool{}, paths: map[string]bool{}, assemblies: newAssemblies(paths)}
	if paths != nil {
		c.best = map[group]form{}
	}
	for _, file := range paths {
		f := judge(file, a)
		if best, seen := c.best[f.genome]; !f.form.doubtful() && (!seen || f.form < best) {
			c.best[f.genome] = f.form
		}
	}
	return c
}

// wants reports whether a file should be opened. If not, it is counted as passed over.
func (c *chooser) wants(file string) (f candidate, wanted bool) {
	switch f = judge(file, c.alphabet); {
	case f.form == formNone || slices.ContainsFunc(strings.Split(file, "/"), isHidden):
		c.pass(file)
	case c.isTwin(f):
		if c.twins++; c.twins == 1 {
			c.twin = file
		}
	default:
		return f, true
	}
	return f, false
}

// isTwin reports whether another file stands for this one's genome.
func (c *chooser) isTwin(f candidate) bool {
	best, known := c.best[f.genome]
	taken, isTaken := c.taken[f.genome]
	return f.form < formArchive && (known && best < f.form || isTaken && taken != f.form || c.files[candidate{f.form, f.genome, f.base, ""}] ||
		f.form == formGenes && c.best == nil || // the genome may be yet to come
		c.alphabet != seq.Bytes && c.assemblies.isByProduct(f.path))
}

// counted reports whether a file that had its turn was taken, or is an archive.
func (c *chooser) counted(file string) bool {
	return c.paths[file] || judge(file, c.alphabet).form == formArchive
}

func (c *chooser) take(f candidate) {
	c.paths[f.path] = true
	if c.count++; f.form < formArchive {
		c.taken[f.genome], c.files[candidate{f.form, f.genome, f.base, ""}] = f.form, true
		c.assemblies.take(f.path)
	}
}

func (c *chooser) pass(file string) {
	if c.passed++; c.passed == 1 {
		c.example = file
	}
}

// report says in one line what was passed over, or returns "" if nothing was.
func (c *chooser) report(start string) string {
	var kinds []string
	say := func(n int, one, many, example string) {
		if n == 1 {
			kinds = append(kinds, fmt.Sprintf("1 file that %s (%s)", one, printable(example)))
		} else if n > 1 {
			kinds = append(kinds, fmt.Sprintf("%d files that %s (such as %s)", n, many, printable(example)))
		}
	}
	what := map[seq.Alphabet]string{seq.DNA: "DNA sequence", seq.Protein: "protein sequence", seq.Bytes: "plain data"}[c.alphabet]
	say(c.passed, "is hidden or not "+what, "are hidden or not "+what, c.example)
	say(c.twins, "is another form, a draft or the genes of a genome", "are other forms, drafts or the genes of a genome", c.twin)
	if kinds == nil {
		return ""
	}
	return start + strings.Join(kinds, " and ")
}

// finish warns of what was passed over, or fails if no file was taken.
func (c *chooser) finish(what string, warn func(string)) error {
	report := c.report("passed over ")
	if c.count == 0 {
		return unwrap.Refuse(convert.ErrNoSequence, strings.TrimSuffix("the "+what+" has no sequence file; "+report, "; "))
	}
	if report != "" {
		warn(report)
	}
	return nil
}

// printable quotes a path only if it would break a one-line message.
func printable(path string) string {
	if strings.ContainsFunc(path, unicode.IsControl) {
		return strconv.Quote(path)
	}
	return path
}

// WarnOfTwins warns if some files look like other forms or drafts of one genome. It is for files that
// were named one by one, as a shell's * does: all are read, though a folder would pass over such files.
func WarnOfTwins(paths []string, a seq.Alphabet, warn func(string)) {
	if len(paths) < 2 {
		return
	}
	clean := make([]string, len(paths))
	for i, given := range paths {
		clean[i] = filepath.ToSlash(filepath.Clean(given))
	}
	c := newChooser(clean, a)
	for i, file := range clean {
		if f := judge(file, a); c.paths[file] || !c.isTwin(f) {
			c.take(f)
		} else if c.twins++; c.twins == 1 {
			c.twin = paths[i]
		}
	}
	if c.twins > 0 {
		warn(c.report("the inputs include ") + "; each becomes a genome, so leave them out, or give their folder")
	}
}
