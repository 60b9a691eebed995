// Package packer turns letters into the packed symbols, segments and runs of a batch.
package packer

import (
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A Packer adds records to a batch, a piece of sequence at a time. The result
// does not depend on where the pieces end: a run is opened only by the symbol
// that needs it, and is extended in place.
type Packer struct {
	B   *seq.Batch
	out output

	// The record in hand.
	Length   int // its symbols so far
	segment  int // the length of the segment that is still open
	segments int // the index of its first segment in B.Segments
	runs     int // the index of its first run in B.Runs
	spelling mem.Spelling
	// The latest run of each kind, in b.Runs. lower and uracil are open while
	// spelling says so; other is -1 before the first.
	lower, uracil, other int

	Lines int  // line feeds passed, for the caller to collect
	Gaps  bool // a gap character was seen
}

// A Mark is the size of a batch between two records.
type Mark struct{ symbols, segments, runs, text int }

// Open starts to add to b, which is not sound again until Close.
func (p *Packer) Open(b *seq.Batch) {
	p.B = b
	p.out.open(b)
}

// Mark returns a place for Undo.
func (p *Packer) Mark() Mark {
	return Mark{p.B.Symbols, len(p.B.Segments), len(p.B.Runs), len(p.B.Text)}
}

// Undo drops the unfinished record that began at m. Only Close may follow.
func (p *Packer) Undo(m Mark) {
	b := p.B
	b.Symbols, b.Segments, b.Runs, b.Text = m.symbols, b.Segments[:m.segments], b.Runs[:m.runs], b.Text[:m.text]
}

// Close completes the batch.
func (p *Packer) Close() {
	p.out.close(p.B)
	p.B = nil
}

// Begin starts a record.
func (p *Packer) Begin() {
	p.Length, p.segment, p.spelling, p.other = 0, 0, 0, -1
	p.segments, p.runs = len(p.B.Segments), len(p.B.Runs)
}

// End finishes the record, whose header and name the caller has put in B.Text.
func (p *Packer) End(header, name seq.Span) {
	p.endSegment()
	b := p.B
	// Filled in place: copying a record in costs as much as packing a short read.
	b.Records = append(b.Records, seq.Record{})
	r := &b.Records[len(b.Records)-1]
	r.Header, r.Name, r.Length = header, name, p.Length
	r.Segments = seq.Span{From: p.segments, To: len(b.Segments)}
	r.Runs = seq.Span{From: p.runs, To: len(b.Runs)}
}

func (p *Packer) endSegment() {
	if n := p.segment; n > 0 {
		p.B.Segments = append(p.B.Segments, seq.Segment{Start: p.B.Symbols - n, Offset: p.Length - n, Len: n})
		p.segment = 0
	}
}

// Add takes the longest prefix of text that is sequence and line feeds (under
// the bytes alphabet, all of it) and returns its length.
func (p *Packer) Add(text []byte) int {
	done := 0
	for done < len(text) {
		rest := text[done:]
		rest = rest[:p.out.reserve(len(rest))]
		read := p.addAlike(rest)
		done += read
		if read == len(rest) {
			continue
		}
		switch c := rest[read]; classify(p.B.Alphabet, c) {
		case foreign:
			return done
		case indexed:
			p.setCase(c)
			p.setUracil(c)
		case gap:
			p.Gaps = true
			fallthrough
		case ambiguous:
			done += p.addOther(text[done:])
		}
	}
	return done
}

// addAlike takes indexed symbols for as long as their spelling stays the same.
func (p *Packer) addAlike(text []byte) (read int) {
	var n int
	switch o := &p.out; p.B.Alphabet {
	case seq.DNA:
		read, n = mem.PackBases(o.buffer, o.at, text, p.spelling)
	case seq.Protein:
		read, n = copyResidues(o.buffer[o.at:], text, p.spelling&mem.LowerCase != 0)
	default:
		n = copy(o.buffer[o.at:], text)
		read = n
	}
	p.out.at += n
	p.B.Symbols += n
	p.Length += n
	p.segment += n
	p.Lines += read - n
	if p.spelling != 0 {
		p.extendRuns(text[:read], n)
	}
	return read
}

// extendRuns brings the open runs up to the n symbols just taken from text.
func (p *Packer) extendRuns(text []byte, n int) {
	if p.spelling&mem.LowerCase != 0 {
		p.B.Runs[p.lower].Len += n
	}
	if p.spelling&mem.WithU == 0 {
		return
	}
	end := p.Length
	for i := len(text) - 1; i >= 0; i-- {
		if upper(text[i]) == 'U' {
			run := &p.B.Runs[p.uracil]
			run.Len = end - run.Offset
			return
		}
		if text[i] != '\n' {
			end--
		}
	}
}

// addOther takes the repeats of text[0], a symbol that is not indexed.
func (p *Packer) addOther(text []byte) int {
	c, n := text[0], 1
	for n < len(text) && text[n] == c {
		n++
	}
	p.endSegment()
	p.setCase(c)
	if isLower(c) {
		p.B.Runs[p.lower].Len += n
	}
	if !p.continuesOther(upper(c)) {
		p.other = p.openRun(seq.Other, upper(c))
	}
	p.B.Runs[p.other].Len += n
	p.Length += n
	return n
}

func (p *Packer) continuesOther(symbol byte) bool {
	if p.other < 0 {
		return false
	}
	run := &p.B.Runs[p.other]
	return run.Symbol == symbol && run.Offset+run.Len == p.Length
}

// setCase makes the spelling's case that of c, the next symbol.
func (p *Packer) setCase(c byte) {
	if !isLower(c) {
		p.spelling &^= mem.LowerCase
	} else if p.spelling&mem.LowerCase == 0 {
		p.spelling |= mem.LowerCase
		p.lower = p.openRun(seq.Lower, 0)
	}
}

// setUracil makes the spelling's choice of T or U fit c, the next symbol.
func (p *Packer) setUracil(c byte) {
	if upper(c) == 'T' {
		p.spelling &^= mem.WithU
	} else if upper(c) == 'U' && p.B.Alphabet == seq.DNA && p.spelling&mem.WithU == 0 {
		p.spelling |= mem.WithU
		p.uracil = p.openRun(seq.Uracil, 0)
	}
}

func (p *Packer) openRun(kind seq.RunKind, symbol byte) int {
	p.B.Runs = append(p.B.Runs, seq.Run{Offset: p.Length, Kind: kind, Symbol: symbol})
	return len(p.B.Runs) - 1
}
