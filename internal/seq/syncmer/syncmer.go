// Package syncmer picks some of the windows of DNA by their content alone, so that a
// text and a query pick the same, on either strand.
//
// A window's cores are its substrings of [Rule.Core] bases.
// A window is a syncmer if its first or its last core has the least hash of all its
// cores, ties included: these are Edgar's closed syncmers. The least core of any
// [Rule.Span] bases is at one end of a window among them, so they hold a syncmer.
package syncmer

import (
	"math/bits"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/sys/mem"
)

// MostLength is the most bases that a syncmer may have.
const MostLength = 20

// A Rule gives the bases in a syncmer, and in each of its cores. The zero value is no rule.
type Rule struct{ Length, Core int }

// Usual returns the rule of all indexes but those of tests. It picks 2 windows in 13.
func Usual() Rule { return Rule{Length: 20, Core: 8} }

// Valid reports whether the other methods may be called.
func (r Rule) Valid() bool {
	return 0 < r.Core && r.Core <= mem.CoreBases && r.Core < r.Length && r.Length <= MostLength
}

// Gap returns the farthest that a syncmer starts after the one before.
func (r Rule) Gap() int { return r.Length - r.Core }

// Span returns the fewest bases that are sure to hold a syncmer.
func (r Rule) Span() int { return r.Length + r.Gap() - 1 }

// Mark sets bit i of dst, for each i below n, if a syncmer starts at from+i. The
// packed bases must hold all of those windows.
func (r Rule) Mark(dst []uint64, bases []byte, from, n int) {
	mem.Syncmers(dst, bases, 8*seq.Pad+2*from, n, r.Gap()+1, r.Core)
}

// Starts is Mark for at most 64 starts.
func (r Rule) Starts(bases []byte, from, n int) uint64 {
	var word [1]uint64
	r.Mark(word[:], bases, from, n)
	return word[0]
}

// AppendStarts appends, in order, the positions in [from, from+n) at which a syncmer starts.
func (r Rule) AppendStarts(starts []int, bases []byte, from, n int) []int {
	var words [16]uint64
	for end := from + n; from < end; from += 64 * len(words) {
		n := min(64*len(words), end-from)
		r.Mark(words[:], bases, from, n)
		for i, word := range words[:(n+63)/64] {
			for ; word != 0; word &= word - 1 {
				starts = append(starts, from+64*i+bits.TrailingZeros64(word))
			}
		}
	}
	return starts
}

// Name returns what stands for a syncmer on both strands: the lesser of it and its reverse
// complement. The syncmer is in the lowest bits of word. Turned is 1 if the name is not the syncmer itself.
func (r Rule) Name(word uint64) (name uint64, turned int) {
	own, other := word&packed.Low(2*r.Length), packed.Mirror(word)>>((64-2*r.Length)&63)
	return min(own, other), int((other - own) >> 63)
}

// Palindrome reports whether a syncmer is its own reverse complement. It is given in the lowest
// bits of a word, whose other bits are 0.
func (r Rule) Palindrome(word uint64) bool { return word == packed.Mirror(word)>>((64-2*r.Length)&63) }
