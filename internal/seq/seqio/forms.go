package seqio

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A form is what the name of a file in a folder or archive says it is. Of the
// forms of one genome, the lowest is taken.
type form uint8

const (
	formFASTA form = iota
	form2bit
	formGenBank
	formEMBL
	formGFF
	formGenes // a genome's genes or transcripts
	formFASTQ
	formBAM
	formSAM
	formArchive
	formUnknown // only its content can tell
	formNone    // hidden, a sidecar, or of another alphabet
)

func (f form) isReads() bool { return f >= formFASTQ && f <= formSAM }

// doubtful reports whether a file of this form may well hold no sequence.
func (f form) doubtful() bool { return f == formGFF || f == formArchive || f == formUnknown }

// formOf tells a form by an extension in lower case.
func formOf(ext string) form {
	switch ext {
	case ".fa", ".fasta", ".fna", ".faa", ".fas", ".fsa", ".fst", ".mfa", ".mpfa", ".afa", ".pep":
		return formFASTA
	case ".2bit":
		return form2bit
	case ".gb", ".gbk", ".gbf", ".gbff", ".genbank", ".gp", ".gpff":
		return formGenBank
	case ".embl":
		return formEMBL
	case ".gff", ".gff3":
		return formGFF
	case ".ffn", ".frn":
		return formGenes
	case ".fq", ".fastq":
		return formFASTQ
	case ".bam":
		return formBAM
	case ".sam":
		return formSAM
	case ".tar", ".tgz", ".txz", ".tbz2", ".zip":
		return formArchive
	// Of all that is not sequence, these could pass for it, or are common or large.
	case ".fai", ".gzi", ".md5", ".md", ".sx", ".tbl", ".qual", ".dict", ".clstr", ".gtf", ".xlsx", ".docx", ".ods", ".odt":
		return formNone
	}
	return formUnknown
}

// splitName cuts a file's name before its last extension but those of compression,
// and returns that in lower case.
func splitName(name string) (base, ext string) {
	for {
		ext = strings.ToLower(path.Ext(name))
		if name = name[:len(name)-len(path.Ext(name))]; !isCompression(ext) {
			return name, ext
		}
	}
}

// isAccession knows the name of an assembly at NCBI, such as GCF_000005845.2.
func isAccession(name string) bool {
	number, version, _ := strings.Cut(name, ".")
	return len(number) == 13 && (number[:4] == "GCF_" || number[:4] == "GCA_") && version != "" && strings.Trim(number[4:]+version, "0123456789") == ""
}

// A candidate is a file in a folder or archive, as far as its path can tell.
type candidate struct {
	form   form
	genome group
	base   string
}

// A group is the files that hold one genome, or one set of reads.
type group struct {
	path  string
	reads bool
}

func isHidden(element string) bool { return strings.HasPrefix(element, ".") || element == "__MACOSX" }

// judge takes a clean path with slashes, from the top of the folder or archive.
func judge(file string, a seq.Alphabet) candidate {
	folder, name := path.Split(file)
	base, ext := splitName(name)
	c := candidate{form: formOf(ext), base: base}
	protein := ext == ".faa" || ext == ".pep" || ext == ".gp" || ext == ".gpff"
	dna := ext == ".fna" || ext == ".gbff" || c.form == form2bit || c.form >= formGFF && c.form <= formSAM
	switch {
	case slices.ContainsFunc(strings.Split(file, "/"), isHidden):
		c.form = formNone
	case a == seq.Bytes:
		return candidate{form: formFASTA, genome: group{path: file}} // any file will do, and is like no other
	case a == seq.DNA && protein, a == seq.Protein && dna, c.form == formUnknown && strings.HasPrefix(strings.ToLower(name), "readme"):
		c.form = formNone
	}
	// NCBI and Bakta say by the end of a name what part of a genome a file has.
	base = "_" + base
	for _, part := range [...]string{"_cds_from_genomic", "_rna_from_genomic", "_translated_cds", ".hypotheticals", "_cds", "_rna", "_genomic", "_protein"} {
		rest, cut := strings.CutSuffix(base, part)
		if short := len(part) == 4; !cut || short && ext != ".fna" {
			continue
		}
		if base = rest; c.form == formFASTA && part != "_genomic" && part != "_protein" {
			c.form = formGenes
		}
		break
	}
	if isAccession(path.Base(folder)) {
		base = ""
	}
	c.genome = group{folder + base, c.form.isReads()}
	return c
}

// A chooser takes each genome of a folder or archive once.
type chooser struct {
	alphabet seq.Alphabet
	best     map[group]form // among all files, if they are known beforehand
	taken    map[group]form
	files    map[candidate]bool // those taken

	count   int // taken
	passed  int
	example string
	twins   int // the passed that are another form of something
	twin    string
}

// newChooser is given all paths, or nil if they are known only in their turn.
func newChooser(paths []string, a seq.Alphabet) *chooser {
	c := &chooser{alphabet: a, taken: map[group]form{}, files: map[candidate]bool{}}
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
	f = judge(file, c.alphabet)
	best, known := c.best[f.genome]
	taken, isTaken := c.taken[f.genome]
	switch {
	case f.form == formNone:
		c.pass(file)
	case f.form >= formArchive:
		return f, true
	case known && best < f.form, isTaken && taken != f.form, c.files[f],
		f.form == formGenes && c.best == nil: // the genome may be yet to come
		if c.twins++; c.twins == 1 {
			c.twin = file
		}
	default:
		return f, true
	}
	return f, false
}

func (c *chooser) take(f candidate) {
	if c.count++; f.form < formArchive {
		c.taken[f.genome], c.files[f] = f.form, true
	}
}

func (c *chooser) pass(file string) {
	if c.passed++; c.passed == 1 {
		c.example = file
	}
}

// report says in one line what was passed over, or returns "" if nothing was.
func (c *chooser) report() string {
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
	say(c.twins, "is another form or the genes of a genome", "are other forms or the genes of a genome", c.twin)
	if kinds == nil {
		return ""
	}
	return "passed over " + strings.Join(kinds, " and ")
}

// finish warns of what was passed over, or fails if that was all.
func (c *chooser) finish(what string, warn func(string)) error {
	report := c.report()
	if c.count == 0 {
		return unwrap.Refuse(convert.ErrNoSequence, strings.TrimSuffix("the "+what+" has no sequence file; "+report, "; "))
	}
	if report != "" {
		warn(report)
	}
	return nil
}
