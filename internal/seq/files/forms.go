package files

import (
	"path"
	"strings"

	"github.com/sxindex/sx/internal/seq"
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
// and returns that extension in lower case.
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
	path   string
}

// A group is the files that hold one genome, or one set of reads.
type group struct {
	path  string
	reads bool
}

func isHidden(element string) bool { return strings.HasPrefix(element, ".") || element == "__MACOSX" }

// judge tells a file's form and genome from its path, which must be clean and have slashes.
func judge(file string, a seq.Alphabet) candidate {
	folder, name := path.Split(file)
	base, ext := splitName(name)
	c := candidate{form: formOf(ext), base: base, path: file}
	protein := ext == ".faa" || ext == ".pep" || ext == ".gp" || ext == ".gpff"
	dna := ext == ".fna" || ext == ".gbff" || c.form == form2bit || c.form >= formGFF && c.form <= formSAM
	switch {
	case a == seq.Bytes:
		return candidate{form: formFASTA, genome: group{path: file}, path: file} // any file will do, and is like no other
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
