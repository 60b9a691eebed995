package catalog

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"

	"github.com/klauspost/compress/zstd"
	"github.com/zeebo/xxh3"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// The words of a row in the builder's spools.
const (
	rowNameStart = iota
	rowNameEnd
	rowEnd // a coordinate
	rowGenome
	rowHash
	rowFlipped
	recordWords
)

const (
	rowSegmentEnd = iota // a position
	rowRecord
	rowOffset
	segmentWords
)

// A Builder collects records. It holds the genomes' names in memory, and spools
// all else, since the widths of the columns are known only at the end.
type Builder struct {
	summary     Summary
	genomeNames []string
	genomes     map[string]int

	spools   []*scratch.Spool // all of those below
	records  *scratch.Spool
	segments *scratch.Spool
	names    *scratch.Spool
	headers  blockWriter
	runs     [len(runSections)]blockWriter
	runEnd   [len(runSections)]int // the coordinate after the last run
	row      []byte
}

// NewBuilder returns a builder that calls create for each scratch file it needs.
func NewBuilder(a seq.Alphabet, create func() (*os.File, error)) (*Builder, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(2*blockSize), zstd.WithLowerEncoderMem(true))
	if err != nil {
		return nil, err
	}
	b := &Builder{summary: Summary{Alphabet: a}, genomes: map[string]int{}}
	spool := func() *scratch.Spool {
		b.spools = append(b.spools, scratch.NewSpool(create))
		return b.spools[len(b.spools)-1]
	}
	b.records, b.segments, b.names = spool(), spool(), spool()
	b.headers = blockWriter{encoder: encoder, frames: spool()}
	for kind := range b.runs {
		b.runs[kind] = blockWriter{encoder: encoder, frames: spool()}
	}
	return b, nil
}

// Summary returns the counts so far.
func (b *Builder) Summary() Summary { return b.summary }

// Genome returns the number of the genome with that name, which it adds if it is new.
func (b *Builder) Genome(name []byte) int {
	genome, known := b.genomes[string(name)]
	if !known {
		genome = len(b.genomeNames)
		b.genomeNames = append(b.genomeNames, string(name))
		b.genomes[b.genomeNames[genome]] = genome
		b.summary.Genomes++
		b.summary.genomeBytes += len(name)
	}
	return genome
}

// Add adds a record of a batch to a genome.
func (b *Builder) Add(batch *seq.Batch, record, genome int) error {
	return b.add(batch, record, genome, false)
}

// AddOriented is Add for a record of DNA whose strand was chosen. It makes the file oriented.
func (b *Builder) AddOriented(batch *seq.Batch, record, genome int, flipped bool) error {
	b.summary.oriented = true
	return b.add(batch, record, genome, flipped)
}

func (b *Builder) add(batch *seq.Batch, record, genome int, flipped bool) error {
	s := &b.summary
	name, length := batch.Name(record), batch.Records[record].Length
	if len(batch.Header(record)) > maxBlock-2*blockSize {
		return fmt.Errorf("a header of %d bytes is too long for an index", len(batch.Header(record)))
	}
	b.addHeader(name, batch.Header(record))
	for _, run := range batch.RunsOf(record) {
		b.addRun(run)
	}
	segments, flag := batch.SegmentsOf(record), 0
	if flipped {
		flag = 1
	}
	for i, segment := range segments {
		if flipped {
			segment = segments[len(segments)-1-i]
			segment.Offset = length - segment.Offset - segment.Len
		}
		s.Segments++
		s.Bases += segment.Len
		b.appendRow(b.segments, s.Bases, s.Records, segment.Offset)
	}
	b.names.Append(name)
	b.appendRow(b.records, s.nameBytes, s.nameBytes+len(name), s.Length+length, genome, int(xxh3.Hash(name)), flag)
	s.Records++
	s.Length += length
	s.longest = max(s.longest, length)
	s.nameBytes += len(name)
	for _, spool := range b.spools {
		if err := spool.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (b *Builder) appendRow(to *scratch.Spool, words ...int) {
	b.row = b.row[:0]
	for _, w := range words {
		b.row = binary.LittleEndian.AppendUint64(b.row, uint64(w))
	}
	to.Append(b.row)
}

func (b *Builder) addHeader(name, header []byte) {
	rest, named := bytes.CutPrefix(header, name)
	tag := uint64(len(rest)) << 1
	if !named {
		tag |= 1
	}
	w := &b.headers
	w.begin(b.summary.Records)
	w.open = append(binary.AppendUvarint(w.open, tag), rest...)
}

func (b *Builder) addRun(run seq.Run) {
	w, start := &b.runs[run.Kind], b.summary.Length+run.Offset
	if w.begin(start) {
		b.runEnd[run.Kind] = start
	}
	w.open = binary.AppendUvarint(w.open, uint64(start-b.runEnd[run.Kind]))
	w.open = binary.AppendUvarint(w.open, uint64(run.Len))
	if run.Kind == seq.Other {
		w.open = append(w.open, run.Symbol)
	}
	b.runEnd[run.Kind] = start + run.Len
}

// Discard frees the scratch files.
func (b *Builder) Discard() {
	for _, spool := range b.spools {
		spool.Discard()
	}
}
