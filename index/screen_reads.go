package index

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// A readBatch is what a screen knows of a batch beside its symbols.
type readBatch struct {
	seqio.Originals
	count  int // reads, or pairs
	before int // the reads or pairs in the earlier batches
	// The i-th read or pair starts at record i*stride, and its mate is toMate records
	// further on. For single reads toMate is 0.
	stride, toMate int
}

// records returns the numbers of the records of the i-th read or pair.
func (r *readBatch) records(i int, space *[2]int) []int {
	space[0], space[1] = i*r.stride, i*r.stride+r.toMate
	return space[:1+min(r.toMate, 1)]
}

// A readFeed reads batches of whole pairs. With two sets of files, a batch has
// some first mates and then as many second ones.
type readFeed struct {
	first, second *feed // second may be nil
	interleaved   bool
	names         [2]string // for messages
	singles       pairWatch
	done          int   // reads, or pairs
	failed        error // what ended the last batch early
}

func newReadFeed(q Queries, o ScreenOptions, a seq.Alphabet) (f *readFeed, err error) {
	f = &readFeed{interleaved: o.Interleaved}
	if f.first, err = newFeed(q, a); err != nil {
		return nil, err
	}
	f.names = [2]string{nameOfFiles(q.Files), nameOfFiles(o.Mates)}
	if q.Files = o.Mates; len(o.Mates) > 0 {
		if f.second, err = newFeed(q, a); err != nil {
			f.first.close()
			return nil, err
		}
		f.readBothAhead()
	}
	return f, nil
}

// readBothAhead keeps mates on two pipes from waiting for each other.
func (f *readFeed) readBothAhead() {
	sides := [...]*feed{f.first, f.second}
	for _, side := range sides {
		if len(side.Files) != 1 || !side.Files[0].mayBlock() {
			return
		}
	}
	for i, pipe := range scratch.Drain("", f.first.Files[0].open, f.second.Files[0].open) {
		sides[i].Files[0].Reader, sides[i].pipes = pipe, append(sides[i].pipes, pipe)
	}
}

func nameOfFiles(files []File) string {
	switch {
	case len(files) != 1:
		return "the files"
	case files[0].Path == "" || files[0].Path == "-":
		return "stdin"
	}
	return files[0].Path
}

func (f *readFeed) size() int64 {
	if f.second == nil {
		return f.first.size
	}
	return f.first.size + f.second.size
}

func (f *readFeed) close() {
	if f.first.close(); f.second != nil {
		f.second.close()
	}
}

// read fills b and r, or returns io.EOF. The pairs before a fault come first.
func (f *readFeed) read(b *seq.Batch, r *readBatch) error {
	if f.failed != nil {
		return f.failed
	}
	b.Reset(f.first.alphabet)
	r.Reset()
	err := f.first.appendKept(b, &r.Originals, 0)
	n := len(b.Records)
	switch {
	case f.second != nil && errors.Is(err, io.EOF):
		if err = f.second.appendKept(b, &r.Originals, 1); err == nil {
			err = noMate(f.names[1], f.done, b.Name(0), f.names[0]+" has no more")
		}
		return err
	case err != nil:
		return err
	case f.second != nil:
		for len(b.Records) < 2*n && err == nil {
			err = f.second.appendKept(b, &r.Originals, 2*n-len(b.Records))
		}
		if r.count, r.stride, r.toMate = len(b.Records)-n, 1, n; errors.Is(err, io.EOF) {
			err = noMate(f.names[0], f.done+r.count, b.Name(r.count), f.names[1]+" has no more")
		}
	case f.interleaved:
		if n%2 == 1 {
			err = f.first.appendKept(b, &r.Originals, 1)
		}
		if r.count, r.stride, r.toMate = len(b.Records)/2, 2, 1; errors.Is(err, io.EOF) {
			err = noMate(f.names[0], 2*(f.done+r.count), b.Name(n-1), "it is the last")
		}
	default:
		if r.count, r.stride, r.toMate = n, 1, 0; f.first.Warn != nil && f.singles.see(b) {
			f.first.Warn(f.names[0] + ": the reads look like pairs, but each is kept or dropped by itself; " +
				"--interleaved keeps mates together if they are next to each other, as samtools collate puts them")
		}
	}
	r.before, f.done, f.failed = f.done, f.done+r.count, err
	return nil
}

func noMate(file string, record int, name []byte, why string) error {
	return unwrap.Refuse(ErrQuery, fmt.Sprintf("%s: record %d, %.100q, has no mate: %s", file, record+1, name, why))
}

// checkNames fails if there are two records and their names are not those of mates.
// The pair's number is for the message.
func (f *readFeed) checkNames(b *seq.Batch, records []int, pair int) error {
	if len(records) == 1 {
		return nil
	}
	first, second := b.Name(records[0]), b.Name(records[1])
	if areMates(first, second) {
		return nil
	}
	where := fmt.Sprintf("record %d is %.100q in %s, and %.100q in %s", pair+1, first, f.names[0], second, f.names[1])
	if f.interleaved {
		where = fmt.Sprintf("record %d of %s is %.100q, and the next %.100q", 2*pair+1, f.names[0], first, second)
	}
	return unwrap.Refuse(ErrQuery, "the mates are out of step: "+where)
}

// appendKept adds records from the files, with their originals: at most so many,
// or a batch's worth for 0.
func (f *feed) appendKept(b *seq.Batch, o *seqio.Originals, records int) error {
	f.keep, f.batch = true, max(f.batch, 2*batchSymbols)
	return f.fromFiles(b, func(symbols int) error {
		if records > 0 {
			return f.reader.Append(b, o, math.MaxInt, records)
		}
		return f.reader.Append(b, o, symbols, batchRecords)
	})
}
