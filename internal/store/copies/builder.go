package copies

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"os"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
	"github.com/sxindex/sx/internal/sys/scratch"
)

const (
	spooledBytes = 24
	readAtOnce   = 4096 // copies
)

// A Builder collects the copies of a scan in a spool. It must be freed.
type Builder struct {
	shape
	spool *scratch.Spool

	ctx    context.Context
	buffer []byte // a block of the spool
	block  int    // its number
	err    error
}

// NewBuilder calls create if it comes to need a scratch file.
func NewBuilder(create func() (*os.File, error)) *Builder {
	return &Builder{spool: scratch.NewSpool(create), block: -1}
}

// Add takes a copy. Those of a segment come from right to left, and segments from
// left to right.
func (b *Builder) Add(c Copy) {
	var row [spooledBytes]byte
	for i, n := range [...]int{c.At, c.Length, c.Source} {
		binary.LittleEndian.PutUint64(row[8*i:], uint64(n))
	}
	b.spool.Append(row[:])
	b.copies++
	b.lengthBits = max(b.lengthBits, bits.Len(uint(c.Length)))
}

// Err returns the first failure to write to the scratch file.
func (b *Builder) Err() error { return b.spool.Err() }

// Free closes the scratch file.
func (b *Builder) Free() { b.spool.Discard() }

// spooled returns the i-th copy that was added.
func (b *Builder) spooled(i int) Copy {
	if i/readAtOnce != b.block {
		b.load(i / readAtOnce)
	}
	row := b.buffer[i%readAtOnce*spooledBytes:][:spooledBytes]
	return Copy{int(packed.Load(row, 0)), int(packed.Load(row, 8)), int(packed.Load(row, 16))}
}

func (b *Builder) load(block int) {
	b.block = block
	n := min(readAtOnce, b.copies-block*readAtOnce) * spooledBytes
	if b.err == nil {
		_, err := b.spool.ReadAt(b.buffer[:n], int64(block*readAtOnce*spooledBytes))
		b.err = errors.Join(err, b.ctx.Err())
	}
}

// each calls f with the copies in order of At, each with its number and the next copy's At.
func (b *Builder) each(f func(number int, c Copy, next int)) {
	var held Copy
	for from := 0; from < b.copies && b.err == nil; {
		to := from + 1 // the end of this segment's copies
		for at := b.spooled(from).At; to < b.copies && b.spooled(to).At < at; to++ {
			at = b.spooled(to).At
		}
		for number := from; number < to; number++ {
			c := b.spooled(from + to - 1 - number)
			if number > 0 && b.err == nil {
				f(number-1, held, c.At)
			}
			held = c
		}
		from = to
	}
	if b.copies > 0 && b.err == nil {
		f(b.copies-1, held, b.symbols)
	}
}

// Write stores the table for a text of so many symbols, scanned with that depth.
// With less memory it reads the spool more often, and writes the same bytes.
func (b *Builder) Write(ctx context.Context, w io.Writer, symbols, depth, memory int) error {
	b.ctx, b.buffer, b.depth = ctx, make([]byte, readAtOnce*spooledBytes), depth
	b.fit(symbols)
	// There are no more buckets than copies, unless the copies are very few. The copies own fewer starts
	// than there are symbols, so the rows then average at most two a copy, and one more for crossing a border.
	b.bucketShift = min(bits.Len(uint(symbols/max(b.copies, 1))), b.positionBits, maxBucketShift)
	b.each(func(_ int, c Copy, next int) {
		first, last := b.bucketsOf(c, next)
		b.rows += last + 1 - first
	})
	if err := packed.WriteHeader(w, b.copies, b.depth, b.rows, b.lengthBits, b.bucketShift); err != nil {
		return err
	}
	for _, write := range []func(*packed.Writer){b.writeList, b.writeDirectory} {
		array := packed.NewWriter(w)
		write(array)
		if err := errors.Join(b.err, array.Close()); err != nil {
			return err
		}
	}
	return b.writeBuckets(w, max(memory/16, 1))
}

func (b *Builder) writeList(w *packed.Writer) {
	put := func(_ int, c Copy, _ int) {
		w.Put(uint64(c.At), b.positionBits)
		w.Put(uint64(c.Source), b.positionBits)
		w.Put(uint64(c.Length), b.lengthBits)
	}
	b.each(put)
	put(b.copies, Copy{At: b.symbols}, 0)
}

func (b *Builder) writeDirectory(w *packed.Writer) {
	block := 0
	through := func(last, number int) {
		for ; block <= last; block++ {
			w.Put(uint64(number), b.numberBits())
		}
	}
	b.each(func(number int, c Copy, _ int) { through(c.At>>(b.bucketShift+blockShift), number) })
	through(b.blocks(), b.copies)
}

// writeBuckets is a counting sort that holds at most so many buckets and as many
// rows at a time.
func (b *Builder) writeBuckets(w io.Writer, most int) error {
	var counts, rows mem.Region[uint64]
	defer counts.Free()
	defer rows.Free()
	if err := errors.Join(counts.Reserve(min(most, b.buckets())), rows.Reserve(min(most, b.rows))); err != nil {
		return err
	}
	// place leaves in next the first row of each bucket from lo on, counted from
	// the first row of bucket lo, and returns how many rows these buckets have.
	var next []uint64
	place := func(lo int) (total int) {
		next = counts.S[:min(most, b.buckets()-lo)]
		clear(next)
		b.eachRow(lo, len(next), func(bucket, _ int) { next[bucket]++ })
		for i, n := range next {
			next[i], total = uint64(total), total+int(n)
		}
		return total
	}

	array, done := packed.NewWriter(w), 0
	for lo := 0; lo < b.buckets(); lo += most {
		total := place(lo)
		for _, start := range next {
			array.Put(uint64(done)+start, b.rowBits())
		}
		done += total
	}
	array.Put(uint64(done), b.rowBits())
	if err := errors.Join(b.err, array.Close()); err != nil {
		return err
	}

	array = packed.NewWriter(w)
	for lo := 0; lo < b.buckets(); lo += most {
		for from, total := 0, 1; from < total; from += most {
			total = place(lo)
			held := rows.S[:min(most, total-from)]
			b.eachRow(lo, len(next), func(bucket, number int) {
				if at := next[bucket] - uint64(from); at < uint64(len(held)) {
					held[at] = uint64(number)
				}
				next[bucket]++
			})
			for _, number := range held {
				array.Put(number, b.numberBits())
			}
		}
	}
	return errors.Join(b.err, array.Close())
}

// eachRow calls f for the rows of the n buckets from lo on, which it counts from lo.
func (b *Builder) eachRow(lo, n int, f func(bucket, number int)) {
	b.each(func(number int, c Copy, next int) {
		first, last := b.bucketsOf(c, next)
		for bucket := max(first-lo, 0); bucket <= min(last-lo, n-1); bucket++ {
			f(bucket, number)
		}
	})
}
