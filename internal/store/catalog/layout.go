// Package catalog keeps all that an index knows besides its symbols: records,
// genomes, where each segment lies in its record, and how records were spelled.
//
// What a search needs for each match is in bit-packed columns that are read in
// place. What only extraction needs is in zstd blocks.
//
// A position numbers the indexed symbols of a file, and a coordinate all its
// symbols, both across records in input order.
//
// A run is a stretch of a record that is in lower case, has U for T, or repeats a
// symbol that is not indexed, such as N.
//
// In an oriented file a record may be flipped: it is then stored as its reverse
// complement. Its segments' offsets count along the stored strand, and its runs'
// offsets along the input.
package catalog

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/seq"
)

// SummarySection names the one section that is read when a file is opened.
const SummarySection = "summary"

// SummarySize is that section's size in bytes.
const SummarySize = 10 * 8

const (
	// MaxRecords lets a record's number and its bucket share a word.
	MaxRecords = 1<<32 - 1
	// maxCount bounds the other counts, so that a column's number is within one load.
	maxCount = 1<<56 - 1
)

// runSections is indexed by [seq.RunKind].
var runSections = [...]string{seq.Other: "other", seq.Lower: "lower", seq.Uracil: "uracil"}

// A Summary holds a file's counts. The shape of every column follows from them.
type Summary struct {
	Alphabet seq.Alphabet
	Parts    int
	Genomes  int
	Records  int
	Segments int
	Length   int // all symbols
	Bases    int // indexed symbols

	oriented    bool
	longest     int // the length of the longest record
	nameBytes   int
	genomeBytes int
}

// Oriented reports whether the file was built to store each record on the strand
// that the collection already had.
func (s *Summary) Oriented() bool { return s.oriented }

// counts lists the fields that follow the alphabet, in file order.
func (s *Summary) counts() []*int {
	return []*int{&s.Parts, &s.Genomes, &s.Records, &s.Segments, &s.Length, &s.Bases, &s.longest, &s.nameBytes, &s.genomeBytes}
}

func (s *Summary) bytes() []byte {
	b := binary.LittleEndian.AppendUint64(nil, uint64(s.Alphabet))
	if s.oriented {
		b[1] = 1
	}
	for _, count := range s.counts() {
		b = binary.LittleEndian.AppendUint64(b, uint64(*count))
	}
	return b
}

// ParseSummary reads the summary section.
func ParseSummary(b []byte) (Summary, error) {
	if len(b) != SummarySize {
		return Summary{}, damage(SummarySection, "wrong size")
	}
	s := Summary{Alphabet: seq.Alphabet(b[0]), oriented: b[1] == 1}
	if !s.Alphabet.Valid() || binary.LittleEndian.Uint64(b) > 0x1ff || s.oriented && s.Alphabet != seq.DNA {
		return Summary{}, fmt.Errorf("%w: its alphabet is unknown", format.ErrVersion)
	}
	for i, count := range s.counts() {
		if *count = word(b, 1+i); *count < 0 || *count > maxCount {
			return Summary{}, damage(SummarySection, "a count is out of range")
		}
	}
	if s.Parts < 1 || s.Parts > s.Segments || s.Segments > s.Bases || s.Bases > s.Length ||
		s.Genomes < 1 || s.Genomes > s.Records || s.Records > MaxRecords {
		return Summary{}, damage(SummarySection, "the counts contradict each other")
	}
	return s, nil
}

// layout holds the columns. A column of starts has one more number than there
// are items, which is where the last item ends.
type layout struct {
	genomeStart column // in the genomes' names
	nameStart   column // in the records' names

	recordStart column // a coordinate
	genome      column // of each record
	flipped     column // 1 for a flipped record; only in an oriented file

	segmentStart  column // a position
	segmentRecord column
	segmentOffset column // in that record
	directory     column // the segment at every 2^slotShift-th position, then the last
	slotShift     int

	bucketStart column // in byName
	byName      column // the records in order of their names' hashes
	repeated    column // 1 for a record whose name another has too
	bucketShift int    // turns a hash into a bucket
}

func newLayout(s Summary) layout {
	// The directory has at least one slot for each segment, so Locate searches for a step or two.
	// A few hundred slots cost nothing, and among long segments they leave no step at all.
	slotShift := max(0, bits.Len(uint(s.Bases/max(s.Segments, 256)))-1)
	bucketBits := bits.Len(uint(s.Records / 8))
	return layout{
		genomeStart:   newColumn(s.Genomes+1, s.genomeBytes),
		nameStart:     newColumn(s.Records+1, s.nameBytes),
		recordStart:   newColumn(s.Records+1, s.Length),
		genome:        newColumn(s.Records, s.Genomes-1),
		flipped:       newColumn(s.Records, 1),
		segmentStart:  newColumn(s.Segments+1, s.Bases),
		segmentRecord: newColumn(s.Segments, s.Records-1),
		segmentOffset: newColumn(s.Segments, s.longest),
		directory:     newColumn((s.Bases-1)>>slotShift+2, s.Segments-1),
		slotShift:     slotShift,
		bucketStart:   newColumn(1<<bucketBits+1, s.Records),
		byName:        newColumn(s.Records, s.Records-1),
		repeated:      newColumn(s.Records, 1),
		bucketShift:   64 - bucketBits,
	}
}

// word returns the i-th 64-bit number of b.
func word(b []byte, i int) int { return int(binary.LittleEndian.Uint64(b[8*i:])) }

func damage(section, what string) error {
	return fmt.Errorf("%w: section %s: %s", format.ErrCorrupt, section, what)
}
