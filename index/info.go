package index

import (
	"context"

	"github.com/sxindex/sx/internal/store"
)

// Info holds a collection's counts.
type Info struct {
	Alphabet string // "dna", "protein" or "bytes"
	Genomes  int
	Records  int
	Length   int // all symbols
	Bases    int // indexed symbols: N and its like are left out
	Segments int // maximal runs of indexed symbols
	Entries  int // the size of the suffixient array; with one full part, χ is Entries + Segments
	Parts    int
	Bytes    int  // on disk
	Sparse   bool // some part serves only matches of [Index.MinMatch] or more
	Routed   int  // the parts that a route lets searches skip
}

func infoOf(i store.Info) Info {
	return Info{
		Alphabet: i.Alphabet.String(), Genomes: i.Genomes, Records: i.Records, Length: i.Length,
		Bases: i.Bases, Segments: i.Segments, Entries: i.Entries, Parts: i.Parts, Bytes: i.Bytes, Sparse: i.Sparse, Routed: i.Routed,
	}
}

// Info returns the collection's counts. It works after Close too.
func (x *Index) Info() Info { return x.info }

// Storage says how a collection is stored.
type Storage struct {
	Format   int // the version of the file format; in a folder, the latest
	Files    int
	Oriented bool // records may be stored on their other strand, so both must be searched
	Sections []Section
}

// A Section gives the total size of the files' sections that have one name.
type Section struct {
	Name  string
	Bytes int
}

// Storage describes the index's files, and fails if they have changed since Open.
func (x *Index) Storage() (s Storage, err error) {
	err = x.use(context.Background(), func(context.Context) error {
		info := x.store.Info()
		s = Storage{Format: info.Format, Files: info.Files, Oriented: x.store.Oriented()}
		for _, section := range info.Sections {
			s.Sections = append(s.Sections, Section(section))
		}
		return x.store.Diagnose(nil)
	})
	return s, err
}
