package scheme

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/seq/table"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// What a profile may have in place of an allele.
const (
	Null     = "0" // the locus is absent
	wildcard = "N"
)

// profiles are a table with a type and its alleles in each row.
type profiles struct {
	path    string
	header  table.Row
	below   []table.Row    // the first few rows under the header
	columns map[string]int // by key
	typeAt  int
	lociAt  []int
	doubted int // the column after the loci, if it looks like a locus but has no file; else 0
}

func (p *profiles) has(locus string) bool {
	if p == nil {
		return false
	}
	_, ok := p.columns[key(locus)]
	return ok
}

var errEnough = errors.New("enough was read")

func readTable(path string, use func(*table.Sheet) error) error {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close() //nolint:errcheck // It is only read.
		err = table.Read(file, nil, use)
	}
	if err == nil || errors.Is(err, errEnough) {
		return nil
	}
	return unwrap.InFile(path, err)
}

// findProfiles returns the table among some files whose header has a type and a locus, or nil.
func findProfiles(scheme string, paths []string, loci []Locus) (*profiles, error) {
	var all, likely []*profiles
	for _, path := range paths {
		if named(path) != asText && named(path) != asTable {
			continue
		}
		var p *profiles
		err := readTable(path, func(s *table.Sheet) error {
			if p = profilesOf(path, s, loci); p != nil {
				return errEnough
			}
			return nil
		})
		name := strings.ToLower(stem(path))
		isLikely := name == strings.ToLower(scheme) || strings.Contains(name, "profile")
		if err != nil && isLikely {
			return nil, err
		} else if p == nil {
			continue
		}
		if all = append(all, p); isLikely {
			likely = append(likely, p)
		}
	}
	if len(likely) > 0 {
		all = likely
	}
	if len(all) > 1 {
		return nil, refuse("%s and %s are both tables of profiles; keep one in the folder", all[0].path, filepath.Base(all[1].path))
	} else if len(all) == 0 {
		return nil, nil
	}
	return all[0], nil
}

// profilesOf takes a sheet for profiles unless it looks like some program's results, whose rows are genomes.
func profilesOf(path string, s *table.Sheet, loci []Locus) *profiles {
	for i, row := range s.Top[:min(len(s.Top), 10)] {
		p := &profiles{path: path, header: row, below: s.Top[i+1:], columns: map[string]int{}, typeAt: -1}
		for column, cell := range slices.Backward(row.Cells) {
			cell = strings.TrimLeft(cell, "# ")
			if p.columns[key(cell)] = column; isType(cell) {
				p.typeAt = column
			}
		}
		if p.typeAt < 0 || len(row.Cells) < 2 || p.typeAt > 0 && table.HasWord(row.Cell(0), "genome", "file", "sample", "isolate", "strain") {
			continue
		}
		if slices.ContainsFunc(loci, func(l Locus) bool { return p.has(l.Name) }) || row.Cell(0) == "ST" && len(loci) > 0 {
			return p
		}
	}
	return nil
}

func isType(heading string) bool {
	return len(heading) <= 6 && strings.HasSuffix(heading, "ST") || table.HasWord(heading, "st", "type", "profile") || strings.HasSuffix(heading, "_ST")
}

// arrange puts the loci in the order of their columns. It fails if a locus has no column,
// or a column among theirs looks like a locus and has no file.
func (p *profiles) arrange(loci []Locus) error {
	for _, l := range loci {
		if !p.has(l.Name) {
			return refuse("%s has no column for the locus %.60q; if %s is not of this scheme, take it out of the folder", p.path, l.Name, filepath.Base(l.Path))
		}
	}
	slices.SortFunc(loci, func(a, b Locus) int { return p.columns[key(a.Name)] - p.columns[key(b.Name)] })
	for _, l := range loci {
		p.lociAt = append(p.lociAt, p.columns[key(l.Name)])
	}
	last := p.lociAt[len(p.lociAt)-1]
	for column := p.typeAt + 1; column <= last+1; column++ {
		if _, known := slices.BinarySearch(p.lociAt, column); known || !p.likeLocus(column) {
			continue
		} else if column < last {
			return p.lacks(column)
		}
		p.doubted = column
	}
	return nil
}

