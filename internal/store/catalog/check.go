package catalog

import (
	"context"

	"github.com/zeebo/xxh3"
)

// Check verifies that the sections agree with each other and with the summary.
func (c *Catalog) Check(ctx context.Context) error {
	switch {
	case !c.genomeStart.ascends(0, c.genomeBytes):
		return damage("genomes", "the names are out of order")
	case !c.nameStart.ascends(0, c.nameBytes):
		return damage("names", "the names are out of order")
	case !c.recordStart.ascends(0, c.Length):
		return damage("records", "the records are out of order")
	case !c.segmentStart.ascends(1, c.Bases) || !c.segmentsInRecords():
		return damage("segments", "the segments are out of order")
	case !c.directoryTrue():
		return damage("segments", "the directory is wrong")
	case !c.bucketStart.ascends(0, c.Records) || !c.bucketsTrue():
		return damage("lookup", "a name is not in its bucket")
	}
	var cursor Cursor
	var header []byte
	for record := range c.Records {
		err := ctx.Err()
		if err != nil {
			return err
		}
		if c.GenomeOf(record) >= c.Genomes {
			return damage("records", "a record has no genome")
		}
		if header, err = cursor.AppendHeader(header[:0], c, record); err != nil {
			return err
		}
		if _, err := cursor.Spell(c, record, 0, c.RecordLength(record)); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) segmentsInRecords() bool {
	last := 0
	for s := range c.Segments {
		record := c.segmentRecord.at(s)
		if record < last || record >= c.Records || c.piece(s).end() > c.RecordLength(record) {
			return false
		}
		last = record
	}
	return true
}

func (c *Catalog) directoryTrue() bool {
	for slot := range c.directory.len {
		s, pos := c.directory.at(slot), min(slot<<c.slotShift, c.Bases-1)
		if s >= c.Segments || pos < c.segmentStart.at(s) || pos >= c.segmentStart.at(s+1) {
			return false
		}
	}
	return true
}

// bucketsTrue relies on the keys ascending strictly: no record is then listed
// twice, so each is listed once.
func (c *Catalog) bucketsTrue() bool {
	var last uint64
	for i := range c.Records {
		record := c.byName.at(i)
		if record >= c.Records {
			return false
		}
		key := c.nameKey(xxh3.Hash(c.Name(record)), record)
		bucket := int(key >> c.bucketShift)
		if i > 0 && key <= last || i < c.bucketStart.at(bucket) || i >= c.bucketStart.at(bucket+1) {
			return false
		}
		last = key
	}
	return true
}
