package copies

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A row is a copy as one bucket sees it. High is how far its children lie from
// their parents. Low has three fields, each under a set bit, so that one subtraction
// tests them all: where the parents start, counted back from the top of the field;
// where they end; and where the source does. All count from the bucket's start.
type row mem.Pair

const (
	maxBucketShift = 15
	offsetMask     = 1<<(maxBucketShift+1) - 1
	toAt, reachAt  = 17, 34
	mostReach      = 1<<29 - 1
	guards         = 1<<(toAt-1) | 1<<(reachAt-1) | 1<<63
	// longest is the most symbols that a walk asks of a row as it is.
	longest = mostReach - offsetMask
)

func fields(from, to, reach int) uint64 {
	return uint64(offsetMask-from) | uint64(to)<<toAt | uint64(reach)<<reachAt
}

func (r row) from() int  { return offsetMask - int(r.Low&offsetMask) }
func (r row) to() int    { return int(r.Low >> toAt & offsetMask) }
func (r row) reach() int { return int(r.Low >> reachAt & mostReach) }

// fails returns 0 if the row's fields are at least those asked, and else -1.
func (r row) fails(asked uint64) int {
	short := (r.Low-asked)&guards ^ guards
	return int(short|-short) >> 63
}

// appendRows decodes a bucket, with each source taken to be so many symbols shorter.
func (t *Table) appendRows(rows []row, bucket, shorter int) []row {
	start, size := bucket<<t.bucketShift, 1<<t.bucketShift
	for i, end := int(t.starts.At(bucket)), min(int(t.starts.At(bucket+1)), t.rows); i < end; i++ {
		c, next := t.copy(int(t.numbers.At(i)))
		source := c.Source - start
		from, to := min(max(source, 0), size), min(max(source+t.owned(c, next), 0), size)
		rows = append(rows, row{uint64(c.At - c.Source), guards | fields(from, to, min(max(source+c.Length-shorter, 0), mostReach))})
	}
	return rows
}

// mostDecoded bounds the rows that a table keeps decoded, at 16 bytes each.
const mostDecoded = 1 << 25

// decoded holds all rows of a table, once walks have decoded as many one by one.
// A walk then takes half the time, and a few patterns still cost no memory.
type decoded struct {
	done   atomic.Bool
	asked  atomic.Int64
	mu     sync.Mutex
	tried  bool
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
	if d.tried {
		return
	}
	d.tried = true
	memory := new(struct {
		starts mem.Region[uint32]
		rows   mem.Region[row]
	})
	runtime.AddCleanup(t, func(struct{}) { memory.starts.Free(); memory.rows.Free() }, struct{}{})
	if memory.starts.Reserve(t.buckets()+1) != nil || memory.rows.Reserve(t.rows+spare) != nil {
		return // the walks go on without
	}
	starts, rows := memory.starts.S[:t.buckets()+1], memory.rows.S[:0]
	for bucket := 0; bucket < t.buckets() && len(rows) <= t.rows; bucket++ {
		rows = t.appendRows(rows, bucket, 0)
		starts[bucket+1] = uint32(len(rows))
	}
	if len(rows) != t.rows { // damage, for a check to report
		return
	}
	d.starts, d.rows = starts, rows
	d.done.Store(true)
}
