package store

import (
	"errors"
	"fmt"
	"sort"
	"strings"
)

// Len is the number of positions.
func (s *Store) Len() int { return s.partStart[len(s.parts)] }

// Entries is the length of all parts' arrays.
func (s *Store) Entries() int { return s.entries }

// PartStart returns the first position of a part.
func (s *Store) PartStart(part int) int { return s.partStart[part] }

// PartAt returns the part that holds a position, and the position within it.
func (s *Store) PartAt(pos int) (part, within int) {
	if len(s.parts) > 1 {
		part = sort.SearchInts(s.partStart, pos+1) - 1
	}
	return part, pos - s.partStart[part]
}

// A Segment is the positions [From, To) of a record.
type Segment struct {
	Record, From, To int
	Flipped          bool // the record is stored as its reverse complement
}

// SegmentAt returns a segment that holds a position, even in a damaged file.
func (s *Store) SegmentAt(pos int) Segment {
	f := s.fileAt(pos)
	record, from, to := f.SegmentAt(pos - f.firstPos)
	return Segment{f.firstRecord + record, min(f.firstPos+from, pos), max(f.firstPos+to, pos+1), f.Flipped(record)}
}

// ErrNoCopies says that a file was written before indexes had copies.
var ErrNoCopies = errors.New("this index knows only one occurrence of a match")

// Depth returns the length from which the copies of all parts give a string's occurrences.
func (s *Store) Depth() (depth int, err error) {
	for _, f := range s.files {
		for _, p := range f.parts {
			if p.Copies == nil {
				return 0, fmt.Errorf("%s: %w; upgrade it with: sxbuild -o %s %[3]s", f.name, ErrNoCopies, shellWord(f.name))
			}
			depth = max(depth, p.Copies.Depth())
		}
	}
	return depth, nil
}

func shellWord(path string) string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	if !strings.ContainsFunc(path, func(r rune) bool { return r <= ' ' || strings.ContainsRune("!\"#$&'()*;<>?[\\]^`{|}~", r) }) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
