package align

import (
	"slices"
	"strings"
)

// parse is the inverse of [path.cigar], forwards. It passes over what it does not know.
func parse(cigar string) (p path) {
	n := 0
	for _, c := range []byte(cigar) {
		if '0' <= c && c <= '9' {
			n = 10*n + int(c-'0')
			continue
		}
		if kind := strings.IndexByte(letters, c); kind >= 0 {
			p = p.with(int32(kind), n)
		}
		n = 0
	}
	return p
}

// CountGaps counts the gaps of a CIGAR, and their columns.
func CountGaps(cigar string) (gaps, columns int) {
	for _, r := range parse(cigar) {
		if r.kind == inserted || r.kind == deleted {
			gaps, columns = gaps+1, columns+int(r.n)
		}
	}
	return gaps, columns
}

// Clipped returns a hit with the columns of a CIGAR, less those that only the end bonus paid for.
func Clipped(h Hit, cigar string) Hit {
	a := Alignment{Start: h.Start, End: h.End, from: h.From, to: h.To, path: parse(cigar)}
	if h.Reverse {
		slices.Reverse(a.path)
		a.from, a.to = -h.To, -h.From
	}
	for range 2 {
		clip, loss, sum := 0, 0, 0
		for i, r := range a.path {
			// A sum this low is a bridge, and one this high is well inside the alignment. Neither is clipped.
			if sum += r.score(); sum < -farDrop || sum > farDrop {
				break
			}
			if sum <= loss && sum >= -endBonus && i+1 < len(a.path) && a.path[i+1].kind == equal {
				clip, loss = i+1, sum
			}
		}
		for _, r := range a.path[:clip] {
			end := r.after(point{a.Start, a.from})
			a.Start, a.from = end[0], end[1]
		}
		a.path = a.path[clip:]
		a.turn()
	}
	a.measure()
	if h.Alignment, h.From, h.To = &a, a.from, a.to; h.Reverse {
		h.From, h.To = -a.to, -a.from
	}
	return h
}
