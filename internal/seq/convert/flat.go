package convert

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sxindex/sx/internal/seq/packer"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A dialect is what sets GenBank's flat files apart from EMBL's.
type dialect struct {
	name          string
	first, origin string // the start of a record's first line, and of that above its sequence
	note          func(r *flatRecord, line []byte)
}

var (
	genBank = dialect{"GenBank", "LOCUS ", "ORIGIN", (*flatRecord).noteGenBank}
	embl    = dialect{"EMBL", "ID   ", "SQ ", (*flatRecord).noteEMBL}
)

func isEMBL(line []byte) bool { return starts(line, embl.first) }

func isGenBank(line []byte) bool {
	// The files of a release have a title.
	return starts(line, genBank.first) || starts(line, "GB") && bytes.Contains(line, []byte("Genetic Sequence Data Bank"))
}

// A flatRecord is what the lines above a sequence say of it.
type flatRecord struct {
	name        string
	description []byte
	length      int    // 0 if it is not stated
	goesOn      bool   // the latest line was of the description
	crowded     bool   // the name has run into the length
	database    string // UniProt's, until the accession has been added
}

// statedLength finds the number before "bp" or "aa", and its place among the words.
func statedLength(words []string) (length, at int) {
	for at = len(words) - 1; at > 1; at-- {
		if unit := strings.ToLower(strings.TrimRight(words[at], ".;")); unit == "bp" || unit == "aa" {
			length, _ = strconv.Atoi(words[at-1])
			return length, at - 1
		}
	}
	return 0, 0
}

// describe adds text to the description. It stops once that is too long for a header,
// which the parser then refuses.
func (r *flatRecord) describe(text []byte) {
	if len(r.description) <= 2*MaxHeader {
		r.description = append(append(r.description, ' '), bytes.TrimSpace(text)...)
	}
}

// noteGenBank names a record as NCBI's FASTA does: by its accession and version,
// or, if it has none, by its locus.
func (r *flatRecord) noteGenBank(line []byte) {
	if r.goesOn = r.goesOn && starts(line, " "); r.goesOn {
		r.describe(line)
		return
	}
	if starts(line, " ") && !r.crowded {
		return
	}
	words := append(strings.Fields(string(line)), "", "")
	switch words[0] {
	case "LOCUS":
		var at int
		r.length, at = statedLength(words)
		r.name, r.crowded = words[1], at == 1 && r.length == 0
		if at == 1 && r.length > 0 {
			r.name = "" // there is only a length
		}
	case "DEFINITION":
		r.describe(bytes.TrimSpace(line)[len(words[0]):])
		r.goesOn = true
	case "VERSION":
		if strings.Contains(strings.Trim(words[1], "."), ".") {
			r.name, r.crowded = words[1], false
		}
	case "source": // Prokka's long names need the length from here
		if length, whole := strings.CutPrefix(words[1], "1.."); whole && strings.HasSuffix(r.name, length) {
			r.name = strings.TrimSuffix(r.name, length)
			r.length, _ = strconv.Atoi(length)
		}
		r.crowded = false
	}
}

// noteEMBL names a record by its accession and version, or as UniProt's FASTA does.
func (r *flatRecord) noteEMBL(line []byte) {
	words := func() []string {
		return append(strings.FieldsFunc(string(line), func(c rune) bool { return c == ' ' || c == ';' }), "", "", "")
	}
	switch {
	case starts(line, "ID "):
		w := words()
		r.length, _ = statedLength(w)
		if r.name = w[1]; w[2] == "SV" && isNumber(w[3]) {
			r.name += "." + w[3]
		}
		r.database = map[string]string{"Reviewed": "sp", "Unreviewed": "tr"}[w[2]]
	case starts(line, "SV "): // before 2006
		r.name = cmp.Or(words()[1], r.name)
	case starts(line, "AC ") && r.database != "":
		r.name, r.database = r.database+"|"+words()[1]+"|"+r.name, ""
	case starts(line, "DE "):
		r.describe(line[2:])
	}
}

