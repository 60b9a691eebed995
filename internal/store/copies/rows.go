package copies

import (
	"encoding/binary"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// A row is a copy as one bucket sees it. High is how far its children lie from
// their parents, plus childless if that is known of them all. Low has three fields,
// each under a set bit, so that one subtraction tests them all: where the parents
// start, counted back from the top of the field; where they end; and where the source
// ends. All count from the bucket's start.
type row mem.Pair

// block is how many rows are tested together. A bucket's last block is filled up
// with rows that have no parents.
const block = mem.SieveRows

const childless = 1 << 63

const (
	maxBucketShift = 15
	offsetMask     = 1<<(maxBucketShift+1) - 1
	toAt, reachAt  = 17, 34
	mostReach      = 1<<29 - 1
	guards         = 1<<(toAt-1) | 1<<(reachAt-1) | 1<<63
	// Longest is the longest string that a row's fields can be tested for. For a longer one,
	// a walk takes the excess, called shorter, off both the string and each copy's source.
	Longest = mostReach - offsetMask
)

func fields(from, to, reach int) uint64 {
	return uint64(offsetMask-from) | uint64(to)<<toAt | uint64(reach)<<reachAt
}

func (r row) shift() int { return int(r.High<<1) >> 1 }
func (r row) from() int  { return offsetMask - int(r.Low&offsetMask) }
func (r row) to() int    { return int(r.Low >> toAt & offsetMask) }
func (r row) reach() int { return int(r.Low >> reachAt & mostReach) }

// fails returns 0 if the row's fields are at least those asked, and else -1.
func (r row) fails(asked uint64) int {
	short := (r.Low-asked)&guards ^ guards
	return int(short|-short) >> 63
}

// appendRows decodes a bucket, with each source taken to be so many symbols shorter.
func (t *Table) appendRows(rows []mem.Pair, bucket, shorter int) []mem.Pair {
	start, size := bucket<<t.bucketShift, 1<<t.bucketShift
	for i, end := int(t.starts.At(bucket)), min(int(t.starts.At(bucket+1)), t.rows); i < end; i++ {
		c, next := t.copy(int(t.numbers.At(i)))
		source := c.Source - start
		from, to := min(max(source, 0), size), min(max(source+t.owned(c, next), 0), size)
		reach := min(max(source+c.Length-shorter, 0), mostReach)
		rows = append(rows, mem.Pair{High: uint64(c.At - c.Source), Low: guards | fields(from, to, reach)})
	}
	for len(rows)%block != 0 {
		rows = append(rows, mem.Pair{Low: guards})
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
	rows   []mem.Pair
}

// ask notes that a walk has decoded n more rows and buckets. Once the count reaches the
// table's size, it decodes the whole table.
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
		rows   mem.Region[mem.Pair]
	})
	runtime.AddCleanup(t, func(struct{}) { memory.starts.Free(); memory.rows.Free() }, struct{}{})
	most := t.rows + (block-1)*min(t.buckets(), t.rows)
	if memory.starts.Reserve(t.buckets()+1) != nil || memory.rows.Reserve(most+1) != nil {
		return // the walks go on without
	}
	starts, rows := memory.starts.S[:t.buckets()+1], memory.rows.S[:0]
	for bucket := range t.buckets() {
		if rows = t.appendRows(rows, bucket, 0); len(rows) > most { // damage, for a check to report
			return
		}
		starts[bucket+1] = uint32(len(rows))
	}
	d.starts, d.rows = starts, rows
	t.flagChildless()
	d.done.Store(true)
}

// flagChildless flags most of the rows whose children are all childless, as about two thirds
// of all occurrences in a collection are. It looks for parents in cells of a sixteenth of a bucket.
func (t *Table) flagChildless() {
	d, cell := &t.decoded, max(t.bucketShift-4, 0)
	fertile := make([]byte, t.buckets()<<(t.bucketShift-cell)>>3+8)
	cells := func(from, to int) (word []byte, bits uint64) {
		first, last := from>>cell, (to-1)>>cell
		return fertile[first>>3:], packed.Low(last+1-first) << (first & 7)
	}
	for _, marking := range [...]bool{true, false} {
		for bucket := range t.buckets() {
			for i := d.starts[bucket]; i < d.starts[bucket+1]; i++ {
				r, start := row(d.rows[i]), bucket<<t.bucketShift
				from, to := start+r.from(), start+r.to()
				if from >= to || to+r.shift() > t.symbols {
					continue
				}
				if marking {
					word, bits := cells(from, to)
					binary.LittleEndian.PutUint64(word, binary.LittleEndian.Uint64(word)|bits)
				} else if word, bits := cells(from+r.shift(), to+r.shift()); binary.LittleEndian.Uint64(word)&bits == 0 {
					d.rows[i].High += childless
				}
			}
		}
	}
}
