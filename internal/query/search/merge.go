package search

import (
	"cmp"
	"slices"

	"github.com/sxindex/sx/internal/seq"
)

// A merger keeps the matches that lie inside no other. Until byRecord, their
// starts and ends count the batch's packed symbols.
type merger struct {
	keepAll bool     // keep those inside a match of another strand or part too
	merged  []Match  // ascending
	pending []queued // to be joined in together
	sorted  []Match
	next    []Match
	ordered []Match
	offsets []int
}

// A queued match keeps its place in the queue, since of equal ones the older stays.
type queued struct {
	Match
	age int
}

// add takes in what the engines found in one part, which starts at position base.
func (m *merger) add(engines []*engine, tasks, symbols, base int) {
	// Each task found its matches in order, so sorting by task sorts them all.
	m.offsets = slices.Grow(m.offsets[:0], tasks+1)[:tasks+1]
	clear(m.offsets)
	for _, e := range engines {
		for i := range e.found {
			m.offsets[e.found[i].task+1]++
		}
	}
	for i := range tasks {
		m.offsets[i+1] += m.offsets[i]
	}
	m.ordered = slices.Grow(m.ordered[:0], m.offsets[tasks])[:m.offsets[tasks]]
	for _, e := range engines {
		for _, f := range e.found {
			m.ordered[m.offsets[f.task]] = Match{Start: f.start, End: f.end, Pos: base + f.position}
			m.offsets[f.task]++
		}
	}

	n, forward, reach := 0, 0, 0
	for _, match := range m.ordered {
		if match.End <= reach { // its task began inside the last match of the task before
			continue
		}
		if reach = match.End; reach <= symbols {
			forward++
		} else {
			match = Match{2*symbols - match.End, 2*symbols - match.Start, match.Pos, true}
		}
		m.ordered[n] = match
		n++
	}
	slices.Reverse(m.ordered[forward:n])
	// With a route, each of many parts gives only a few matches. They are queued, since a pass
	// over all merged matches for each part would be slow.
	if 16*n < len(m.merged)+len(m.pending) {
		for _, match := range m.ordered[:n] {
			m.pending = append(m.pending, queued{match, len(m.pending)})
		}
		if len(m.pending) >= max(len(m.merged), 1<<16) {
			m.flush()
		}
		return
	}
	m.flush()
	m.merge(m.ordered[:forward])
	m.merge(m.ordered[forward:n])
}

// flush joins in the matches that are pending.
func (m *merger) flush() {
	slices.SortFunc(m.pending, func(a, b queued) int {
		if a.Start != b.Start {
			return a.Start - b.Start
		}
		return cmp.Or(b.End-a.End, a.age-b.age)
	})
	m.sorted = m.sorted[:0]
	for i := range m.pending {
		m.sorted = append(m.sorted, m.pending[i].Match)
	}
	m.pending = m.pending[:0]
	m.merge(m.sorted)
}

// merge joins in an ascending list. Of equal matches the older one stays.
func (m *merger) merge(more []Match) {
	if len(more) == 0 {
		return
	}
	old := m.merged
	next, reach := slices.Grow(m.next[:0], len(old)+len(more)), 0
	for len(old)+len(more) > 0 {
		var match Match
		if len(more) == 0 || len(old) > 0 &&
			(old[0].Start < more[0].Start || old[0].Start == more[0].Start && old[0].End >= more[0].End) {
			match, old = old[0], old[1:]
		} else {
			match, more = more[0], more[1:]
		}
		if match.End > reach || m.keepAll {
			next, reach = append(next, match), match.End
		}
	}
	m.merged, m.next = next, m.merged
}

// byRecord deals the matches out to their records, in the records' coordinates.
// With onlyPrefixes it leaves out those that do not start a record.
func (m *merger) byRecord(b *seq.Batch, onlyPrefixes bool, out *Results) {
	matches := m.merged
	out.Matches, out.Ends = slices.Grow(out.Matches[:0], len(matches)), out.Ends[:0]
	for record := range b.Records {
		for _, segment := range b.SegmentsOf(record) {
			for ; len(matches) > 0 && matches[0].Start < segment.Start+segment.Len; matches = matches[1:] {
				match := matches[0]
				match.Start += segment.Offset - segment.Start
				match.End += segment.Offset - segment.Start
				if match.Start == 0 || !onlyPrefixes {
					out.Matches = append(out.Matches, match)
				}
			}
		}
		out.Ends = append(out.Ends, len(out.Matches))
	}
}