// A flatFile converts GenBank or EMBL. The sequence comes in upper case, as it
// is in their FASTA; lower case would read as masked.
type flatFile struct {
	*lines
	*dialect
	record     flatRecord
	started    bool // a record has begun
	inRecord   bool
	inSequence bool
	symbols    int
}

func (f *flatFile) step(out []byte) ([]byte, error) {
	if f.goesOn && f.inSequence {
		piece, err := f.more()
		if err == nil {
			out, err = f.sequence(out, piece)
		}
		return f.endLine(out, err)
	}
	line, err := f.next()
	if f.goesOn && !f.inSequence {
		line, err = f.longLine(line)
	}
	switch {
	case errors.Is(err, io.EOF) && !f.started:
		err = f.refuse(ErrNoSequence, "has no sequence")
	case errors.Is(err, io.EOF) && f.inRecord && (f.symbols == 0 || f.symbols != f.record.length):
		err = f.refuse(unwrap.ErrTruncated, "is incomplete: the file ends before its //")
	case err != nil:
	case starts(line, f.first):
		if f.inRecord {
			err = f.finish()
		}
		f.record, f.started, f.inRecord, f.inSequence, f.symbols = flatRecord{}, true, true, false, 0
		f.note(&f.record, line)
	case !f.inRecord:
		if f.started && len(bytes.Trim(line, " \t\x1a\ufeff")) > 0 {
			err = refuseLine(unwrap.ErrMalformed, f.number, "the %s file is incomplete or damaged: a record should start here, with %s", f.name, strings.TrimSpace(f.first))
		}
	case starts(line, "//") || string(line) == "/":
		err = f.finish()
	case f.inSequence && (starts(line, "CONTIG ") || starts(line, "BASE COUNT") || starts(line, "CO   ") || string(line) == "XX"):
		err = f.skipRest()
	case f.inSequence:
		out, err = f.sequence(out, line)
	case starts(line, f.origin):
		f.inSequence = true
		description := bytes.TrimRight(f.record.description, ". ")
		out = append(append(append(out, '>'), f.record.name...), description...)
	default:
		f.note(&f.record, line)
	}
	return f.endLine(out, err)
}

func (f *flatFile) endLine(out []byte, err error) ([]byte, error) {
	if err != nil || f.goesOn && f.inSequence {
		return out, err
	}
	return append(out, '\n'), nil
}

// longLine completes a line of annotation, as far as it could be part of a header.
func (f *flatFile) longLine(first []byte) (line []byte, err error) {
	line = bytes.Clone(first)
	for f.goesOn && err == nil && len(line) <= 2*MaxHeader {
		var piece []byte
		piece, err = f.more()
		line = append(line, piece...)
	}
	return line, cmp.Or(err, f.skipRest())
}

func (f *flatFile) sequence(out, line []byte) ([]byte, error) {
	from := len(out)
	out = slices.Grow(out, len(line))
	for _, c := range line {
		switch {
		case packer.IsLetter(c):
			out = append(out, c&^('a'-'A'))
		case c == ' ' || c-'0' < 10 || c == '\t':
		case c == '-' || c == '.' || c == '*':
			out = append(out, c)
		default:
			return out, f.refuse(unwrap.ErrMalformed, "has "+strconv.Quote(string([]byte{c}))+" in its sequence")
		}
	}
	f.symbols += len(out) - from
	return out, nil
}

func (f *flatFile) finish() error {
	f.inRecord = false
	switch stated := f.record.length; {
	case f.symbols == 0:
		return f.refuse(ErrNoSequence, "has no sequence, only annotation; get the full record, or its FASTA")
	case stated > 0 && f.symbols != stated:
		return f.refuse(unwrap.ErrMalformed, "is damaged: it has "+strconv.Itoa(f.symbols)+" symbols, and says "+strconv.Itoa(stated))
	}
	return nil
}

func (f *flatFile) refuse(kind error, fault string) error {
	return refuseLine(kind, f.number, "the %s record %.60q %s", f.name, f.record.name, fault)
}
