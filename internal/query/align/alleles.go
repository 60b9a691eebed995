package align

import (
	"bytes"
	"slices"

	"github.com/sxindex/sx/internal/seq"
)

// An Allele is a sequence that some hits have in the target, on the query's strand
// and in upper case.
type Allele struct {
	Hit      // the first hit that has the sequence
	Sequence string
	Hits     int
	Genomes  int
}

// Alleles groups a query's hits, by descending number of genomes and then as they came.
func (a *Aligner) Alleles(hits []Hit) (alleles []Allele, err error) {
	type holder struct{ allele, genome int }
	byAlignment, bySequence, holders := map[*Alignment]int{}, map[string]int{}, map[holder]bool{}
	for _, h := range hits {
		i, ok := byAlignment[h.Alignment]
		if !ok {
			sequence, err := a.spell(h)
			if err != nil {
				return nil, err
			}
			if i, ok = bySequence[sequence]; !ok {
				i, alleles = len(alleles), append(alleles, Allele{Hit: h, Sequence: sequence})
				bySequence[sequence] = i
			}
			byAlignment[h.Alignment] = i
		}
		alleles[i].Hits++
		if key := (holder{i, a.finder.GenomeOf(h.Record)}); !holders[key] {
			holders[key] = true
			alleles[i].Genomes++
		}
	}
	slices.SortStableFunc(alleles, func(a, b Allele) int { return b.Genomes - a.Genomes })
	return alleles, nil
}

// spell reads a hit's bases from the record, which has its IUPAC codes too.
func (a *Aligner) spell(h Hit) (string, error) {
	if a.reader == nil {
		a.reader = a.finder.Store.NewReader()
	}
	var text bytes.Buffer
	err := a.reader.WriteSequence(&text, h.Record, h.From, h.To)
	return string(seq.OnStrand(text.Bytes(), h.Reverse)), err
}
