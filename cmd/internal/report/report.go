// Package report spells the answers to queries as rows of text. It allocates
// nothing per row: a search is fast enough for printing to show beside it.
package report

import (
	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
)

// A Format is a way to spell rows.
type Format string

// PAF is for [Found] and [Matches] only.
const (
	TSV   Format = "tsv"
	PAF   Format = "paf"
	JSONL Format = "jsonl"
)

// A Kind says what the rows tell of a query's matches.
type Kind int

const (
	// Matches is a row for each match.
	Matches Kind = iota
	// Found is Matches, and a row for a query that has none, except in PAF.
	Found
	// Gaps is a row for each stretch that no match covers.
	Gaps
	// Coverage is a row for each query, with the number of symbols that matches cover.
	Coverage
	// Statistics is a row for each query, with the longest match at each position.
	// It needs all maximal matches, however short.
	Statistics
)

// Header returns the line that names a kind's columns in TSV.
func (k Kind) Header() string {
	switch k {
	case Gaps:
		return "#query\tstart\tend\tlength\n"
	case Coverage:
		return "#query\tlength\tcovered\n"
	case Statistics:
		return "#query\tms\n"
	}
	return "#query\tqstart\tqend\tstrand\trecord\ttstart\ttend\tgenome\n"
}

// Options choose the rows and their spelling.
type Options struct {
	Kind   Kind
	Format Format
	MinGap int // for Gaps; at least 1
}

// A Printer serves one goroutine.
type Printer struct {
	Options
	targets targets
	prefix  []byte // what each row of the current query starts with
	sweep
}

// NewPrinter returns a printer for matches whose positions c knows.
func NewPrinter(c Catalog, o Options) *Printer {
	return &Printer{Options: o, targets: targets{catalog: c, format: o.Format}}
}

// Print appends the rows for a batch and its results.
func (p *Printer) Print(out *pipeline.Output, b *seq.Batch, results *search.Results) error {
	for i := range b.Records {
		matches := results.Of(i)
		if len(matches) == 0 && p.Kind == Matches {
			continue
		}
		p.Begin(out, b, i)
		if err := p.Add(out, matches); err != nil {
			return err
		}
		if err := p.End(out); err != nil {
			return err
		}
	}
	return nil
}

// Begin starts on one query of a batch. Calls of Add and one of End follow.
func (p *Printer) Begin(out *pipeline.Output, b *seq.Batch, record int) {
	p.sweep = sweep{length: b.Records[record].Length}
	switch name := b.Name(record); p.Format {
	case TSV:
		p.prefix = AppendField(p.prefix[:0], name)
	case PAF:
		p.prefix = column(AppendField(p.prefix[:0], name), p.length)
	case JSONL:
		p.prefix = appendJSON(append(p.prefix[:0], `{"query":`...), name)
	}
	if p.Kind == Statistics {
		out.Buf = append(append(out.Buf, p.prefix...), p.either("\t", `,"ms":[`)...)
	}
}

// Add takes the query's next matches.
func (p *Printer) Add(out *pipeline.Output, matches []search.Match) (err error) {
	for i := range matches {
		m := &matches[i]
		switch p.Kind {
		case Matches, Found:
			out.Buf = p.appendMatch(out.Buf, m)
		case Gaps:
			out.Buf = p.appendGap(out.Buf, m.Start)
		case Coverage:
			p.covered += m.End - max(m.Start, p.end)
		case Statistics:
			err = p.statistics(out, m.Start)
		}
		if err == nil {
			err = spill(out)
		}
		if err != nil {
			return err
		}
		p.end = m.End
	}
	return nil
}

// End completes the query's rows.
func (p *Printer) End(out *pipeline.Output) (err error) {
	switch p.Kind {
	case Matches:
	case Found:
		if p.end == 0 && p.Format != PAF { // which has no way to say it
			out.Buf = append(append(out.Buf, p.prefix...), p.either(absentTSV, absentJSONL)...)
		}
	case Gaps:
		out.Buf = p.appendGap(out.Buf, p.length)
	case Coverage:
		out.Buf = p.appendCoverage(out.Buf)
	case Statistics:
		err = p.statistics(out, p.length)
		out.Buf = append(out.Buf, p.either("\n", "]}\n")...)
	}
	return err
}

func (p *Printer) either(tsv, jsonl string) string {
	if p.Format == JSONL {
		return jsonl
	}
	return tsv
}

// column appends a tab and n.
func column(dst []byte, n int) []byte { return appendInt(append(dst, '\t'), n) }

// member appends a JSON key, with its comma and colon, and n.
func member(dst []byte, key string, n int) []byte { return appendInt(append(dst, key...), n) }

// spill keeps a long query's rows from piling up in memory.
func spill(out *pipeline.Output) error {
	if out.Full() {
		return out.Spill()
	}
	return nil
}
