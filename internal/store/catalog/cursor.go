package catalog

import (
	"encoding/binary"
	"sort"

	"github.com/sxindex/sx/internal/seq"
)

// A Cursor reads headers and runs. It keeps the last block of each list, so it
// belongs to one goroutine. Its zero value is ready, and serves any catalog.
type Cursor struct {
	inflater
	buffer []byte

	headerAt blockID
	text     []byte
	headers  []headerItem

	runAt [len(runSections)]blockID
	runs  [len(runSections)][]seq.Run // Offset is a coordinate

	spelling Spelling
}

type blockID struct {
	catalog *Catalog
	block   int
}

// A headerItem is a header, less the record's name if it starts with that.
type headerItem struct {
	text  []byte
	whole bool
}

// AppendHeader appends a record's header line, without its '>'.
func (u *Cursor) AppendHeader(dst []byte, c *Catalog, record int) ([]byte, error) {
	block := c.headers.find(record)
	if err := u.loadHeaders(blockID{c, block}); err != nil {
		return dst, err
	}
	i := record - c.headers.key(block)
	if i < 0 || i >= len(u.headers) {
		return dst, damage("headers", "a record has no header")
	}
	if !u.headers[i].whole {
		dst = append(dst, c.Name(record)...)
	}
	return append(dst, u.headers[i].text...), nil
}

func (u *Cursor) loadHeaders(id blockID) (err error) {
	if u.headerAt == id {
		return nil
	}
	u.headerAt, u.headers = blockID{}, u.headers[:0]
	if u.text, err = u.block(id.catalog.headers, id.block, u.text); err != nil {
		return err
	}
	for rest := u.text; len(rest) > 0; {
		tag, n := binary.Uvarint(rest)
		if n <= 0 || tag>>1 > uint64(len(rest)-n) || len(u.headers) == blockSize {
			return damage("headers", "a block is malformed")
		}
		end := n + int(tag>>1)
		u.headers = append(u.headers, headerItem{rest[n:end], tag&1 != 0})
		rest = rest[end:]
	}
	u.headerAt = id
	return nil
}

// A Spelling says how to put a stretch of a record together. Its pieces and its
// Other runs fill the stretch exactly. Offsets count from the record's start.
type Spelling struct {
	Pieces  []Piece
	Flipped bool                        // each piece is the reverse complement of the text at its Pos
	Runs    [len(runSections)][]seq.Run // by kind
}

// Spell describes [from, to) of a record. The result lasts until the next call.
func (u *Cursor) Spell(c *Catalog, record, from, to int) (s *Spelling, err error) {
	s = &u.spelling
	if s.Flipped = c.Flipped(record); s.Flipped {
		s.Pieces = c.appendFlippedPieces(s.Pieces[:0], record, from, to)
	} else {
		s.Pieces = c.appendPieces(s.Pieces[:0], record, from, to)
	}
	for kind := range s.Runs {
		s.Runs[kind], err = u.appendRuns(s.Runs[kind][:0], c, seq.RunKind(kind), c.recordStart.at(record), from, to)
		if err != nil {
			return nil, err
		}
	}
	if !s.fills(from, to) {
		return nil, damage("segments", "a record's segments and other symbols do not add up to it")
	}
	return s, nil
}

func (s *Spelling) fills(from, to int) bool {
	pieces, others := s.Pieces, s.Runs[seq.Other]
	for {
		switch {
		case len(pieces) > 0 && pieces[0].Offset == from:
			from, pieces = from+pieces[0].Len, pieces[1:]
		case len(others) > 0 && others[0].Offset == from:
			from, others = from+others[0].Len, others[1:]
		default:
			return from == to && len(pieces)+len(others) == 0
		}
	}
}

// appendRuns appends what the runs of a kind have within [from, to) of the
// record that starts at the coordinate origin.
func (u *Cursor) appendRuns(dst []seq.Run, c *Catalog, kind seq.RunKind, origin, from, to int) ([]seq.Run, error) {
	list := c.runs[kind]
	from, to = origin+from, origin+to
	for block := list.find(from); from < to && block < list.count() && list.key(block) < to; block++ {
		if err := u.loadRuns(blockID{c, block}, kind); err != nil {
			return nil, err
		}
		runs := u.runs[kind]
		first := sort.Search(len(runs), func(i int) bool { return runs[i].Offset+runs[i].Len > from })
		for _, run := range runs[first:] {
			start, end := max(run.Offset, from), min(run.Offset+run.Len, to)
			if start >= end {
				break
			}
			run.Offset, run.Len, from = start-origin, end-start, end
			dst = append(dst, run)
		}
	}
	return dst, nil
}

func (u *Cursor) loadRuns(id blockID, kind seq.RunKind) (err error) {
	if u.runAt[kind] == id {
		return nil
	}
	list := id.catalog.runs[kind]
	u.runAt[kind] = blockID{}
	if u.buffer, err = u.block(list, id.block, u.buffer); err != nil {
		return err
	}
	runs, at := u.runs[kind][:0], list.key(id.block)
	for rest := u.buffer; len(rest) > 0; {
		gap, n := binary.Uvarint(rest)
		length, m := binary.Uvarint(rest[max(n, 0):])
		size := n + m
		if kind == seq.Other {
			size++
		}
		if n <= 0 || m <= 0 || size > len(rest) || length == 0 || uint64(at)|gap|length > maxCount || len(runs) == blockSize {
			return damage(list.section, "a block is malformed")
		}
		run := seq.Run{Offset: at + int(gap), Len: int(length), Kind: kind}
		if kind == seq.Other {
			run.Symbol = rest[size-1]
		}
		runs, at, rest = append(runs, run), run.Offset+run.Len, rest[size:]
	}
	u.runAt[kind], u.runs[kind] = id, runs
	return nil
}
