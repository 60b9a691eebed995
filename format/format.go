// Package format reads and writes the container of an sx index: a header,
// named sections and a table of them, with a checksum over every byte.
// It does not know what the sections mean; docs/format.md specifies them and the container.
package format

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/zeebo/xxh3"
)

// Version is the version that this package writes, and the latest it reads.
const Version = 2

// Magic is how every index starts. Its high bit and line ends do not survive a
// transfer in text mode, and no sequence file starts like it.
const Magic = "\x89SXI\r\n\x1a\n"

// The ways in which a file can fail to be an index, for [errors.Is].
var (
	ErrEmpty     = errors.New("the file is empty")
	ErrTruncated = errors.New("the index is cut short")
	ErrNotIndex  = errors.New("not an sx index")
	ErrVersion   = errors.New("the index was made by a later version of sx")
	ErrCorrupt   = errors.New("the index is damaged")
)

const (
	headerSize   = 64
	rowSize      = 40 // of the table
	nameSize     = 8
	alignment    = 64 // a cache line
	maxSections  = 1 << 20
	flagOptional = 1
)

// A Label tells a section from the others in its file.
type Label struct {
	Name     string // 1 to 8 printable ASCII characters
	Part     int    // from 1; 0 for a section about the whole file
	Optional bool   // a reader that does not know the name may skip it
}

func (l Label) String() string {
	if l.Part == 0 {
		return "section " + l.Name
	}
	return fmt.Sprintf("section %s of part %d", l.Name, l.Part)
}

func (l Label) valid() bool {
	for _, c := range []byte(l.Name) {
		if c <= ' ' || c > '~' {
			return false
		}
	}
	return l.Name != "" && len(l.Name) <= nameSize && l.Part >= 0 && l.Part <= maxSections
}

// labelSet finds labels that are used twice.
type labelSet map[Label]bool

// add reports whether l is valid and new.
func (s labelSet) add(l Label) bool {
	l.Optional = false
	fresh := !s[l]
	s[l] = true
	return fresh && l.valid()
}

// A Section is a labelled range of a file.
type Section struct {
	Label
	Offset int64 // a multiple of 64
	Size   int64

	checksum uint64 // of its bytes and the padding after them
}

// end is where the next section starts.
func (s Section) end() int64 { return (s.Offset + s.Size + alignment - 1) &^ (alignment - 1) }

func (s Section) appendRow(table []byte) []byte {
	var row [rowSize]byte
	copy(row[:nameSize], s.Name)
	binary.LittleEndian.PutUint32(row[8:], uint32(s.Part))
	if s.Optional {
		row[12] = flagOptional
	}
	binary.LittleEndian.PutUint64(row[16:], uint64(s.Offset))
	binary.LittleEndian.PutUint64(row[24:], uint64(s.Size))
	binary.LittleEndian.PutUint64(row[32:], s.checksum)
	return append(table, row[:]...)
}

func parseRow(row []byte) Section {
	return Section{
		Label: Label{
			Name:     string(bytes.TrimRight(row[:nameSize], "\x00")),
			Part:     int(binary.LittleEndian.Uint32(row[8:])),
			Optional: row[12]&flagOptional != 0,
		},
		Offset:   int64(binary.LittleEndian.Uint64(row[16:])),
		Size:     int64(binary.LittleEndian.Uint64(row[24:])),
		checksum: binary.LittleEndian.Uint64(row[32:]),
	}
}

// A header is the start of a file. The table is its end, since a writer knows
// the sections only when it has written them.
type header struct {
	version       uint32
	sections      int
	fileSize      int64
	tableChecksum uint64
}

func (h header) bytes() []byte {
	b := make([]byte, headerSize)
	copy(b, Magic)
	binary.LittleEndian.PutUint32(b[8:], h.version)
	binary.LittleEndian.PutUint32(b[12:], uint32(h.sections))
	binary.LittleEndian.PutUint64(b[16:], uint64(h.fileSize))
	binary.LittleEndian.PutUint64(b[24:], h.tableChecksum)
	binary.LittleEndian.PutUint64(b[56:], xxh3.Hash(b[:56]))
	return b
}

// parseHeader reads the first headerSize bytes of a file, or all of a shorter one.
func parseHeader(b []byte) (header, error) {
	n := min(len(b), len(Magic))
	magic := string(b[:n]) == Magic[:n]
	switch {
	case len(b) == 0:
		return header{}, ErrEmpty
	case len(b) < headerSize && magic:
		return header{}, fmt.Errorf("%w: it ends within its header", ErrTruncated)
	case len(b) < headerSize:
		return header{}, ErrNotIndex
	}
	h := header{
		sections:      int(binary.LittleEndian.Uint32(b[12:])),
		fileSize:      int64(binary.LittleEndian.Uint64(b[16:])),
		tableChecksum: binary.LittleEndian.Uint64(b[24:]),
	}
	// A checksum that is right for our magic and a known version shows damage, whatever stands there now.
	ours := false
	for h.version = Version; h.version > 0; h.version-- {
		want := h.bytes()
		if bytes.Equal(b, want) {
			return h, nil
		}
		ours = ours || bytes.Equal(b[56:], want[56:])
	}
	switch version := binary.LittleEndian.Uint32(b[8:]); {
	case ours:
	case !magic:
		return header{}, ErrNotIndex
	case version > Version:
		return header{}, fmt.Errorf("%w: its format is %d, and this one reads up to %d", ErrVersion, version, Version)
	}
	return header{}, fmt.Errorf("%w: header: wrong checksum", ErrCorrupt)
}
