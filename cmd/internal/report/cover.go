package report

import "github.com/sxindex/sx/internal/query/pipeline"

// A sweep is the state of one pass over a query's matches. No maximal match lies
// inside another, so they ascend in their ends as well as in their starts.
type sweep struct {
	length  int // the query's
	end     int // of the last match, or 0
	covered int // symbols in the matches so far
	printed int // positions whose statistic is out
}

// appendGap appends a row for the stretch from the last match up to to, if that
// is long enough.
func (p *Printer) appendGap(row []byte, to int) []byte {
	if to-p.end < p.MinGap {
		return row
	}
	row = append(row, p.prefix...)
	if p.Format == JSONL {
		return append(member(member(member(row, `,"start":`, p.end), `,"end":`, to), `,"length":`, p.length), "}\n"...)
	}
	return append(column(column(column(row, p.end), to), p.length), '\n')
}

func (p *Printer) appendCoverage(row []byte) []byte {
	row = append(row, p.prefix...)
	if p.Format == JSONL {
		return append(member(member(row, `,"length":`, p.length), `,"covered":`, p.covered), "}\n"...)
	}
	return append(column(column(row, p.length), p.covered), '\n')
}

// statistics prints the longest match at each position before to, where the next
// maximal match starts: it is the rest of the last one.
func (p *Printer) statistics(out *pipeline.Output, to int) error {
	for i := p.printed; i < to; i++ {
		if i > 0 {
			out.Buf = append(out.Buf, ',')
		}
		out.Buf = appendInt(out.Buf, max(p.end-i, 0))
		if err := spill(out); err != nil {
			return err
		}
	}
	p.printed = to
	return nil
}
