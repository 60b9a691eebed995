package unwrap

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sync"
	"sync/atomic"
)

// BGZF, which bgzip writes, is gzip in small members that state their own size.
const (
	bgzfField    = "BC\x02\x00"
	bgzfHeader   = 18 // with no other extra field; it ends with the block's size less one
	bgzfTrailer  = 8  // it ends with the size of the text
	bgzfMaxText  = 64 << 10
	bgzfTogether = 32
)

// isBGZF looks for the subfield "BC" in a member's extra field.
func isBGZF(extra []byte) bool {
	for len(extra) >= 4 {
		if string(extra[:4]) == bgzfField {
			return true
		}
		extra = extra[min(len(extra), 4+int(binary.LittleEndian.Uint16(extra[2:]))):]
	}
	return false
}

// bgzfBlocks inflates several blocks side by side, and keeps its memory.
type bgzfBlocks struct {
	blocks    []bgzfBlock
	text      []byte
	inflaters []*inflater
}

type bgzfBlock struct {
	data, text []byte
	sound      bool
}

// inflate returns the text of the blocks at the start of data, and their length.
// It stops before a block that is empty, cut, damaged or of an unusual form.
func (z *bgzfBlocks) inflate(data []byte, threads int) (text []byte, used int) {
	z.split(data)
	threads = min(threads, len(z.blocks))
	for len(z.inflaters) < threads {
		z.inflaters = append(z.inflaters, &inflater{in: bufio.NewReaderSize(nil, bgzfMaxText)})
	}
	var taken atomic.Int64
	var wg sync.WaitGroup
	for _, f := range z.inflaters[:threads] {
		wg.Go(func() {
			for i := taken.Add(1); i <= int64(len(z.blocks)); i = taken.Add(1) {
				z.blocks[i-1].sound = f.inflate(z.blocks[i-1])
			}
		})
	}
	wg.Wait()
	size := 0
	for _, b := range z.blocks {
		if !b.sound {
			break
		}
		used += len(b.data)
		size += len(b.text)
	}
	return z.text[:size], used
}

// split finds the blocks and gives each its place in z.text.
func (z *bgzfBlocks) split(data []byte) {
	z.blocks, z.text = z.blocks[:0], slices.Grow(z.text[:0], bgzfTogether*bgzfMaxText)
	for at := 0; len(z.blocks) < bgzfTogether && len(data) >= bgzfHeader; {
		size := int(binary.LittleEndian.Uint16(data[bgzfHeader-2:])) + 1
		if string(data[:4]) != gzipMagic+"\x08\x04" || string(data[10:16]) != "\x06\x00"+bgzfField ||
			size < bgzfHeader+bgzfTrailer || size > len(data) {
			return
		}
		n := int(binary.LittleEndian.Uint32(data[size-4:]))
		if n == 0 || n > bgzfMaxText {
			return
		}
		z.blocks = append(z.blocks, bgzfBlock{data: data[:size], text: z.text[at : at+n]})
		data, at = data[size:], at+n
	}
}

type inflater struct {
	data   bytes.Reader
	in     *bufio.Reader // of data
	member gzipMember
	beyond [1]byte
}

// inflate fills b.text, and reports whether b is one whole member with that text.
func (f *inflater) inflate(b bgzfBlock) bool {
	f.data.Reset(b.data)
	if f.in.Reset(&f.data); f.member.start(f.in) != nil {
		return false
	}
	if _, err := io.ReadFull(&f.member, b.text); err != nil {
		return false
	}
	n, err := f.member.Read(f.beyond[:])
	return n == 0 && errors.Is(err, io.EOF) && f.data.Len()+f.in.Buffered() == 0
}
