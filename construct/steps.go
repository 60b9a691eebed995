package construct

import (
	"fmt"

	"github.com/sxindex/sx/internal/store/catalog"
)

// steps follows the collection's growth, genome by genome.
type steps struct {
	rows    []Step // Chi holds only the segments until finish
	genome  int    // of the last row
	genomes int    // seen so far
	revisit string // the first genome to come back after another
}

// note takes the totals after a record, and returns the number of its step.
func (s *steps) note(genome int, name []byte, totals catalog.Summary) int {
	if len(s.rows) == 0 || genome != s.genome {
		if genome < s.genomes && s.revisit == "" {
			s.revisit = string(name)
		}
		s.rows = append(s.rows, Step{Genome: string(name)})
		s.genome, s.genomes = genome, totals.Genomes
	}
	row := &s.rows[len(s.rows)-1]
	row.Bases, row.Chi = totals.Bases, totals.Segments
	return len(s.rows) - 1
}

// finish completes the steps for which the indexer could count the entries.
func (s *steps) finish(entries []int, warn func(string)) []Step {
	if s.revisit != "" {
		warn(fmt.Sprintf("the records of the genome %q are not together, so growth has a row for each stretch of them", s.revisit))
	}
	if len(entries) < len(s.rows) {
		warn(fmt.Sprintf("growth has only %d of its %d rows, since χ is not known past the first part; more memory gives more", len(entries), len(s.rows)))
		s.rows = s.rows[:len(entries)]
	}
	for i := range s.rows {
		s.rows[i].Entries = entries[i]
		s.rows[i].Chi += entries[i]
	}
	return s.rows
}
