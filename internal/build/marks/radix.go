package marks

import "math/bits"

const (
	maxDigitBits = 11
	fewMarks     = 32 // up to this many marks are left to insertion sort
)

// radix sorts marks by their high words, and keeps the order of equal ones.
type radix struct {
	counts [2][1 << maxDigitBits]uint32
}

// sort sorts a, whose high words agree in their known highest bits. tmp is as long.
func (r *radix) sort(a, tmp []Mark, known int) {
	r.roughly(a, tmp, known)
	for i := 1; i < len(a); i++ {
		if m := a[i]; m.High < a[i-1].High {
			j := i
			for ; j > 0 && m.High < a[j-1].High; j-- {
				a[j] = a[j-1]
			}
			a[j] = m
		}
	}
}

// sortLarge is sort from src into dst, for more marks than the cache holds. It first deals them into
// pieces that fit in the cache, and leaves src in no order.
func (r *radix) sortLarge(dst, src []Mark, known int) {
	const pieceBits = 13
	digit := min(max(bits.Len(uint(len(src)))-pieceBits, 1), 9)
	shift, mask := (64-known-digit)&63, uint64(1)<<digit-1
	var ends [1 << maxDigitBits]uint32
	for _, m := range src {
		ends[m.High>>shift&mask%(1<<maxDigitBits)]++
	}
	below := uint32(0)
	for i := range mask + 1 {
		ends[i], below = below, below+ends[i]
	}
	scatter(dst, src, &ends, shift, mask)
	start := uint32(0)
	for _, end := range ends[:mask+1] {
		r.sort(dst[start:end], src, known+digit)
		start = end
	}
}

// roughly leaves each mark fewer than fewMarks places from its sorted place. It sorts by
// two digits, lowest first, which takes no jumps and tells nearly all marks apart.
func (r *radix) roughly(a, tmp []Mark, known int) {
	if len(a) <= fewMarks || known >= 64 {
		return
	}
	digit := min(bits.Len(uint(len(a)))-1, maxDigitBits)
	low := max(64-known-2*digit, 0) & 63
	high, mask := (low+digit)&63, uint64(1)<<digit-1
	lows, highs := &r.counts[0], &r.counts[1]
	clear(lows[:mask+1])
	clear(highs[:mask+1])
	mask &= 1<<maxDigitBits - 1
	for _, m := range a {
		lows[m.High>>low&mask]++
		highs[m.High>>high&mask]++
	}
	var belowLow, belowHigh uint32
	for i := range mask + 1 {
		lows[i], belowLow = belowLow, belowLow+lows[i]
		highs[i], belowHigh = belowHigh, belowHigh+highs[i]
	}
	scatter(tmp, a, lows, low, mask)
	scatter(a, tmp[:len(a)], highs, high, mask)
	for i := 0; i+fewMarks < len(a); i++ {
		if prefix := a[i].High >> low; prefix == a[i+fewMarks].High>>low {
			end := i + fewMarks
			for end < len(a) && a[end].High>>low == prefix {
				end++
			}
			r.roughly(a[i:end], tmp, 64-low)
			i = end - 1
		}
	}
}

func scatter(dst, src []Mark, next *[1 << maxDigitBits]uint32, shift int, mask uint64) {
	mask &= 1<<maxDigitBits - 1
	for i := range src {
		at := &next[src[i].High>>(shift&63)&mask]
		dst[*at] = src[i]
		*at++
	}
}
