package copies

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A row is a copy as one bucket sees it, in a form that is quick to test. High is
// how far its children lie from their parents, and then its first parent. Low is
// where its source ends, and then where its parents do. All count from the
// bucket's start.
type row mem.Pair

const (
	offsetBits     = 16
	maxBucketShift = offsetBits - 1
)

func (r row) from() int  { return int(uint16(r.High)) }
func (r row) to() int    { return int(uint16(r.Low)) }
func (r row) reach() int { return int(r.Low >> offsetBits) }
func (r row) shift() int { return int(r.High) >> offsetBits }

// appendRows decodes a bucket.
func (t *Table) appendRows(rows []row, bucket int) []row {
	start, size := bucket<<t.bucketShift, 1<<t.bucketShift
	for i, end := int(t.starts.At(bucket)), min(int(t.starts.At(bucket+1)), t.rows); i < end; i++ {
		c, next := t.copy(int(t.numbers.At(i)))
		source := c.Source - start
		from, to := min(max(source, 0), size), min(max(source+t.owned(c, next), 0), size)
		rows = append(rows, row{uint64((c.At-c.Source)<<offsetBits | from), uint64(max(source+c.Length, 0)<<offsetBits | to)})
	}
	return rows
}

// mostDecoded bounds the rows that a table keeps decoded, at 16 bytes each.
const mostDecoded = 1 << 25

// decoded holds all rows of a table, once walks have decoded as many one by one.
// A row then takes a fifth of the time, and a few patterns still cost no memory.
type decoded struct {
	done   atomic.Bool
	asked  atomic.Int64
	mu     sync.Mutex
	starts []uint32
	rows   []row
}

// ask counts n rows and buckets as decoded.
func (t *Table) ask(n int) {
	d := &t.decoded
	if t.rows > mostDecoded || t.buckets() > mostDecoded || d.asked.Add(int64(n)) < int64(t.rows+t.buckets()) || !d.mu.TryLock() {
		return
	}
	defer d.mu.Unlock()
	if d.done.Load() {
		return
	}
	memory := new(struct {
		starts mem.Region[uint32]
		rows   mem.Region[row]
	})
	runtime.AddCleanup(t, func(struct{}) { memory.starts.Free(); memory.rows.Free() }, struct{}{})
	if memory.starts.Reserve(t.buckets()+1) != nil || memory.rows.Reserve(t.rows) != nil {
		d.asked.Store(0) // the walks go on without
		return
	}
	starts, rows := memory.starts.S[:t.buckets()+1], memory.rows.S[:0:t.rows]
	for bucket := 0; bucket < t.buckets() && len(rows) <= t.rows; bucket++ { // only damage makes them more
		rows = t.appendRows(rows, bucket)
		starts[bucket+1] = uint32(len(rows))
	}
	d.starts, d.rows = starts, rows
	d.done.Store(true)
}
