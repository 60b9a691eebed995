package seqio

import (
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A packer adds records to a batch, a piece of sequence at a time. The result
// does not depend on where the pieces end: a run is opened only by the symbol
// that needs it, and is extended in place.
type packer struct {
	b   *seq.Batch
	out output

	// The record in hand.
	length   int // its symbols so far
	segment  int // how many of the last of them are indexed
	segments int // its first in b.Segments
	runs     int // its first in b.Runs
	spelling mem.Spelling
	// The latest run of each kind, in b.Runs. lower and uracil are open while
	// spelling says so; other is -1 before the first.
	lower, uracil, other int

	lines int  // line feeds passed, for the caller to collect
	gaps  bool // a gap character was seen
}

// A mark is the size of a batch between two records.
type mark struct{ symbols, segments, runs, text int }

func (p *packer) open(b *seq.Batch) {
	p.b = b
	p.out.open(b)
}

func (p *packer) mark() mark {
	return mark{p.b.Symbols, len(p.b.Segments), len(p.b.Runs), len(p.b.Text)}
}

// undo drops the unfinished record that began at m. Only close may follow.
func (p *packer) undo(m mark) {
	b := p.b
	b.Symbols, b.Segments, b.Runs, b.Text = m.symbols, b.Segments[:m.segments], b.Runs[:m.runs], b.Text[:m.text]
}

func (p *packer) close() {
	p.out.close(p.b)
	p.b = nil
}

func (p *packer) begin() {
	p.length, p.segment, p.spelling, p.other = 0, 0, 0, -1
	p.segments, p.runs = len(p.b.Segments), len(p.b.Runs)
}

func (p *packer) end(header, name seq.Span) {
	p.endSegment()
	b := p.b
	// Filled in place: copying a record in costs as much as packing a short read.
	b.Records = append(b.Records, seq.Record{})
	r := &b.Records[len(b.Records)-1]
	r.Header, r.Name, r.Length = header, name, p.length
	r.Segments = seq.Span{From: p.segments, To: len(b.Segments)}
	r.Runs = seq.Span{From: p.runs, To: len(b.Runs)}
}

func (p *packer) endSegment() {
	if n := p.segment; n > 0 {
		p.b.Segments = append(p.b.Segments, seq.Segment{Start: p.b.Symbols - n, Offset: p.length - n, Len: n})
		p.segment = 0
	}
}

// add takes the longest prefix of text that is sequence and line feeds (under
// the bytes alphabet, all of it) and returns its length.
func (p *packer) add(text []byte) int {
	done := 0
	for done < len(text) {
		rest := text[done:]
		rest = rest[:p.out.reserve(len(rest))]
		read := p.addAlike(rest)
		done += read
		if read == len(rest) {
			continue
		}
		switch c := rest[read]; classify(p.b.Alphabet, c) {
		case foreign:
			return done
		case indexed:
			p.setCase(c)
			p.setUracil(c)
		case gap:
			p.gaps = true
			fallthrough
		case ambiguous:
			done += p.addOther(text[done:])
		}
	}
	return done
}

// addAlike takes indexed symbols for as long as their spelling stays the same.
func (p *packer) addAlike(text []byte) (read int) {
	var n int
	switch o := &p.out; p.b.Alphabet {
	case seq.DNA:
		read, n = mem.PackBases(o.window, o.at, text, p.spelling)
	case seq.Protein:
		read, n = copyResidues(o.window[o.at:], text, p.spelling&mem.LowerCase != 0)
	default:
		n = copy(o.window[o.at:], text)
		read = n
	}
	p.out.at += n
	p.b.Symbols += n
	p.length += n
	p.segment += n
	p.lines += read - n
	if p.spelling != 0 {
		p.extendRuns(text[:read], n)
	}
	return read
}

// extendRuns brings the open runs up to the n symbols just taken from text.
func (p *packer) extendRuns(text []byte, n int) {
	if p.spelling&mem.LowerCase != 0 {
		p.b.Runs[p.lower].Len += n
	}
	if p.spelling&mem.WithU == 0 {
		return
	}
	end := p.length
	for i := len(text) - 1; i >= 0; i-- {
		if upper(text[i]) == 'U' {
			run := &p.b.Runs[p.uracil]
			run.Len = end - run.Offset
			return
		}
		if text[i] != '\n' {
			end--
		}
	}
}

// addOther takes the repeats of text[0], a symbol that is not indexed.
func (p *packer) addOther(text []byte) int {
	c, n := text[0], 1
	for n < len(text) && text[n] == c {
		n++
	}
	p.endSegment()
	p.setCase(c)
	if isLower(c) {
		p.b.Runs[p.lower].Len += n
	}
	if !p.continuesOther(upper(c)) {
		p.other = p.openRun(seq.Other, upper(c))
	}
	p.b.Runs[p.other].Len += n
	p.length += n
	return n
}

func (p *packer) continuesOther(symbol byte) bool {
	if p.other < 0 {
		return false
	}
	run := &p.b.Runs[p.other]
	return run.Symbol == symbol && run.Offset+run.Len == p.length
}

// setCase makes the spelling's case that of c, the next symbol.
func (p *packer) setCase(c byte) {
	if !isLower(c) {
		p.spelling &^= mem.LowerCase
	} else if p.spelling&mem.LowerCase == 0 {
		p.spelling |= mem.LowerCase
		p.lower = p.openRun(seq.Lower, 0)
	}
}

// setUracil makes the spelling's choice of T or U fit c, the next symbol.
func (p *packer) setUracil(c byte) {
	if upper(c) == 'T' {
		p.spelling &^= mem.WithU
	} else if upper(c) == 'U' && p.b.Alphabet == seq.DNA && p.spelling&mem.WithU == 0 {
		p.spelling |= mem.WithU
		p.uracil = p.openRun(seq.Uracil, 0)
	}
}

func (p *packer) openRun(kind seq.RunKind, symbol byte) int {
	p.b.Runs = append(p.b.Runs, seq.Run{Offset: p.length, Kind: kind, Symbol: symbol})
	return len(p.b.Runs) - 1
}

// AppendRecord adds one record to b, in b's alphabet. Its name is the header up
// to the first blank. Unless the alphabet is bytes, blanks and line ends in
// letters are skipped. After an error b holds the records that it held before.
func AppendRecord(b *seq.Batch, header, letters []byte) error {
	if len(header) > MaxHeader {
		return refuse(ErrLimit, headerTooLong)
	}
	var p packer
	p.open(b)
	defer p.close()
	start := p.mark()
	p.begin()
	for rest := letters[p.add(letters):]; len(rest) > 0; rest = rest[p.add(rest):] {
		skip := invisible(rest)
		if rest[0] == '\r' {
			skip = 1
		}
		if skip == 0 {
			p.undo(start)
			return refuse(ErrMalformed, "record "+quote(header)+": "+notSymbol(b.Alphabet, rest))
		}
		rest = rest[skip:]
	}
	b.Text = append(b.Text, header...)
	p.end(seq.Span{From: start.text, To: len(b.Text)}, nameOf(b.Text, start.text))
	return nil
}
