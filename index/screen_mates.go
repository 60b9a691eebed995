package index

import (
	"bytes"

	"github.com/sxindex/sx/internal/seq"
)

// areMates reports whether two names can be those of a pair's reads.
func areMates(first, second []byte) bool {
	if bytes.Equal(withoutSlash(first), withoutSlash(second)) {
		return true
	}
	stem, _ := sharedStem(first, second)
	return stem != nil
}

// withoutSlash cuts an ending from /1 to /4. A second mate is past /2 if it follows an index read.
func withoutSlash(name []byte) []byte {
	if n := len(name) - 2; n >= 0 && name[n] == '/' && name[n+1]-'1' < 4 {
		return name[:n]
	}
	return name
}

// sharedStem returns what comes before the ends of names such as r_1 and r_2,
// r.R1 and r.R2, or r-F and r-R, and nil for other names. Serial says that the names
// could also be those of single reads that are numbered 1 and 2.
func sharedStem(first, second []byte) (stem []byte, serial bool) {
	n := len(first) - 1
	if n < 1 || len(second) != n+1 || !bytes.Equal(first[:n], second[:n]) {
		return nil, false
	}
	switch string([]byte{min(first[n], second[n]), max(first[n], second[n])}) {
	case "12":
		if serial = first[n-1] != 'R' || n < 2; !serial {
			n--
		}
	case "13": // SRR1.7.1 and SRR1.7.3, with an index read between them
		if first[n-1] != '.' || bytes.Count(first, []byte{'.'}) != 2 || !isRun(first) {
			return nil, false
		}
	case "FR", "fr":
	default:
		return nil, false
	}
	stem = first[:n-1]
	inRun, hasSpot := isRun(stem), bytes.IndexByte(stem, '.') >= 0
	if bytes.IndexByte([]byte("._-:/"), first[n-1]) < 0 || inRun && !hasSpot && first[n-1] == '.' { // SRR1.1 and SRR1.2 are two spots
		return nil, false
	}
	return stem, serial && (!inRun || !hasSpot)
}

// isRun reports whether a name, up to any dot, is an accession such as SRR1.
func isRun(name []byte) bool {
	run, _, _ := bytes.Cut(name, []byte{'.'})
	return len(run) > 3 && string(run[1:3]) == "RR" && len(bytes.TrimLeft(run[3:], "0123456789")) == 0
}

// A pairWatch looks for signs that reads which are screened one by one are pairs.
type pairWatch struct {
	previous []byte
	seen     int
	serialAt int     // the latest read that, with the one before it, was named like r_1 and r_2
	slashes  [2]bool // a name has ended in /1; in /2
	found    bool
}

// see reports whether this batch is the first to show that the reads are pairs. Pairs show
// early, so in later batches it looks at only a few names.
func (w *pairWatch) see(b *seq.Batch) bool {
	const all, each = 4096, 32
	for i := 0; !w.found && i < len(b.Records) && (w.seen < all || i < each); i++ {
		name := b.Name(i)
		if n := len(withoutSlash(name)); n < len(name) {
			w.slashes[min(name[n+1]-'1', 1)] = true
		}
		stem, serial := sharedStem(w.previous, name)
		w.found = w.slashes[0] && w.slashes[1] || bytes.Equal(w.previous, name) || stem != nil && (!serial || w.serialAt > 0 && w.serialAt == w.seen-2)
		if stem != nil {
			w.serialAt = w.seen
		}
		if w.previous, w.seen = append(w.previous[:0], name...), w.seen+1; w.found {
			return true
		}
	}
	return false
}
