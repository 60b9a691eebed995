package seqio

import (
	"bytes"
	"io"
	"slices"
	"unicode"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/primer"
	"github.com/sxindex/sx/internal/seq/table"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// sniffSize is how much of a line is looked at to tell a format.
const sniffSize = 4 << 10

// errDoubtful passes over a file in a folder or archive.
var errDoubtful = unwrap.Refuse(convert.ErrNoSequence, "this is not a sequence file")

// findFormat passes the comments at the top of a file. If they or the first line
// after them belong to another format, it has that converted or refuses it. Many
// such files would be refused a little later anyway, but for a puzzling reason,
// and some would pass for protein.
func (r *Reader) findFormat() error {
	in, doubtful := &r.in, r.opt.Doubtful
	var lost func(string) // only a screen writes reads out again
	if r.opt.Keep {
		lost = r.opt.Warning
	}
	if converted := convert.Binary(r.src.Head, r.src, lost); converted != nil {
		r.convert(converted)
		return nil
	}
	var line, top []byte // top is the lines that were passed: they may be rows of a table
	for in.ready() {
		// A blank may be the delimiter after a table's empty cell.
		if n := invisible(in.character()); n > 0 {
			if in.buf[in.pos] == '\t' && len(top) < table.SampleSize {
				top = append(top, '\t')
			}
			in.pos += n
			continue
		}
		line = bytes.Clone(in.peekLine(sniffSize))
		if converted := convert.Text(line, r.lineBelow, in.line, &r.text, lost); converted != nil {
			r.convert(converted)
			return nil
		}
		if what := otherFormat(line); what != "" {
			return refuseFormat(what, doubtful)
		}
		if len(line) > 0 && line[0] != ';' && line[0] != '#' {
			break
		}
		if line = in.peekLine(table.SampleSize); len(top)+len(line) < table.SampleSize {
			top = append(append(top, line...), '\n')
		} else if !doubtful && bytes.ContainsAny(bytes.TrimLeft(line, "#;"), table.Delimiters) && r.tryTable(top) {
			return nil
		} else {
			top = nil
		}
		in.skipLine()
		line = nil
	}
	switch {
	case doubtful && !startsRecord(in.peek(sniffSize)):
		return errDoubtful
	case len(line) == 0 || line[0] != '>' && line[0] != '@':
		return r.findTable(top, line)
	}
	return nil
}

// lineBelow returns some of what follows the next line.
func (r *Reader) lineBelow() []byte {
	text := r.in.peek(len(r.in.peekLine(table.SampleSize)) + 1)
	if text[len(text)-1] != '\n' {
		return nil
	}
	return r.in.peek(len(text) + sniffSize)[len(text):]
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
func (r *Reader) convert(converted io.Reader) {
	r.text, r.prompt = r.in, false
	r.text.keeper = nil
	r.openInput(converted, keepAll)
	r.in.line = r.text.line
	r.skipFiller()
}

// findTable is for a file with no header, of which line is the first that is no
// comment. A file that can be read as bare sequence is read so; only other files may be tables.
func (r *Reader) findTable(top, line []byte) error {
	a, in := r.opt.Alphabet, &r.in
	coordinates := convert.IsCoordinates(line)
	letters, _ := patternLetters(a, string(line))
	bare := isBare(a, line) || r.opt.Queries && len(line) > 0 && line[0] != '5' && isBare(a, []byte(letters))
	switch {
	case coordinates && bare:
	case bare && len(line) > 0 && !hasColumns(line) && !r.opt.Pairs && primer.InComment(a, string(top)) == nil: // without waiting for more
		return nil
	case hasColumns(line) && !r.opt.Pairs && isBare(a, in.peek(table.SampleSize)) && (!r.opt.Queries || !primer.HasLongCell(a, line)):
		r.warnOnce(warnColumns, in.line, "all columns are of sequence letters, and are read as one sequence; if this is a table, separate them by commas")
		return nil
	case r.tryTable(top):
		return nil
	case r.opt.Queries:
		number := in.line - bytes.Count(top, []byte{'\n'})
		for i, comment := range bytes.Split(top, []byte{'\n'}) {
			r.checkComment(comment, number+i)
		}
	}
	if coordinates {
		return refuseFormat(isCoordinates, false)
	} else if !bare && bytes.ContainsAny(line, table.Delimiters) {
		return table.Row{Line: in.line}.Refuse("this is not FASTA or FASTQ, and as a table it has no column of plain sequences")
	}
	return nil
}

// tryTable starts on a table, if top and what follows it are one.
func (r *Reader) tryTable(top []byte) bool {
	sample, number := slices.Concat(top, r.in.peek(table.SampleSize)), r.in.line-bytes.Count(top, []byte{'\n'})
	t := primer.Text(sample, io.MultiReader(bytes.NewReader(top), &r.text), number, r.tableOptions())
	if t != nil {
		r.convertTable(t)
	}
	return t != nil
}

func (r *Reader) tableOptions() primer.Options {
	return primer.Options{Alphabet: r.opt.Alphabet, Pairs: r.opt.Pairs, Warn: r.opt.Warning}
}

func (r *Reader) convertTable(t *primer.Table) {
	r.wholeNames = true
	r.convert(convert.Steps(t.Step))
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
	{"\x89SXI", "an sx index; sxquery extract prints its sequence"},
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
	{table.OldOffice, table.IsOldOffice},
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
