package report

import "github.com/sxindex/sx/index"

// The columns of the rows that tell how matches cover a query.
const (
	GapColumns        = "query\tstart\tend\tlength"
	CoverageColumns   = "query\tlength\tcovered"
	StatisticsColumns = "query\tms"
)

// Gaps prints a row for each gap of at least so many symbols.
func (p *Printer) Gaps(dst []byte, a *index.Answer[index.Span], least int) []byte {
	begin(p, a)
	for _, gap := range a.Rows {
		if gap.End-gap.Start >= least {
			dst = p.finish(p.number(p.appendStretch(dst, gap), `,"length":`, a.Length))
		}
	}
	return dst
}

// appendStretch starts a row with a stretch of the query.
func (p *Printer) appendStretch(row []byte, s index.Span) []byte {
	return p.number(p.number(append(row, p.prefix...), `,"start":`, s.Start), `,"end":`, s.End)
}

// Coverage prints a row for each query, with the number of symbols outside its gaps.
func (p *Printer) Coverage(dst []byte, a *index.Answer[index.Span]) ([]byte, error) {
	for _, gap := range a.Rows {
		p.sum += gap.End - gap.Start
	}
	if !a.More {
		begin(p, a)
		dst = p.number(append(dst, p.prefix...), `,"length":`, a.Length)
		dst, p.sum = p.finish(p.number(dst, `,"covered":`, a.Length-p.sum)), 0
	}
	return dst, nil
}

// Statistics prints a row for each query, with the longest match at each position.
func (p *Printer) Statistics(dst []byte, a *index.Answer[int]) ([]byte, error) {
	if a.Before == 0 {
		begin(p, a)
		dst = append(append(dst, p.prefix...), p.either("\t", `,"ms":[`)...)
	}
	for i, n := range a.Rows {
		if a.Before+i > 0 {
			dst = append(dst, ',')
		}
		dst = appendInt(dst, n)
	}
	if !a.More {
		dst = append(dst, p.either("\n", "]}\n")...)
	}
	return dst, nil
}
