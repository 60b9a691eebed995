// Package report spells the answers to queries as rows of text. It allocates
// nothing per row: a search is fast enough for printing to show beside it.
package report

import (
	"github.com/sxindex/sx/internal/pipeline"
	"github.com/sxindex/sx/internal/search"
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
}

// NewPrinter returns a printer for matches whose positions c knows.
func NewPrinter(c Catalog, o Options) *Printer {
	return &Printer{Options: o, targets: targets{catalog: c, format: o.Format}}
}

// Print appends the rows for a batch and its results.
func (p *Printer) Print(out *pipeline.Output, b *seq.Batch, results *search.Results) error {
	for i := range b.Records {
		matches, length := results.Of(i), b.Records[i].Length
		if len(matches) == 0 && p.Kind == Matches {
			continue
		}
		p.startQuery(b.Name(i), length)
		var err error
		switch p.Kind {
		case Matches, Found:
			err = p.matches(out, matches)
		case Gaps:
			err = p.gaps(out, matches, length)
		case Coverage:
			p.coverage(out, matches, length)
		case Statistics:
			err = p.statistics(out, matches, length)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Printer) startQuery(name []byte, length int) {
	switch p.Format {
	case TSV:
		p.prefix = AppendField(p.prefix[:0], name)
	case PAF:
		p.prefix = column(AppendField(p.prefix[:0], name), length)
	case JSONL:
		p.prefix = appendJSON(append(p.prefix[:0], `{"query":`...), name)
	}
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
