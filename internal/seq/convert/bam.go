package convert

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
)

const bamMagic = "BAM\x01"

// A bam reads BAM that is already inflated. It looks only at what a read needs.
type bam struct {
	binaryInput
	packed []byte
}

func newBAM(r io.Reader) *readWriter {
	b := &bam{binaryInput: newBinaryInput(r, "BAM data")}
	b.skip(len(bamMagic))
	b.skip(b.number()) // the header's text
	for references := b.number(); references > 0 && b.err == nil; references-- {
		b.skip(b.number() + 4) // a name and a length
	}
	return &readWriter{next: b.next}
}

func (b *bam) next(a *alignment) error {
	if b.atEnd() {
		return io.EOF
	}
	const fixedSize = 32
	size, fixed := b.number(), b.take(fixedSize)
	nameSize, cigarSize := int(fixed[8]), 4*int(binary.LittleEndian.Uint16(fixed[12:]))
	a.flags = int(binary.LittleEndian.Uint16(fixed[14:]))
	length := int(binary.LittleEndian.Uint32(fixed[16:]))
	tags := size - fixedSize - nameSize - cigarSize - (length+1)/2 - length
	if tags < 0 {
		b.corrupt("a record is shorter than its parts")
	}
	name, _, ended := bytes.Cut(b.take(nameSize), []byte{0})
	if a.name = append(a.name[:0], name...); !ended || bytes.IndexByte(name, '\n') >= 0 {
		b.corrupt("a record's name is invalid")
	}
	b.skip(cigarSize)
	b.packed = b.appendTo(b.packed[:0], (length+1)/2)
	a.quality = b.appendTo(a.quality[:0], length)
	if b.skip(tags); b.err != nil {
		return b.err
	}
	bases := slices.Grow(a.bases[:0], length+1)[:length+1]
	for i, c := range b.packed {
		bases[2*i], bases[2*i+1] = baseCodes[c>>4], baseCodes[c&15]
	}
	a.bases = bases[:length]
	if length > 0 && a.quality[0] == 0xff {
		a.quality = a.quality[:0]
	}
	for i, q := range a.quality {
		a.quality[i] = '!' + min(q, '~'-'!')
	}
	return nil
}
