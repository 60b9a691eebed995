package variants

import (
	"iter"
	"math/bits"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A repeat is the words that the reference has more than once, on either strand, and what
// lies between two such words within repeatLull bases. In between, the repeat's copies differ,
// and a genome may have the bases of one copy in another.
const (
	repeatWord = 20
	repeatLull = 64
	// In a tandem, a word comes again within tandemUnit.
	tandemUnit = 100
)

// words yields the end of each word in some letters, and a hash that both strands share.
func words(letters []byte) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		const mask = 1<<(2*repeatWord) - 1
		var forward, reverse uint64
		bases := 0
		for i, letter := range letters {
			code := uint64(letter >> 1 & 3) // A, C, T, G
			forward, reverse = (forward<<2|code)&mask, reverse>>2|(code^2)<<(2*repeatWord-2)
			if bases++; letter != "ACTG"[code] {
				bases = 0
			}
			if bases >= repeatWord && !yield(i+1, min(forward, reverse)*0x9e3779b97f4a7c15) {
				return
			}
		}
	}
}

// A census is a hash table that tells which words were added more than once. A slot holds
// 31 bits of a word's hash, and the bit twice.
type census []uint32

const twice = 1

func (c census) home(hash uint64) int {
	i, _ := bits.Mul64(hash, uint64(len(c)))
	return int(i)
}

// words is the function of that name, but it loads the slots of several words at once.
func (c census) words(letters []byte) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		const batch = 64
		var ends, homes [batch]int
		var hashes [batch]uint64
		n := 0
		flush := func() bool {
			mem.Prefetch(c, homes[:n])
			for i := range n {
				if !yield(ends[i], hashes[i]) {
					return false
				}
			}
			n = 0
			return true
		}
		for end, hash := range words(letters) {
			ends[n], hashes[n], homes[n] = end, hash, c.home(hash)
			if n++; n == batch && !flush() {
				return
			}
		}
		flush()
	}
}

// slot returns a word's slot, which is 0 if the word is new, and the tag that stands for the word there.
func (c census) slot(hash uint64) (*uint32, uint32) {
	i := c.home(hash)
	tag := max(uint32(hash>>8)&^twice, 2)
	for c[i] != 0 && c[i]&^twice != tag {
		if i++; i == len(c) {
			i = 0
		}
	}
	return &c[i], tag
}

func (r *Reference) findRepeats() (repeats spans) {
	c := make(census, r.Bases*3/2+1)
	r.census = c
	for _, record := range r.Records {
		for _, hash := range c.words(r.letters[record.from:record.to]) {
			if slot, tag := c.slot(hash); *slot == 0 {
				*slot = tag
			} else {
				*slot |= twice
			}
		}
	}
	for _, record := range r.Records {
		for end, hash := range c.words(r.letters[record.from:record.to]) {
			if slot, _ := c.slot(hash); *slot&twice == 0 {
				continue
			}
			word := span{int32(end - repeatWord), int32(end)}.moved(record.from)
			if last := len(repeats) - 1; last >= 0 && repeats[last].to > max(word.from-repeatLull, record.from) {
				word.from = min(word.from, repeats[last].to)
			}
			repeats = repeats.with(word)
		}
	}
	return repeats
}

// findTandems returns the tandem repeats that lie within the given repeats of some letters. They reach
// a little past the words that come again, since the units of a tandem are often too unlike to share a word.
func findTandems(letters []byte, repeats spans) spans {
	var found []span
	last := map[[repeatWord]byte]int32{}
	for _, r := range repeats {
		for at := r.from; at+repeatWord <= r.to; at++ {
			word := [repeatWord]byte(letters[at:])
			if before, ok := last[word]; ok && at-before <= tandemUnit {
				found = append(found, span{before, at + repeatWord}.widened(repeatLull))
			}
			last[word] = at
		}
	}
	return union(found).in(repeats)
}
