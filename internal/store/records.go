package store

import (
	"sort"

	"github.com/sxindex/sx/internal/seq"
)

// Records is the number of records.
func (s *Store) Records() int { return s.records }

// Genomes is the number of genomes. One that is spread over several files of a
// folder has a number in each, so compare genomes by name.
func (s *Store) Genomes() int { return s.genomes }

// fileOf returns the file that holds a record.
func (s *Store) fileOf(record int) *file {
	if len(s.files) == 1 {
		return s.files[0]
	}
	return s.files[sort.Search(len(s.files)-1, func(i int) bool { return s.files[i+1].firstRecord > record })]
}

// fileAt returns the file that holds a position.
func (s *Store) fileAt(pos int) *file {
	if len(s.files) == 1 {
		return s.files[0]
	}
	return s.files[sort.Search(len(s.files)-1, func(i int) bool { return s.files[i+1].firstPos > pos })]
}

// Locate turns the n symbols at a position into a record and their start in it,
// on the input's strand. If the record is stored flipped, the input has their reverse complement there.
func (s *Store) Locate(pos, n int) (record, start int, flipped bool) {
	f := s.fileAt(pos)
	record, start = f.Locate(pos - f.firstPos)
	if flipped = f.Flipped(record); flipped {
		start = f.RecordLength(record) - start - n
	}
	return f.firstRecord + record, start, flipped
}

// Name returns a record's name.
func (s *Store) Name(record int) []byte {
	f := s.fileOf(record)
	return f.Name(record - f.firstRecord)
}

// Length counts a record's symbols, indexed or not.
func (s *Store) Length(record int) int {
	f := s.fileOf(record)
	return f.RecordLength(record - f.firstRecord)
}

// GenomeOf returns the number of a record's genome.
func (s *Store) GenomeOf(record int) int {
	f := s.fileOf(record)
	return f.firstGenome + f.GenomeOf(record-f.firstRecord)
}

// GenomeName returns a genome's name.
func (s *Store) GenomeName(genome int) []byte {
	f := s.files[0]
	if len(s.files) > 1 {
		f = s.files[sort.Search(len(s.files)-1, func(i int) bool { return s.files[i+1].firstGenome > genome })]
	}
	return f.GenomeName(genome - f.firstGenome)
}

// Unique reports whether no other record has this one's name. In a folder it
// may take a lookup in every file.
func (s *Store) Unique(record int) bool {
	home := s.fileOf(record)
	unique := home.Unique(record - home.firstRecord)
	for _, f := range s.files {
		if unique && f != home {
			f.Lookup(home.Name(record-home.firstRecord), func(int) bool {
				unique = false
				return false
			})
		}
	}
	return unique
}

// Lookup returns the records of that name, in order.
func (s *Store) Lookup(name []byte) (records []int) {
	for _, f := range s.files {
		f.Lookup(name, func(record int) bool {
			records = append(records, f.firstRecord+record)
			return true
		})
	}
	return records
}

// Info holds a collection's counts.
type Info struct {
	Format   int // the latest among the files
	Alphabet seq.Alphabet
	Files    int
	Parts    int
	Genomes  int // different names
	Records  int
	Length   int // all symbols
	Bases    int // indexed symbols
	Segments int
	Entries  int // χ is Entries + Segments if there is one part
	Bytes    int
	Sparse   bool
	Routed   int           // parts
	Sections []SectionSize // in order of first appearance
}

// A SectionSize is the size of all sections of one name.
type SectionSize struct {
	Name  string
	Bytes int
}

// Info counts what the store holds.
func (s *Store) Info() Info {
	info := Info{
		Alphabet: s.Alphabet(), Files: len(s.files), Parts: len(s.parts),
		Records: s.records, Entries: s.entries, Sparse: s.Sparse(), Routed: s.routing.routed,
	}
	_, info.Genomes = s.GenomeIDs()
	rows := map[string]int{}
	for _, f := range s.files {
		info.Format = max(info.Format, f.sections.Version())
		info.Length += f.Length
		info.Bases += f.Bases
		info.Segments += f.Segments
		info.Bytes += int(f.size())
		for _, section := range f.sections.Sections() {
			if _, seen := rows[section.Name]; !seen {
				rows[section.Name] = len(info.Sections)
				info.Sections = append(info.Sections, SectionSize{Name: section.Name})
			}
			info.Sections[rows[section.Name]].Bytes += int(section.Size)
		}
	}
	return info
}

// GenomeIDs numbers the genomes' different names in order of first appearance,
// and counts them. For one file the list is nil: each genome's number is its ID.
func (s *Store) GenomeIDs() (ids []int32, n int) {
	if len(s.files) == 1 {
		return nil, s.genomes
	}
	known := map[string]int32{}
	for genome := range s.genomes {
		name := string(s.GenomeName(genome))
		if _, seen := known[name]; !seen {
			known[name] = int32(len(known))
		}
		ids = append(ids, known[name])
	}
	return ids, len(known)
}
