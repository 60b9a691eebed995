package report

import "github.com/sxindex/sx/index"

// MatchColumns names the columns of [Printer.Matches].
const MatchColumns = "query\tqstart\tqend\tstrand\trecord\ttstart\ttend\tgenome"

const (
	absentTSV   = "\t0\t0\t*\t*\t0\t0\t*\n"
	absentJSONL = `,"qstart":0,"qend":0,"strand":null,"record":null,"tstart":0,"tend":0,"genome":null}` + "\n"
)

// Matches prints a row for each match.
func (p *Printer) Matches(dst []byte, a *index.Answer[index.Match]) (_ []byte, err error) {
	if len(a.Rows) > 0 {
		begin(p, a)
	}
	for i := range a.Rows {
		if dst, err = p.appendMatch(dst, &a.Rows[i], 0); err != nil {
			return dst, err
		}
		dst = p.finish(dst)
	}
	return dst, nil
}

// Found is Matches, and a row for a query that has none, except in PAF, which
// has no way to say it.
func (p *Printer) Found(dst []byte, a *index.Answer[index.Match]) ([]byte, error) {
	if len(a.Rows) > 0 || p.format == PAF {
		return p.Matches(dst, a)
	}
	begin(p, a)
	return append(append(dst, p.prefix...), p.either(absentTSV, absentJSONL)...), nil
}

func strandOf(m *index.Match) byte {
	strand := byte('+')
	if m.Reverse {
		strand = '-'
	}
	return strand
}

// appendMatch appends a match without gaps, and leaves its row open.
func (p *Printer) appendMatch(row []byte, m *index.Match, mismatches int) ([]byte, error) {
	t, err := p.target(m.Target.Record)
	if err != nil {
		return row, err
	}
	row = p.appendPlaces(row, m, t)
	if length := m.End - m.Start; p.format == PAF {
		row = appendSpan(append(row, '\t'), length-mismatches, length)
		row = append(appendInt(append(row, "\t255\tcg:Z:"...), length), 'M')
	}
	return append(row, t.after()...), nil
}

// appendPlaces appends a row up to the end of its match in the target.
func (p *Printer) appendPlaces(row []byte, m *index.Match, t *target) []byte {
	row = append(row, p.prefix...)
	if p.format == JSONL {
		row = member(member(row, `,"qstart":`, m.Start), `,"qend":`, m.End)
		row = append(append(append(row, `,"strand":"`...), strandOf(m)), t.before()...)
		return member(appendInt(row, m.Target.Start), `,"tend":`, m.Target.End)
	}
	row = appendSpan(append(row, '\t'), m.Start, m.End)
	row = append(append(row, '\t', strandOf(m)), t.before()...)
	return appendSpan(row, m.Target.Start, m.Target.End)
}
