package catalog

import (
	"bufio"
	"encoding/binary"
	"math/bits"
)

// A column is an array of numbers, each in as many bits as the largest needs.
type column struct {
	data  []byte
	len   int
	width int
}

// newColumn describes n numbers up to most. Each takes at least one bit, so a
// file cannot claim more of them than its size allows.
func newColumn(n, most int) column {
	return column{len: n, width: max(1, bits.Len(uint(most)))}
}

// size is in bytes: whole words, and one to spare so that at can load a word anywhere.
func (c *column) size() int { return (c.len*c.width+63)/64*8 + 8 }

func (c *column) at(i int) int {
	bit := i * c.width
	return int(binary.LittleEndian.Uint64(c.data[bit>>3:]) >> (bit & 7) & (1<<(c.width&63) - 1))
}

// lastAtMost returns the last index in [lo, hi] whose number is at most x, or
// else lo. The column must ascend.
func (c *column) lastAtMost(x, lo, hi int) int {
	for lo < hi {
		if mid := (lo + hi + 1) >> 1; c.at(mid) <= x {
			lo = mid
		} else {
			hi = mid - 1
		}
	}
	return lo
}

// ascends reports whether the column goes from 0 to last in steps of at least step.
func (c *column) ascends(step, last int) bool {
	for i := 1; i < c.len; i++ {
		if c.at(i) < c.at(i-1)+step {
			return false
		}
	}
	return c.at(0) == 0 && c.at(c.len-1) == last
}

// A packer writes a column. Errors stay in its bufio.Writer until that is flushed.
type packer struct {
	out   *bufio.Writer
	width int
	word  uint64
	used  int // bits of word
}

func (c *column) packer(out *bufio.Writer) *packer { return &packer{out: out, width: c.width} }

func (p *packer) put(x int) {
	p.word |= uint64(x) << p.used
	if p.used += p.width; p.used >= 64 {
		p.emit()
		p.used -= 64
		p.word = uint64(x) >> (p.width - p.used)
	}
}

func (p *packer) emit() {
	_, _ = p.out.Write(binary.LittleEndian.AppendUint64(p.out.AvailableBuffer(), p.word))
	p.word = 0
}

func (p *packer) finish() {
	if p.used > 0 {
		p.emit()
	}
	p.emit()
}
