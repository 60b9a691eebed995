package typing

import (
	"math"
	"slices"
	"sort"

	"github.com/sxindex/sx/internal/query/align"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/seq/seqio"
)

// A locus may have thousands of alleles. A few of them find its places, and words
// tell which are worth aligning at each.
const (
	wordLength = 16
	// nearest is how many alleles are aligned at a place.
	nearest = 16
)

// A wordSet has a bit for each hash of a word, so it may seem to have a word that was not put in.
type wordSet [1 << 12]uint64

func slotOf(word uint32) uint32 { return word * 0x9e3779b1 >> (32 - 18) }

func (s *wordSet) add(slot uint32)       { s[slot>>6%uint32(len(s))] |= 1 << (slot & 63) }
func (s *wordSet) count(slot uint32) int { return int(s[slot>>6%uint32(len(s))] >> (slot & 63) & 1) }

func slotAt(b *seq.Batch, at int) uint32 { return slotOf(uint32(packed.From(b.Packed, 2*at))) }

// A tiling is the slots of the words that lie side by side in an allele. The last may overlap.
type tiling []uint32

func tilings(alleles []Allele) []tiling {
	words := 0
	for _, a := range alleles {
		words += a.Len()/wordLength + 1
	}
	all, slots := make([]tiling, len(alleles)), make([]uint32, 0, words)
	for i, a := range alleles {
		from := len(slots)
		for _, segment := range a.Batch.SegmentsOf(a.Record) {
			for at := 0; at < segment.Len && segment.Len >= wordLength; at += wordLength {
				slots = append(slots, slotAt(a.Batch, segment.Start+min(at, segment.Len-wordLength)))
			}
		}
		all[i] = slots[from:]
	}
	return all
}

// found counts the words that a set has.
func (t tiling) found(s *wordSet) (n int) {
	for _, slot := range t {
		n += s.count(slot)
	}
	return n
}

// score estimates the score of an allele's alignment, given how many of its words s has. Each word
// missing between the first and last that s has counts as a mismatch, as does one beyond each of those.
func (t tiling) score(s *wordSet, found, length int) int {
	const match, mismatch = 2, 5
	from, to := 0, len(t)
	for s.count(t[from]) == 0 {
		from++
	}
	for s.count(t[to-1]) == 0 {
		to--
	}
	from, to = max(from-1, 0), min(to+1, len(t))
	return match*(min(to*wordLength, length)-from*wordLength) - mismatch*(to-from-found)
}

// scouts returns the alleles that are searched for to find the locus's places. Each allele
// that is left out shares over half of its words with them.
func scouts(alleles []Allele, words []tiling) (*seq.Batch, error) {
	b, seen := new(seq.Batch), new(wordSet)
	b.Reset(seq.DNA)
	var letters []byte
	added := 0
	for i, a := range alleles {
		if 2*words[i].found(seen) > len(words[i]) {
			continue
		}
		letters = a.Batch.AppendLetters(letters[:0], a.Record)
		if err := seqio.AppendNamed(b, a.Batch.Name(a.Record), letters); err != nil {
			return nil, err
		}
		if added += a.Len(); added > 8*len(seen) { // a full set would have every word
			clear(seen[:])
			added = a.Len()
		}
		for _, segment := range a.Batch.SegmentsOf(a.Record) {
			for at := range segment.Len - wordLength + 1 {
				seen.add(slotAt(a.Batch, segment.Start+at))
			}
		}
	}
	return b, nil
}

// nearestAt returns the alleles that are most like a place.
func (l *locus) nearestAt(w *worker, p place) (chosen []int) {
	var words wordSet
	w.bases = w.aligner.AppendBases(w.bases[:0], p.Place, align.Margins{})
	word := uint32(0)
	for i, code := range w.bases {
		if word = word>>2 | uint32(code)<<30; i >= wordLength-1 {
			words.add(slotOf(word))
		}
	}
	// An allele that just passes has on average twice this share of its words.
	least := l.MinCover * math.Pow(l.MinIdentity, wordLength) / 2
	var scores []int // descending
	for allele, t := range l.words {
		found := t.found(&words)
		if float64(found) <= least*float64(len(t)) {
			continue
		}
		score := t.score(&words, found, l.alleles[allele].Len())
		if len(scores) < nearest || score > scores[nearest-1] {
			at := sort.Search(len(scores), func(i int) bool { return scores[i] < score })
			scores, chosen = slices.Insert(scores, at, score)[:min(len(scores)+1, nearest)], slices.Insert(chosen, at, allele)[:min(len(chosen)+1, nearest)]
		}
	}
	return chosen
}
