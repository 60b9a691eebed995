package report

import (
	"github.com/sxindex/sx/internal/pipeline"
	"github.com/sxindex/sx/internal/search"
)

// No maximal match lies inside another, so those of a query ascend in their ends
// as well as in their starts. Each function here is one sweep that relies on it.

func (p *Printer) gaps(out *pipeline.Output, matches []search.Match, length int) error {
	from := 0
	for _, m := range matches {
		if err := p.gap(out, from, m.Start, length); err != nil {
			return err
		}
		from = m.End
	}
	return p.gap(out, from, length, length)
}

func (p *Printer) gap(out *pipeline.Output, from, to, length int) error {
	if to-from < p.MinGap {
		return nil
	}
	row := append(out.Buf, p.prefix...)
	if p.Format == JSONL {
		row = append(member(member(member(row, `,"start":`, from), `,"end":`, to), `,"length":`, length), '}')
	} else {
		row = column(column(column(row, from), to), length)
	}
	out.Buf = append(row, '\n')
	return spill(out)
}

func (p *Printer) coverage(out *pipeline.Output, matches []search.Match, length int) {
	covered, end := 0, 0
	for _, m := range matches {
		covered += m.End - max(m.Start, end)
		end = m.End
	}
	row := append(out.Buf, p.prefix...)
	if p.Format == JSONL {
		row = append(member(member(row, `,"length":`, length), `,"covered":`, covered), '}')
	} else {
		row = column(column(row, length), covered)
	}
	out.Buf = append(row, '\n')
}

// statistics prints the longest match at each position, which is the rest of
// the last maximal match to start there or before.
func (p *Printer) statistics(out *pipeline.Output, matches []search.Match, length int) error {
	opening, closing := "\t", "\n"
	if p.Format == JSONL {
		opening, closing = `,"ms":[`, "]}\n"
	}
	out.Buf = append(append(out.Buf, p.prefix...), opening...)
	end := 0
	for i := range length {
		if len(matches) > 0 && matches[0].Start == i {
			end, matches = matches[0].End, matches[1:]
		}
		if i > 0 {
			out.Buf = append(out.Buf, ',')
		}
		out.Buf = appendInt(out.Buf, max(end-i, 0))
		if err := spill(out); err != nil {
			return err
		}
	}
	out.Buf = append(out.Buf, closing...)
	return nil
}
