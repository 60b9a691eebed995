package inflate

import "math/bits"

const (
	stepBits     = 11
	distanceBits = 9
	maxCodeBits  = 15

	endOfBlock      = 256
	symbols         = 286 // literals, the end of a block, and lengths
	distanceSymbols = 30
	noSymbol        = 1 << 15
)

// lengthOf returns the least length of a symbol, and how many bits add to it.
func lengthOf(symbol int) (base, extra int) {
	switch k := symbol - endOfBlock - 1; {
	case k < 8:
		return 3 + k, 0
	case k == 28:
		return 258, 0
	default:
		return 3 + (4+k&3)<<(k>>2-1), k>>2 - 1
	}
}

// distanceOf is lengthOf for distances.
func distanceOf(symbol int) (base, extra int) {
	if symbol < 4 {
		return 1 + symbol, 0
	}
	return 1 + (2+symbol&1)<<(symbol>>1-1), symbol>>1 - 1
}

// A step says what the next bits of a block stand for. From its lowest bit:
//
//	6 bits   how many it takes
//	2 bits   the number of literals
//	8 bits   the length of the match that follows them, or 0
//	16 bits  the literals
//
// A step that takes no bits is a length that does not fit that form; it holds
// the length's least value, and the bits of its code and after it, in 9, 4 and
// 3 bits in place of the literals. Zero stands for anything else.
type step uint32

func (s step) literals() uint { return uint(s >> 6 & 3) }
func (s step) length() uint   { return uint(uint8(s >> 8)) }

func (s step) longMatch(bits uint64) (length uint, used uint64) {
	code, extra := uint64(s>>25&15), uint64(s>>29)
	return uint(s>>16&511) + uint(bits>>code&(1<<extra-1)), code + extra
}

// A distance holds how many bits it takes, and from bit 12 on its least value. From
// bit 32 on it has the length of its code, and from 48 on a mask of the bits after that.
type distance uint64

// rareDistance is further than any match reaches.
const rareDistance distance = outSize << 12

func (d distance) value(bits uint64) uint {
	return uint(uint32(d)>>12) + uint(bits>>(d>>32&63)&uint64(d>>48))
}

// A code is a canonical Huffman code.
type code struct {
	count   [maxCodeBits + 1]uint16 // of each length
	size    int
	entries [symbols + 2]codeEntry // by length, and then by symbol
}

type codeEntry struct {
	symbol, length uint16
	bits           uint16 // the first lowest
}

// set makes the code with these lengths, and reports whether there is one. It
// must be complete, unless it is empty or has a single symbol of one bit.
func (c *code) set(lengths []uint8) bool {
	c.count = [maxCodeBits + 1]uint16{}
	for _, n := range lengths {
		c.count[n]++
	}
	var place, next [maxCodeBits + 1]int
	used := 0
	c.size = 0
	for n := 1; n <= maxCodeBits; n++ {
		used <<= 1
		place[n], next[n] = c.size, used
		c.size += int(c.count[n])
		used += int(c.count[n])
	}
	if used != 1<<maxCodeBits && c.size > 0 && (c.size != 1 || c.count[1] != 1) {
		return false
	}
	for symbol, n := range lengths {
		if n > 0 {
			c.entries[place[n]] = codeEntry{uint16(symbol), uint16(n), bits.Reverse16(uint16(next[n])) >> (16 - n)}
			place[n]++
			next[n]++
		}
	}
	return true
}

// upTo returns the entries of at most n bits.
func (c *code) upTo(n int) []codeEntry {
	size := 0
	for _, count := range c.count[1 : n+1] {
		size += int(count)
	}
	return c.entries[:size]
}

// decode takes a symbol bit by bit, or returns noSymbol.
func (c *code) decode(in *cursor) int {
	word := in.peek()
	rank, before := 0, 0 // among the codes of n bits or more; the entries that are shorter
	for n := 1; n <= maxCodeBits; n++ {
		rank = rank<<1 | int(word&1)
		word >>= 1
		count := int(c.count[n])
		if rank < count {
			in.at += n
			return int(c.entries[before+rank].symbol)
		}
		rank, before = rank-count, before+count
	}
	in.at++
	return noSymbol
}

// spread puts v at each index of table whose lowest n bits are these.
func spread[T step | distance](table []T, bits, n int, v T) {
	for i := bits; i < len(table); i += 1 << n {
		table[i] = v
	}
}

func (r *Reader) fillDistances() {
	spread(r.distances[:], 0, 0, rareDistance)
	for _, e := range r.distanceCode.upTo(distanceBits) {
		if e.symbol < distanceSymbols {
			base, extra := distanceOf(int(e.symbol))
			n := distance(e.length)
			spread(r.distances[:], int(e.bits), int(n), n+distance(extra)|distance(base)<<12|n<<32|(1<<extra-1)<<48)
		}
	}
}

// fillSteps first makes steps of one symbol, and then twice puts a literal in
// front of those that leave room for it.
func (r *Reader) fillSteps() {
	clear(r.steps[:])
	entries := r.symbolCode.upTo(stepBits)
	for _, e := range entries {
		symbol, n := int(e.symbol), int(e.length)
		if symbol < endOfBlock {
			spread(r.steps[:], int(e.bits), n, step(n|1<<6|symbol<<16))
		} else if symbol > endOfBlock && symbol < symbols {
			base, extra := lengthOf(symbol)
			if n+extra > stepBits || base+1<<extra > 256 {
				spread(r.steps[:], int(e.bits), n, step(base<<16|n<<25)|step(extra)<<29)
				continue
			}
			for more := range 1 << extra {
				spread(r.steps[:], int(e.bits)|more<<n, n+extra, step(n+extra|(base+more)<<8))
			}
		}
	}
	for range 2 {
		shorter := [len(r.steps) / 2]step(r.steps[:])
		for _, e := range entries {
			if e.symbol < endOfBlock {
				r.prepend(e, shorter[:1<<(stepBits-e.length)])
			}
		}
	}
}

// prepend extends the steps that are the literal e alone by those that follow it.
func (r *Reader) prepend(e codeEntry, following []step) {
	literal, room := step(e.length)|1<<6|step(e.symbol)<<16, step(stepBits-e.length)
	for i, s := range following {
		at := &r.steps[(int(e.bits)|i<<(e.length&15))&(len(r.steps)-1)]
		longer := literal + s&0xffff + s>>16<<24
		if (s&63-1)|(s&0x80) >= room { // it takes no bits or too many, or has two literals
			longer = *at
		}
		*at = longer
	}
}