func (p *profiles) lacks(column int) error {
	return refuse("%s has the locus %.60q, and the folder has no FASTA file of its alleles", p.path, p.header.Cell(column))
}

// likeLocus reports whether a column has only alleles, and no heading that is known for something else.
func (p *profiles) likeLocus(column int) bool {
	heading := p.header.Cell(column)
	if heading == "" || len(p.below) == 0 || table.HasWord(heading, "cc", "complex", "clade", "lineage", "sublineage", "group", "cluster", "species", "year", "count", "id") {
		return false
	}
	// The last row of the sample may be cut short.
	return !slices.ContainsFunc(p.below[:max(len(p.below)-1, 1)], func(r table.Row) bool { return !isNumber(r.Cell(column)) && r.Cell(column) != wildcard })
}

// A typed is the genomes with the same alleles, and the best profile for them so far.
type typed struct {
	alleles   []string
	name      string
	wildcards int
}

// Types returns the type of each of n genomes, or "" if no profile fits. The function allele gives a
// genome's allele at a locus: [Null] if the locus is absent, and "" unless it has one exact allele. Of the
// profiles that fit, the first with the fewest wildcards is taken.
func (s *Scheme) Types(ctx context.Context, n int, allele func(genome, locus int) string, warn func(string)) ([]string, error) {
	types, p := make([]string, n), s.profiles
	if p == nil {
		return types, nil
	}
	byAlleles, of := map[string]*typed{}, make([]*typed, n)
	cells := make([]string, len(s.Loci))
	for genome := range n {
		for locus := range cells {
			cells[locus] = allele(genome, locus)
		}
		k := strings.Join(cells, "\t")
		if byAlleles[k] == nil {
			byAlleles[k] = &typed{alleles: slices.Clone(cells)}
		}
		of[genome] = byAlleles[k]
	}
	err := readTable(p.path, func(sheet *table.Sheet) error {
		for row, err := range sheet.Rows() {
			if err == nil && row.Sheet == p.header.Sheet && row.Line > p.header.Line {
				err = errors.Join(p.match(row, cells, byAlleles), ctx.Err())
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, errAmbiguous) {
		return nil, p.lacks(p.doubted)
	} else if err == nil && p.doubted > 0 {
		warn(fmt.Sprintf("%s: the column %.60q is taken for no locus, since it has no FASTA file", p.path, p.header.Cell(p.doubted)))
	}
	for genome, t := range of {
		types[genome] = t.name
	}
	return types, err
}

// errAmbiguous shows that the doubted column is a locus.
var errAmbiguous = errors.New("two profiles have the same alleles")

// match gives a row's type to the genomes that it fits. It uses the memory of cells.
func (p *profiles) match(row table.Row, cells []string, byAlleles map[string]*typed) error {
	name, wildcards := row.Name(p.typeAt), 0
	if name == "" || row.IsComment() {
		return nil
	}
	for locus, column := range p.lociAt {
		switch cells[locus] = row.Cell(column); cells[locus] {
		case "":
			return row.Refuse("the profile has no allele of %.60q; is the file cut short?", p.header.Cell(column))
		case "-":
			cells[locus] = Null
		case wildcard:
			wildcards++
		}
	}
	if wildcards > 0 {
		for _, t := range byAlleles {
			if (t.name == "" || wildcards < t.wildcards) && slices.EqualFunc(cells, t.alleles, func(cell, a string) bool { return cell == a || cell == wildcard }) {
				t.name, t.wildcards = name, wildcards
			}
		}
		return nil
	}
	switch t := byAlleles[strings.Join(cells, "\t")]; {
	case t == nil:
	case t.name == "" || t.wildcards > 0:
		t.name, t.wildcards = name, 0
	case p.doubted > 0 && t.name != name:
		return errAmbiguous
	}
	return nil
}
