// Package plot draws the commands' figures as SVG: how χ grows as genomes join a
// collection, which genomes have which queries, and how conserved a query is.
package plot

import (
	"bufio"
	"fmt"
	"io"

	"github.com/sxindex/sx/cmd/internal/report"
)

// A Row holds the collection's running totals after one genome.
type Row struct {
	Genome              string
	Bases, Entries, Chi int
}

// WriteTSV writes a header line and one line a row.
func WriteTSV(w io.Writer, rows []Row) error {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString("#genome\tbases\tentries\tchi\n") // Flush reports the first error
	for _, r := range rows {
		_, _ = fmt.Fprintf(out, "%s\t%d\t%d\t%d\n", report.AppendField(nil, []byte(r.Genome)), r.Bases, r.Entries, r.Chi)
	}
	return out.Flush()
}
