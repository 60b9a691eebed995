// Package region resolves stretches of records spelled as samtools faidx spells
// them: name, name:from-to, name:from and name:-to, 1-based and closed, with
// numbers such as 1,500 or 1.5k. A name
// may be followed by @genome, and put in braces if it has a colon.
package region

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/sxindex/sx/internal/sys/number"
)

// The ways in which a region can be wrong, for [errors.Is].
var (
	ErrNotFound  = errors.New("no such record")
	ErrAmbiguous = errors.New("ambiguous name")
	ErrRange     = errors.New("bad range")
)

// A Catalog knows records by name.
type Catalog interface {
	Lookup(name []byte) (records []int)
	Length(record int) int
	GenomeOf(record int) int
	GenomeName(genome int) []byte
}

// A Region is the 0-based, half-open stretch [From, To) of a record.
type Region struct {
	Record, From, To int
	Clipped          bool // the text asked for more than the record has
}

// open is the end of a range that runs to the end of its record.
const open = math.MaxInt

// Resolve returns what text means, in one genome or, if genome is "", in any.
// That is one region, unless a genome has several records of the same name.
func Resolve(c Catalog, text, genome string) ([]Region, error) {
	regions, err := resolver{c, genome}.resolve(text)
	if err != nil {
		return nil, fmt.Errorf("region %q: %w", text, err)
	}
	return regions, nil
}

type resolver struct {
	Catalog
	genome string
}

func (r resolver) resolve(text string) ([]Region, error) {
	name, span := split(text)
	records := r.lookup(name)
	from, to, err := parseRange(span)
	if whole := r.lookup(text); len(whole) > 0 && name != text {
		// A record called c:1k is more likely meant than a range that is spelled so.
		if len(records) > 0 && err == nil && strings.Trim(span, "0123456789,-") == "" {
			return nil, fmt.Errorf("%w: write {%s} or {%s}:%s", ErrAmbiguous, text, name, span)
		}
		name, records, from, to, err = text, whole, 0, open, nil
	}
	switch {
	case len(records) == 0 && r.genome != "":
		return nil, fmt.Errorf("%w in genome %q", ErrNotFound, r.genome)
	case len(records) == 0:
		return nil, ErrNotFound
	case err != nil:
		return nil, err
	}

	var regions []Region
	first := r.genomeOf(records[0])
	for _, record := range records {
		if r.genomeOf(record) != first {
			return nil, fmt.Errorf("%w: several genomes have it; name one, as in %s@%s", ErrAmbiguous, name, first)
		}
		length := r.Length(record)
		regions = append(regions, Region{record, min(from, length), min(to, length), from > 0 && from >= length || to != open && to > length})
	}
	return regions, nil
}

func (r resolver) genomeOf(record int) string { return string(r.GenomeName(r.GenomeOf(record))) }

// lookup finds name, or else record@genome. Either part may hold an @ too.
func (r resolver) lookup(name string) []int {
	records := r.inGenome(name, r.genome)
	for at := 0; at < len(name)-1 && len(records) == 0; at++ {
		if name[at] == '@' && (r.genome == "" || r.genome == name[at+1:]) {
			records = r.inGenome(name[:at], name[at+1:])
		}
	}
	return records
}

func (r resolver) inGenome(name, genome string) (records []int) {
	for _, record := range r.Lookup([]byte(name)) {
		if genome == "" || r.genomeOf(record) == genome {
			records = append(records, record)
		}
	}
	return records
}

// split parts a region's name from its range, which is "" if it has none.
func split(text string) (name, span string) {
	if end := strings.LastIndexByte(text, '}'); end > 0 && text[0] == '{' {
		if span, ok := strings.CutPrefix(text[end+1:], ":"); ok || span == "" {
			return text[1:end], span
		}
	}
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 {
		return text[:colon], text[colon+1:]
	}
	return text, ""
}

func parseRange(span string) (from, to int, err error) {
	first, last, _ := strings.Cut(span, "-")
	from, firstOK := parseNumber(first, 1)
	to, lastOK := parseNumber(last, open)
	switch {
	case !firstOK || !lastOK:
		return 0, 0, fmt.Errorf("%w: write it as from-to", ErrRange)
	case from < 1:
		return 0, 0, fmt.Errorf("%w: positions count from 1", ErrRange)
	case to < from:
		return 0, 0, fmt.Errorf("%w: it ends before it starts", ErrRange)
	}
	return from - 1, to, nil
}

func parseNumber(text string, ifEmpty int) (n int, ok bool) {
	if text == "" {
		return ifEmpty, true
	}
	return number.Parse(text)
}
