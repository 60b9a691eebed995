package inflate

import "encoding/binary"

// run is the hot loop. It takes steps until the input in hand or the room ends,
// or it meets something rare: a symbol, or the distance of a match of that length.
//
// At the top of the loop, s is the step that bits start with; n of them are
// counted, and the byte at src[i] follows those. The bits above the counted ones
// are right too, so a refill may write them again. Masks stand in for bounds
// checks, and change no index.
func (r *Reader) run(in *cursor) (rare bool, length int) {
	const mask = outSize - 1
	src, to := in.src, uint(r.to)
	i, last := in.at>>3+7, len(src)-margin
	if i > last {
		return false, 0
	}
	bits, n := in.peek(), uint64(56-in.at&7)
	s := r.steps[bits&(1<<stepBits-1)]
	for i <= last && to < outSize-maxStep {
		bits |= binary.LittleEndian.Uint64(src[i:i+8:i+8]) << (n & 63)
		i += int(^n >> 3 & 7)
		n |= 56

		binary.LittleEndian.PutUint16(r.out[to:], uint16(s>>16))
		to += s.literals()
		bits >>= s & 63
		n -= uint64(s & 63)
		size := s.length()
		if size == 0 {
			if s&63 != 0 {
				s = r.steps[bits&(1<<stepBits-1)]
				continue
			}
			if s == 0 {
				rare = true
				break
			}
			var used uint64
			size, used = s.longMatch(bits)
			bits >>= used & 63
			n -= used
		}

		d := r.distances[bits&(1<<distanceBits-1)]
		back := d.value(bits)
		if back > to {
			rare, length = true, int(size)
			break
		}
		bits >>= d & 63
		n -= uint64(uint8(d))
		s = r.steps[bits&(1<<stepBits-1)]

		from := (to - back) & mask
		*(*[16]byte)(r.out[to&mask:]) = *(*[16]byte)(r.out[from:])
		if size > 16 || back < size {
			r.repeat(from, to, to+size)
		}
		to += size
	}
	in.at, r.to = 8*i-int(n), int(to)
	return rare, length
}

// repeat copies a match that is long or overlaps itself, up to end and a little
// further. Only the first to-from bytes of a word are sure to be right; each
// copy of a short period doubles that.
func (r *Reader) repeat(from, to, end uint) {
	const mask = outSize - 1
	for to < end {
		*(*[16]byte)(r.out[to&mask:]) = *(*[16]byte)(r.out[from&mask:])
		if to-from < 16 {
			to += to - from
		} else {
			from, to = from+16, to+16
		}
	}
}
