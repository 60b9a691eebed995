package copies

import (
	"runtime"
	"slices"

	"github.com/sxindex/sx/internal/sys/mem"
)

// Descend calls visit with all occurrences, some stretches at a time, of the
// windows of k symbols in roots, which must not overlap. Their order depends only on the
// table and the roots. An error of visit ends the walk.
func (w *Walker) Descend(t *Table, roots []Stretch, k int, visit func([]Stretch) error) error {
	defer runtime.KeepAlive(t)
	w.stretches = append(w.stretches[:0], roots...)
	inBucket, shorter := 1<<t.bucketShift-1, max(k-Longest, 0)
	for left := t.symbols; len(w.stretches) > 0; {
		rest := max(len(w.stretches)-level, 0)
		nodes := w.nodes[:copy(w.nodes[:], w.stretches[rest:])]
		w.stretches = w.stretches[:rest]
		for i := range nodes {
			s := &nodes[i]
			if border := s.Pos | inBucket + 1; border < s.Pos+s.Len { // the rest has other rows
				w.stretches, s.Len = append(w.stretches, s.cut(border, s.Pos+s.Len)), border-s.Pos
			}
			w.positions[i] = s.Pos
		}
		n, rows := w.gather(t, w.positions[:len(nodes)], shorter)
		w.stretches, nodes = append(w.stretches, nodes[n:]...), nodes[:n]
		for i := range nodes {
			left -= nodes[i].Len
		}
		if left < 0 {
			return errLoop
		}
		if err := visit(nodes); err != nil {
			return err
		}
		w.found = dropNegative(meet(w.found[:0], &w.sieve, &w.nodes, rows, inBucket, k-shorter))
		w.stretches = clip(w.stretches, w.found, &w.nodes, rows, inBucket, k-shorter)
	}
	return nil
}

// meet tests each row of the sieve's blocks against the node that asked for it. It gives the
// pair as row*level + node, or a negative number if the row has no children of the node.
func meet(out []int, sieve *mem.Sieve, nodes *[level]Stretch, rows []mem.Pair, inBucket, k int) []int {
	out = slices.Grow(out, block*len(sieve.Blocks))[:block*len(sieve.Blocks)]
	for i, first := range sieve.Blocks {
		node := sieve.Asked[i]
		at := nodes[node].Pos & inBucket
		asked, pair := fields(at+nodes[node].Len-1, at+1, at+k), first*level+int(node)
		r, o := (*[block]mem.Pair)(rows[first:]), (*[block]int)(out[i*block:])
		o[0] = pair | row(r[0]).fails(asked)
		o[1] = pair + level | row(r[1]).fails(asked)
		o[2] = pair + 2*level | row(r[2]).fails(asked)
		o[3] = pair + 3*level | row(r[3]).fails(asked)
	}
	return out
}

// dropNegative removes the negative numbers from s, in place. It loads
// four before it stores any: where a processor lets no load pass a store whose
// address is unknown, as in many virtual machines, that shortens the chain of waits.
func dropNegative(s []int) []int {
	rest, n := s, 0
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := rest[0], rest[1], rest[2], rest[3]
		s[n] = a
		n += 1 + a>>63
		s[n] = b
		n += 1 + b>>63
		s[n] = c
		n += 1 + c>>63
		s[n] = d
		n += 1 + d>>63
	}
	for _, a := range rest {
		s[n] = a
		n += 1 + a>>63
	}
	return s[:n]
}

// clip appends the children for each pair of a row and a node that [meet] found.
func clip(out []Stretch, met []int, nodes *[level]Stretch, rows []mem.Pair, inBucket, k int) []Stretch {
	out = slices.Grow(out, len(met))
	for _, pair := range met {
		s, r := &nodes[uint(pair)%level], row(rows[uint(pair)/level])
		at := s.Pos & inBucket
		if from, to := max(at, r.from()), min(at+s.Len, r.to(), r.reach()-k+1); from < to {
			out = append(out, Stretch{s.Pos + from - at + r.shift(), to - from, s.First + from - at})
		}
	}
	return out
}
