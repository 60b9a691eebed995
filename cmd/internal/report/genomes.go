package report

import (
	"bytes"
	"io"
	"strconv"

	"github.com/sxindex/sx/index"
)

// The columns of the rows that tell of genomes.
const (
	TotalColumns = "genome\tshared\tkmers"
	ShareColumns = "query\t" + TotalColumns
	LevelColumns = "query\tstart\tend\tgenomes"
)

// Genomes are the genomes' names as one format spells them.
type Genomes struct {
	format Format
	names  [][]byte
}

// NewGenomes takes the names in the index's order.
func NewGenomes(names []string, f Format) *Genomes {
	g := &Genomes{f, make([][]byte, len(names))}
	for i, name := range names {
		g.names[i] = g.appendName(nil, []byte(name))
	}
	return g
}

func (g *Genomes) appendName(dst, name []byte) []byte {
	if g.format == JSONL {
		return appendJSON(dst, name)
	}
	return AppendField(dst, name)
}

// Shares prints a row for each query and genome.
func (p *Printer) Shares(dst []byte, a *index.Answer[index.Share], g *Genomes) []byte {
	if len(a.Rows) > 0 {
		begin(p, a)
		p.prefix = append(p.prefix, p.either("\t", `,"genome":`)...)
	}
	return p.appendShares(dst, a.Rows, g)
}

// Totals prints a row for each genome.
func (p *Printer) Totals(dst []byte, rows []index.Share, g *Genomes) []byte {
	p.prefix = append(p.prefix[:0], p.either("", `{"genome":`)...)
	return p.appendShares(dst, rows, g)
}

func (p *Printer) appendShares(dst []byte, rows []index.Share, g *Genomes) []byte {
	for _, row := range rows {
		dst = append(append(dst, p.prefix...), g.names[row.Genome]...)
		if p.format == JSONL {
			dst = member(member(dst, `,"shared":`, row.Shared), `,"kmers":`, row.Windows)
		} else {
			dst = appendSpan(append(dst, '\t'), row.Shared, row.Windows)
		}
		dst = p.finish(dst)
	}
	return dst
}

// Levels prints bedGraph.
func (p *Printer) Levels(dst []byte, a *index.Answer[index.Level]) ([]byte, error) {
	begin(p, a)
	for _, level := range a.Rows {
		dst = p.finish(p.number(p.appendStretch(dst, level.Span), `,"genomes":`, level.Genomes))
	}
	return dst, nil
}

// WriteMatrix writes a row for each genome, with its share of each query. In TSV a
// header names the queries.
func (g *Genomes) WriteMatrix(w io.Writer, queries []string, share func(genome, query int) float64) error {
	var row []byte
	keys := make([][]byte, len(queries))
	for i, name := range queries {
		keys[i] = g.appendName(nil, []byte(name))
	}
	if g.format == TSV {
		row = append(bytes.Join(append([][]byte{[]byte("#genome")}, keys...), []byte("\t")), '\n')
	}
	for genome, name := range g.names {
		if g.format == TSV {
			row = append(row, name...)
			for query := range keys {
				row = appendShare(append(row, '\t'), share(genome, query))
			}
		} else {
			row = append(append(append(row, `{"genome":`...), name...), `,"shares":{`...)
			for query, key := range keys {
				row = append(appendShare(append(append(row, key...), ':'), share(genome, query)), ',')
			}
			row = append(bytes.TrimSuffix(row, []byte(",")), "}}"...)
		}
		if _, err := w.Write(append(row, '\n')); err != nil {
			return err
		}
		row = row[:0]
	}
	return nil
}

// appendShare gives up to six decimals, and 0 or 1 only for none or all.
func appendShare(dst []byte, share float64) []byte {
	if share == 0 || share == 1 {
		return append(dst, '0'+byte(share))
	}
	return bytes.TrimRight(strconv.AppendFloat(dst, min(max(share, 0.000001), 0.999999), 'f', 6, 64), "0")
}
