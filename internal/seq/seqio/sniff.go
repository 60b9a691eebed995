package seqio

import (
	"bytes"
	"strings"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// sniffSize is how much of a line is looked at to tell a format.
const sniffSize = 4 << 10

// checkFormat passes the comments at the top of a file, and refuses it if they
// or the first line after them belong to a format that is not read. Many such
// files would be refused a little later anyway, but for a puzzling reason, and
// some would pass for protein.
func (r *Reader) checkFormat() error {
	in := &r.in
	for in.ready() {
		if n := invisible(in.character()); n > 0 {
			in.pos += n
			continue
		}
		line := in.peekLine(sniffSize)
		if what := otherFormat(line); what != "" {
			return unwrap.Refuse(ErrMalformed, "this is not FASTA or FASTQ: it looks like "+what)
		}
		if len(line) > 0 && line[0] != ';' && line[0] != '#' {
			break
		}
		in.skipLine()
	}
	return in.failure()
}

// What a format is called, and how to get sequence out of it.
const (
	isGenBank = "GenBank; convert it with any2fasta"
	isGFF     = "GFF or GTF annotation; give the genome's FASTA"
	isSAM     = "SAM; convert it with samtools fasta"
	isHTML    = "an HTML or XML page, perhaps the error from a failed download"
)

// signatures are the ways in which other formats begin.
var signatures = [...]struct{ prefix, what string }{
	{"LOCUS ", isGenBank},
	{"ID   ", "EMBL or UniProt text; convert it with any2fasta"},
	{"##gff-version", isGFF},
	{"##fileformat=VCF", "VCF"},
	{"# STOCKHOLM", "a Stockholm alignment; convert it with any2fasta"},
	{"CLUSTAL", "a Clustal alignment; convert it with any2fasta"},
	{"MUSCLE (", "a Clustal alignment; convert it with any2fasta"},
	{"#NEXUS", "a NEXUS alignment"},
	{"##maf", "a MAF alignment"},
	{"HEADER    ", "a PDB structure"},
	{"H\tVN:Z:", "a GFA graph; convert it with any2fasta"},
	{"@HD\tVN:", isSAM},
	{"@SQ\tSN:", isSAM},
	{"@RG\tID:", isSAM},
	{"@PG\tID:", isSAM},
	{"BAM\x01", "BAM; convert it with samtools fasta"},
	{"CRAM\x02", "CRAM; convert it with samtools fasta"},
	{"CRAM\x03", "CRAM; convert it with samtools fasta"},
	{"NCBI.sra", "an SRA archive; convert it with fasterq-dump"},
	{"\x43\x27\x41\x1a", "2bit; convert it with twoBitToFa"},
	{"\x41\x27\x43", "2bit; convert it with twoBitToFa"}, // big-endian, after its Ctrl-Z
	{"PK\x03\x04", "a zip archive or an Office document; unpack it, or save it as plain text"},
	{"PK\x05\x06", "an empty zip archive"},
	{"7z\xbc\xaf", "a 7z archive; unpack it first"},
	{"\x04\x22\x4d\x18", "lz4 data; decompress it first"},
	{"\xff\xfe\x00\x00", "UTF-32 text; save it as UTF-8"},
	{"\x00\x00\xfe\xff", "UTF-32 text; save it as UTF-8"},
	{"%PDF", "a PDF document"},
	{"{\\rtf", "an RTF document; save it as plain text"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"},
	{"<", isHTML},
	{"{", "JSON, perhaps the error from a failed download"},
}

// otherFormat says what a file that starts with line seems to be, or "" if it
// may be sequence.
func otherFormat(line []byte) string {
	const tarMagicAt = 257
	if len(line) > tarMagicAt && hasPrefix(line[tarMagicAt:], "ustar") && bytes.IndexByte(line, 0) >= 0 {
		return "a tar archive; unpack it first"
	}
	if len(line) == 0 || line[0] == '>' {
		return ""
	}
	for _, s := range &signatures {
		if hasPrefix(line, s.prefix) {
			return s.what
		}
	}
	switch {
	case bytes.IndexByte(line, 0) >= 0:
		return "binary data"
	case line[0] == '@' || line[0] == '#' || line[0] == ';' || bytes.IndexByte(line, '\t') < 0:
		return ""
	}
	return tableFormat(strings.Split(string(line), "\t"))
}

// tableFormat knows the formats that need no header by their columns.
func tableFormat(columns []string) string {
	numbers := func(which ...int) bool {
		for _, i := range which {
			if i >= len(columns) || columns[i] == "" || strings.Trim(columns[i], "0123456789") != "" {
				return false
			}
		}
		return true
	}
	switch {
	case len(columns) >= 11 && numbers(1, 3, 4, 7):
		return isSAM
	case len(columns) >= 8 && numbers(3, 4):
		return isGFF
	case len(columns) >= 3 && columns[0] == "S":
		return "a GFA graph; convert it with any2fasta"
	case numbers(1, 2):
		return "a table of coordinates, such as BED or a .fai index"
	}
	return ""
}
