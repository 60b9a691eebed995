package catalog

import (
	"bytes"
	"slices"

	"github.com/zeebo/xxh3"
)

// A Catalog reads the sections in place, and is safe for concurrent use. If they
// are damaged its methods may index out of range: call them under mem.Guard.
type Catalog struct {
	Summary
	layout
	genomeNames []byte
	names       []byte
	headers     blockList
	runs        [len(runSections)]blockList
}

// Open checks the sizes of the sections, and touches none of their bytes.
func Open(s Summary, section func(name string) ([]byte, error)) (*Catalog, error) {
	c := &Catalog{Summary: s, layout: newLayout(s)}
	var err error
	get := func(name string) (data []byte) {
		if err == nil {
			data, err = section(name)
		}
		return data
	}
	// carve splits a section into columns and a tail of the given size.
	carve := func(name string, tail int, columns ...*column) []byte {
		data, size := get(name), tail
		for _, col := range columns {
			size += col.size()
		}
		if err == nil && len(data) != size {
			err = damage(name, "wrong size")
		}
		if err != nil {
			return nil
		}
		for _, col := range columns {
			col.data, data = data[:col.size()], data[col.size():]
		}
		return data[:tail:tail]
	}
	c.genomeNames = carve("genomes", s.genomeBytes, &c.genomeStart)
	c.names = carve("names", s.nameBytes, &c.nameStart)
	carve("records", 0, &c.recordStart, &c.genome)
	if s.oriented {
		carve("flipped", 0, &c.flipped)
	}
	carve("segments", 0, &c.segmentStart, &c.segmentRecord, &c.segmentOffset, &c.directory)
	carve("lookup", 0, &c.bucketStart, &c.byName, &c.repeated)
	c.headers = blockList{"headers", get("headers")}
	for kind, name := range runSections {
		c.runs[kind] = blockList{name, get(name)}
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Locate turns a position into a record and an offset in it, as it is stored.
func (c *Catalog) Locate(pos int) (record, offset int) {
	s := c.segmentOf(pos)
	return c.segmentRecord.at(s), c.segmentOffset.at(s) + pos - c.segmentStart.at(s)
}

// Flipped reports whether a record is stored as its reverse complement.
func (c *Catalog) Flipped(record int) bool { return c.oriented && c.flipped.at(record) != 0 }

// Name returns a record's name, which is part of the section.
func (c *Catalog) Name(record int) []byte {
	return c.names[c.nameStart.at(record):c.nameStart.at(record+1)]
}

// RecordLength counts a record's symbols, indexed or not.
func (c *Catalog) RecordLength(record int) int {
	length := c.recordStart.at(record+1) - c.recordStart.at(record)
	return [...]int{length}[length>>63] // a negative one is out of range, as other damage is
}

// GenomeOf returns the number of a record's genome.
func (c *Catalog) GenomeOf(record int) int { return c.genome.at(record) }

// GenomeName returns a genome's name, which is part of the section.
func (c *Catalog) GenomeName(genome int) []byte {
	return c.genomeNames[c.genomeStart.at(genome):c.genomeStart.at(genome+1)]
}

// Unique reports whether no other record has this one's name.
func (c *Catalog) Unique(record int) bool { return c.repeated.at(record) == 0 }

// Lookup calls yield for each record of that name, in order, while it returns true.
func (c *Catalog) Lookup(name []byte, yield func(record int) bool) {
	bucket := int(xxh3.Hash(name) >> c.bucketShift)
	for i, end := c.bucketStart.at(bucket), c.bucketStart.at(bucket+1); i < end; i++ {
		if record := c.byName.at(i); bytes.Equal(c.Name(record), name) && !yield(record) {
			return
		}
	}
}

// A Piece is a stretch of a segment.
type Piece struct {
	Pos    int
	Offset int // in the record
	Len    int
}

// appendPieces appends what a record's segments have within [from, to).
func (c *Catalog) appendPieces(dst []Piece, record, from, to int) []Piece {
	// Find the first segment that is in a later record or ends after from.
	lo, hi := 0, c.Segments
	for lo < hi {
		mid := (lo + hi) >> 1
		if r := c.segmentRecord.at(mid); r > record || r == record && c.piece(mid).end() > from {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	for s := lo; s < c.Segments && c.segmentRecord.at(s) == record; s++ {
		p := c.piece(s)
		start, end := max(p.Offset, from), min(p.end(), to)
		if start >= end {
			break
		}
		dst = append(dst, Piece{Pos: p.Pos + start - p.Offset, Offset: start, Len: end - start})
	}
	return dst
}

// appendFlippedPieces is appendPieces for a flipped record, with [from, to) and
// the offsets those of the input.
func (c *Catalog) appendFlippedPieces(dst []Piece, record, from, to int) []Piece {
	length, first := c.RecordLength(record), len(dst)
	dst = c.appendPieces(dst, record, length-to, length-from)
	slices.Reverse(dst[first:])
	for i := first; i < len(dst); i++ {
		dst[i].Offset = length - dst[i].end()
	}
	return dst
}

func (c *Catalog) piece(segment int) Piece {
	pos := c.segmentStart.at(segment)
	return Piece{Pos: pos, Offset: c.segmentOffset.at(segment), Len: c.segmentStart.at(segment+1) - pos}
}

func (p Piece) end() int { return p.Offset + p.Len }
