package catalog

import (
	"bufio"
	"errors"
	"io"
	"slices"

	"github.com/sxindex/sx/internal/sys/scratch"
)

// WriteMemory is about how many bytes [Builder.Write] allocates.
func (b *Builder) WriteMemory() int { return 9 * b.summary.Records }

// Write passes each section to add, once, and reports on names that occur twice
// in a genome. There must be at least one segment.
func (b *Builder) Write(parts int, add func(name string, write func(io.Writer) error) error) (twins Twins, err error) {
	b.summary.Parts = parts
	l := newLayout(b.summary)
	out := bufio.NewWriterSize(nil, 64<<10)
	section := func(name string, write func() error) {
		if err != nil {
			return
		}
		err = add(name, func(w io.Writer) error {
			out.Reset(w)
			if err := write(); err != nil {
				return err
			}
			return out.Flush()
		})
	}
	section("headers", func() error { return b.headers.writeTo(out) })
	for kind, name := range runSections {
		section(name, func() error { return b.runs[kind].writeTo(out) })
	}
	section("lookup", func() (err error) {
		twins, err = b.writeLookup(out, &l)
		return err
	})
	section("names", func() error { return b.writeNames(out, &l) })
	section("records", func() error { return b.writeRecords(out, &l) })
	if b.summary.oriented {
		section("flipped", func() error { return pack(l.flipped.packer(out), b.records, recordWords, rowFlipped) })
	}
	section("segments", func() error { return b.writeSegments(out, &l) })
	section("genomes", func() error { return b.writeGenomes(out, &l) })
	section(SummarySection, func() error {
		_, err := out.Write(b.summary.bytes())
		return err
	})
	return twins, err
}

func (b *Builder) writeGenomes(out *bufio.Writer, l *layout) error {
	starts, end := l.genomeStart.starts(out), 0
	for _, name := range b.genomeNames {
		end += len(name)
		starts.put(end)
	}
	starts.finish()
	for _, name := range b.genomeNames {
		if _, err := out.WriteString(name); err != nil {
			return err
		}
	}
	return nil
}

func (b *Builder) writeNames(out *bufio.Writer, l *layout) error {
	if err := pack(l.nameStart.starts(out), b.records, recordWords, rowNameEnd); err != nil {
		return err
	}
	_, err := io.Copy(out, b.names.Reader())
	return err
}

func (b *Builder) writeRecords(out *bufio.Writer, l *layout) error {
	return errors.Join(
		pack(l.recordStart.starts(out), b.records, recordWords, rowEnd),
		pack(l.genome.packer(out), b.records, recordWords, rowGenome))
}

func (b *Builder) writeSegments(out *bufio.Writer, l *layout) error {
	return errors.Join(
		pack(l.segmentStart.starts(out), b.segments, segmentWords, rowSegmentEnd),
		pack(l.segmentRecord.packer(out), b.segments, segmentWords, rowRecord),
		pack(l.segmentOffset.packer(out), b.segments, segmentWords, rowOffset),
		b.writeDirectory(l.directory.packer(out), l.slotShift))
}

func (b *Builder) writeDirectory(p *packer, slotShift int) error {
	pos := 0
	err := eachRow(b.segments, segmentWords, func(segment int, row []byte) {
		for ; pos < word(row, rowSegmentEnd); pos += 1 << slotShift {
			p.put(segment)
		}
	})
	p.put(b.summary.Segments - 1)
	p.finish()
	return err
}

// starts begins a column of starts, to which each item's end is then put.
func (c *column) starts(out *bufio.Writer) *packer {
	p := c.packer(out)
	p.put(0)
	return p
}

// pack ends a column with one word from each row of a spool.
func pack(p *packer, rows *scratch.Spool, words, field int) error {
	defer p.finish()
	return eachRow(rows, words, func(_ int, row []byte) { p.put(word(row, field)) })
}

func eachRow(rows *scratch.Spool, words int, visit func(i int, row []byte)) error {
	size, i := 8*words, 0
	buffer := make([]byte, min(rows.Len(), 2048*size))
	for at := 0; at < rows.Len(); at += len(buffer) {
		chunk := buffer[:min(len(buffer), rows.Len()-at)]
		if _, err := rows.ReadAt(chunk, int64(at)); err != nil {
			return err
		}
		for row := range slices.Chunk(chunk, size) {
			visit(i, row)
			i++
		}
	}
	return nil
}
