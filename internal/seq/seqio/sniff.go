package seqio

import (
	"bytes"
	"io"
	"slices"
	"unicode"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

const (
	// sniffSize is how much of a line is looked at to tell a format.
	sniffSize = 4 << 10
	// sampleSize is how much of a file is looked at to find a table's columns.
	sampleSize = 64 << 10
)

// errDoubtful passes over a file in a folder or archive.
var errDoubtful = unwrap.Refuse(convert.ErrNoSequence, "this is not a sequence file")

// findFormat passes the comments at the top of a file. If they or the first line
// after them belong to another format, it has that converted or refuses it. Many
// such files would be refused a little later anyway, but for a puzzling reason,
// and some would pass for protein.
func (r *parser) findFormat(doubtful bool) error {
	in := &r.in
	if converted := convert.Binary(r.src.Head, r.src); converted != nil {
		return r.convert(converted)
	}
	var line, top []byte // top is the lines that were passed, while they are few
	for in.ready() {
		// A blank may be the delimiter after a table's empty cell.
		if n := invisible(in.character()); n > 0 {
			if in.buf[in.pos] == '\t' && len(top) < sampleSize {
				top = append(top, '\t')
			}
			in.pos += n
			continue
		}
		line = in.peekLine(sniffSize)
		if converted := convert.Text(line, in.line, &r.text); converted != nil {
			return r.convert(converted)
		}
		if what := otherFormat(line); what != "" {
			return refuseFormat(what, doubtful)
		}
		if len(line) > 0 && line[0] != ';' && line[0] != '#' {
			break
		}
		if len(top) < sampleSize {
			top = append(append(top, line...), '\n')
		}
		in.skipLine()
		line = nil
	}
	switch {
	case doubtful && !startsRecord(in.peek(sniffSize)):
		return errDoubtful
	case len(line) > 0 && line[0] != '>' && line[0] != '@':
		return r.findTable(top, line)
	}
	return nil
}

func refuseFormat(what string, doubtful bool) error {
	if doubtful {
		return errDoubtful
	}
	return unwrap.Refuse(ErrMalformed, "this is not FASTA or FASTQ: it looks like "+what)
}

// startsRecord reports whether text starts with a header and a line of letters.
func startsRecord(text []byte) bool {
	header, rest, _ := bytes.Cut(text, []byte{'\n'})
	line, _, _ := bytes.Cut(bytes.TrimLeft(rest, "\n"), []byte{'\n'})
	line = trimEnd(line)
	return len(line) > 0 && (header[0] == '>' || header[0] == '@') &&
		!slices.ContainsFunc(line, func(c byte) bool { return !packer.Takes(seq.Protein, c) })
}

// convert makes the parser read a conversion of the file, which takes its text, if
// any, from r.text. It reads up to the first record, to see that there is one.
func (r *parser) convert(converted io.Reader) error {
	r.text, r.prompt = r.in, false
	r.text.keeper = nil
	r.openInput(converted, keepAll)
	r.in.line = r.text.line
	r.skipFiller()
	return nil
}

// findTable is for a file with no header, of which line is the first that counts.
// What can be read as bare sequence is; only the rest may be a table.
func (r *parser) findTable(top, line []byte) error {
	a, in := r.opt.Alphabet, &r.in
	if convert.IsCoordinates(line) && isBare(a, line) {
		return refuseFormat(isCoordinates, false)
	}
	if isBare(a, line) && !hasColumns(line) {
		return nil // without waiting for more
	}
	number, coordinates := in.line-bytes.Count(top, []byte{'\n'}), convert.IsCoordinates(line)
	sample := in.peek(sampleSize)
	if end := bytes.LastIndexByte(sample, '\n'); len(sample) == sampleSize && end > 0 {
		sample = sample[:end]
	}
	if isBare(a, sample) {
		r.warnOnce(warnColumns, in.line, "all columns are of sequence letters, and are read as one sequence; if this is a table, separate them by commas")
		return nil
	}
	converted, err := convert.Table(slices.Concat(top, sample), number, io.MultiReader(bytes.NewReader(top), &r.text), a, r.opt.warn)
	if converted != nil {
		r.wholeNames = true
		return r.convert(converted)
	}
	if coordinates {
		return refuseFormat(isCoordinates, false)
	}
	return err
}

// isBare reports whether the parser takes text, up to any header, as sequence.
func isBare(a seq.Alphabet, text []byte) bool {
	for line := range bytes.Lines(text) {
		for i, before, started := 0, byte(0), false; i < len(line); i++ {
			switch c, blank := line[i], invisible(line[i:]); {
			case c == '>' || c == '@' && !started:
				return true
			case !started && (c == '#' || c == ';'):
				i = len(line)
			case blank > 0:
				i, before = i+blank-1, 0
			case packer.Takes(a, c):
				before, started = c, true
			case c != '\n' && (!isDigit(c) || before != 0):
				return false
			}
		}
	}
	return true
}

// hasColumns reports whether a line has letters on both sides of a tab.
func hasColumns(line []byte) bool {
	line = bytes.TrimFunc(line, func(c rune) bool { return !unicode.IsLetter(c) })
	return bytes.IndexByte(line, '\t') >= 0
}

// What a format is called, and how to get sequence out of it.
const (
	isCoordinates = "a table of coordinates, such as BED or a .fai index"
	isGFA         = "a GFA graph; convert it with any2fasta"
)

// signatures are the ways in which other formats begin.
var signatures = [...]struct{ prefix, what string }{
	{"##fileformat=VCF", "VCF"},
	{"# STOCKHOLM", "a Stockholm alignment; convert it with any2fasta"},
	{"CLUSTAL", "a Clustal alignment; convert it with any2fasta"},
	{"MUSCLE (", "a Clustal alignment; convert it with any2fasta"},
	{"#NEXUS", "a NEXUS alignment"},
	{"##maf", "a MAF alignment"},
	{"HEADER    ", "a PDB structure"},
	{"H\tVN:Z:", isGFA},
	{"CRAM\x02", "CRAM; convert it with samtools fasta"},
	{"CRAM\x03", "CRAM; convert it with samtools fasta"},
	{"NCBI.sra", "an SRA archive; convert it with fasterq-dump"},
	{"\xd0\xcf\x11\xe0", "a spreadsheet or an Office document; save it as CSV or plain text"},
	{"7z\xbc\xaf", "a 7z archive; unpack it first"},
	{"\x04\x22\x4d\x18", "lz4 data; decompress it first"},
	{"\xff\xfe\x00\x00", "UTF-32 text; save it as UTF-8"},
	{"\x00\x00\xfe\xff", "UTF-32 text; save it as UTF-8"},
	{"%PDF", "a PDF document"},
	{"{\\rtf", "an RTF document; save it as plain text"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"},
	{"<", "an HTML or XML page, perhaps the error from a failed download"},
	{"{", "JSON, perhaps the error from a failed download"},
}

// otherFormat says what a file that starts with line seems to be, or "" if it
// may be sequence.
func otherFormat(line []byte) string {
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
	case hasPrefix(line, "S\t") && bytes.Count(line, []byte{'\t'}) >= 2:
		return isGFA
	}
	return ""
}
