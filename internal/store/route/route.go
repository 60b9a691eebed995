// Package route tells which parts of a collection may have a syncmer, and on which strand.
//
// Every match of [syncmer.Rule.Span] bases or more holds a syncmer, so a search can skip the other
// parts. A route may name a part that lacks the syncmer, and never leaves out one that has it.
//
// It is a quotient filter. An entry here is a fingerprint and a value, which names a strand and a
// range of parts. A syncmer's hash picks a slot, and the slots' sizes are written in unary. Nobody
// reads all of a large route, so each group of slots has a checksum of its own, which is verified
// when the group is first used.
package route

import (
	"encoding/binary"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/sxindex/sx/internal/seq/syncmer"
)

// The names of a route's sections. Only the route of a folder lists its shards.
const (
	TableSection  = "route"
	ShardsSection = "shards"
)

// FileName is that of the route in a folder of indexes.
const FileName = "sx.route"

// MostParts is how many parts a route can tell apart.
const MostParts = 1 << 23

const (
	blockSlots  = 64
	groupBlocks = 12
	groupSlots  = groupBlocks * blockSlots

	headSize = 64
	// A group's line of the directory has where its bytes start, how many entries it has up to
	// the end of each block, and its checksum.
	lineSize  = 64
	lineEnds  = 8
	lineCheck = 56

	// hashBits is how much of a syncmer's hash is used.
	hashBits = 40
)

// shape is what the section's header states, and what follows from it.
type shape struct {
	syncmer.Rule
	parts  int
	groups int
	width  int // the bits of an entry
	stamp  int // ties the table to its parts
	check  int // a checksum of the fields above

	ranges       ranges
	values       uint64 // one for each range and strand
	fingerprints uint64 // an entry is its fingerprint times values, plus its value
}

func (s *shape) head() []*int {
	return []*int{&s.Length, &s.Core, &s.parts, &s.groups, &s.width, &s.stamp, &s.check}
}

// fit works out all that follows from the header's first numbers.
func (s *shape) fit() {
	var numbers []byte
	for _, n := range s.head()[:6] {
		numbers = binary.LittleEndian.AppendUint64(numbers, uint64(*n))
	}
	s.check, s.ranges = Stamp(numbers), newRanges(s.parts)
	s.values = 2 * uint64(s.ranges.count())
	s.fingerprints = 1 << s.width / s.values
}

// Stamp returns a checksum that fits in a section's header.
func Stamp(data []byte) int { return int(xxh3.Hash(data) >> 16) }

// hash mixes a syncmer's name (see [syncmer.Rule.Name]) into the highest hashBits of a word.
func hash(name uint64) uint64 { return name * 0x9e3779b97f4a7c15 &^ (1<<(64-hashBits) - 1) }

// place returns a hash's slot, and the least entry that has the hash's fingerprint.
func (s *shape) place(hash uint64) (slot, least uint64) {
	slot, rest := bits.Mul64(hash, uint64(s.groups)*groupSlots)
	fingerprint, _ := bits.Mul64(rest, s.fingerprints)
	return slot, fingerprint * s.values
}

// groupBytes returns the size of a group of so many entries.
func (s *shape) groupBytes(entries int) int { return (groupSlots + entries*(s.width+1) + 7) >> 3 }

// checksum covers a group's number, its line and its bytes, and the header.
func (s *shape) checksum(group int, line, data []byte) uint64 {
	return xxh3.Hash(data) ^ xxh3.HashSeed(line[:lineCheck], uint64(s.check)<<16+uint64(group))
}
