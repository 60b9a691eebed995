package report

import "github.com/sxindex/sx/internal/query/search"

const (
	absentTSV   = "\t0\t0\t*\t*\t0\t0\t*\n"
	absentJSONL = `,"qstart":0,"qend":0,"strand":null,"record":null,"tstart":0,"tend":0,"genome":null}` + "\n"
)

func (p *Printer) appendMatch(row []byte, m *search.Match) []byte {
	target, start := p.targets.locate(m.Pos)
	length := m.End - m.Start
	strand := byte('+')
	if m.Reverse {
		strand = '-'
	}
	row = append(row, p.prefix...)
	if p.Format == JSONL {
		row = member(member(row, `,"qstart":`, m.Start), `,"qend":`, m.End)
		row = append(append(append(row, `,"strand":"`...), strand), target.before...)
		row = member(appendInt(row, start), `,"tend":`, start+length)
		return append(row, target.after...)
	}
	row = appendSpan(append(row, '\t'), m.Start, m.End)
	row = append(append(row, '\t', strand), target.before...)
	row = appendSpan(row, start, start+length)
	if p.Format == PAF {
		row = appendSpan(append(row, '\t'), length, length)
		row = append(appendInt(append(row, "\t255\tcg:Z:"...), length), 'M')
	}
	return append(row, target.after...)
}

// A Catalog knows the indexed records.
type Catalog interface {
	Locate(pos int) (record, offset int)
	Name(record int) []byte
	Length(record int) int
	Unique(record int) bool
	GenomeOf(record int) int
	GenomeName(genome int) []byte
}

// A target is the text that all rows on one record share: before, from the
// strand up to the record's coordinates, and after, which ends the row.
type target struct {
	record        int
	before, after []byte
}

// targets remembers recent records, so that names are not escaped for each row.
type targets struct {
	catalog Catalog
	format  Format
	recent  [1024]target
}

func (ts *targets) locate(pos int) (*target, int) {
	record, offset := ts.catalog.Locate(pos)
	t := &ts.recent[uint(record)%uint(len(ts.recent))]
	if t.record != record || t.before == nil {
		ts.spell(t, record)
	}
	return t, offset
}

func (ts *targets) spell(t *target, record int) {
	c := ts.catalog
	name, genome := c.Name(record), c.GenomeName(c.GenomeOf(record))
	before, after := t.before[:0], t.after[:0]
	switch ts.format {
	case TSV:
		before = append(AppendField(append(before, '\t'), name), '\t')
		after = AppendField(append(after, '\t'), genome)
	case PAF:
		before = AppendField(append(before, '\t'), name)
		if !c.Unique(record) {
			before = AppendField(append(before, '@'), genome)
		}
		before = append(column(before, c.Length(record)), '\t')
		after = AppendField(append(after, "\tgn:Z:"...), genome)
	case JSONL:
		before = append(appendJSON(append(before, `","record":`...), name), `,"tstart":`...)
		after = append(appendJSON(append(after, `,"genome":`...), genome), '}')
	}
	*t = target{record, before, append(after, '\n')}
}
