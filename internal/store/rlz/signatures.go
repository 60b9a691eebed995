package rlz

import (
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A signature is the events of 1, 2, 4 or 8 phrases in a row. A phrase's event is a hash of
// its literal and of where in the reference it ends: see [Text.event].
const (
	signatureLengths = 4
	longestSignature = 1 << (signatureLengths - 1)
)

// signatures finds runs of phrases in the pool. A signature's hash is the sum of its
// events, so that either strand has it. The memo holds the position of its first
// literal, doubled, and its direction.
type signatures struct {
	memo
	recent [longestSignature]struct {
		event, sumBefore uint64
		at               int
	}
	added int
	sum   uint64
}

// direction tells the two strands of a signature apart.
func direction(first, last uint64, mirrored bool) int {
	if first < last || first == last && mirrored {
		return 1
	}
	return 0
}

// add takes the pool's next phrase, whose literal is at the given position.
func (s *signatures) add(event uint64, mirrored bool, at int) {
	newest := &s.recent[s.added%longestSignature]
	newest.event, newest.sumBefore, newest.at = event, s.sum, at
	s.added++
	s.sum += event
	for n := 1; n <= min(s.added, longestSignature); n *= 2 {
		first := &s.recent[(s.added-n)%longestSignature]
		s.put(s.sum-first.sumBefore, 2*first.at+direction(first.event, event, mirrored))
	}
}

// appendPlaces appends the places of the pool that may face position at, which
// the run's first phrase holds. sums are those of the events before each phrase.
func (s *signatures) appendPlaces(places []place, run []Cursor, sums []uint64, at int) []place {
	var homes [signatureLengths]int
	for i := range homes {
		homes[i] = s.home(sums[min(1<<i, len(run))] - sums[0])
	}
	mem.Prefetch(s.slots, homes[:])
	for n := 1; n <= min(len(run), longestSignature); n *= 2 {
		found := s.get(sums[n] - sums[0])
		if found == 0 {
			continue
		}
		from := place{at: found/2 - (run[0].last - at)}
		if found&1 != direction(sums[1]-sums[0], sums[n]-sums[n-1], run[n-1].mirrored()) {
			from = place{found/2 + 1 + run[n-1].last - at, true}
		}
		if !slices.Contains(places, from) {
			places = append(places, from)
		}
	}
	return places
}
