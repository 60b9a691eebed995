package report

import "github.com/sxindex/sx/index"

// The columns of the rows that tell of all occurrences.
const (
	OccurrenceColumns   = MatchColumns + "\tmismatches"
	CountColumns        = "query\toccurrences\tgenomes"
	CountedMatchColumns = MatchColumns + "\toccurrences\tgenomes"
)

// Occurrences prints a row for each occurrence.
func (p *Printer) Occurrences(dst []byte, a *index.Answer[index.Occurrence]) (_ []byte, err error) {
	if len(a.Rows) > 0 {
		begin(p, a)
	}
	key := p.key(`,"mismatches":`, "\tNM:i:")
	for i := range a.Rows {
		if o := &a.Rows[i]; p.format == BED {
			dst, err = p.appendBED(dst, o)
		} else {
			dst, err = p.appendMatch(dst, &o.Match, o.Mismatches)
			dst = member(dst, key, o.Mismatches)
		}
		if err != nil {
			return dst, err
		}
		dst = p.finish(dst)
	}
	return dst, nil
}

func (p *Printer) appendBED(row []byte, o *index.Occurrence) ([]byte, error) {
	t, err := p.target(o.Target.Record)
	if err != nil {
		return row, err
	}
	row = append(appendSpan(append(row, t.before()...), o.Target.Start, o.Target.End), '\t')
	return append(column(append(row, p.prefix...), o.Mismatches), '\t', strandOf(&o.Match)), nil
}

// Counts prints a row for each query.
func (p *Printer) Counts(dst []byte, a *index.Answer[index.Count]) ([]byte, error) {
	begin(p, a)
	for _, n := range a.Rows {
		dst = p.finish(p.appendCount(append(dst, p.prefix...), n))
	}
	return dst, nil
}

func (p *Printer) appendCount(row []byte, n index.Count) []byte {
	return member(member(row, p.key(`,"occurrences":`, "\toc:i:"), n.Occurrences), p.key(`,"genomes":`, "\tng:i:"), n.Genomes)
}

// CountedMatches prints a row for each match, with its count if it has one.
func (p *Printer) CountedMatches(dst []byte, a *index.Answer[index.CountedMatch]) (_ []byte, err error) {
	if len(a.Rows) > 0 {
		begin(p, a)
	}
	for i := range a.Rows {
		m := &a.Rows[i]
		if dst, err = p.appendMatch(dst, &m.Match, 0); err != nil {
			return dst, err
		}
		if m.Occurrences > 0 {
			dst = p.appendCount(dst, m.Count)
		}
		dst = p.finish(dst)
	}
	return dst, nil
}

// key returns what stands before a number that follows the eight columns.
func (p *Printer) key(jsonl, paf string) string {
	if p.format == PAF {
		return paf
	}
	return p.either("\t", jsonl)
}
