package packed

// SelectOne returns the place of the k-th set bit of a word, with k counted from 0.
func SelectOne(word uint64, k int) int {
	const lows, highs = 0x0101010101010101, 0x8080808080808080
	// ranks counts the bytes of sums that are at most k.
	ranks := func(sums uint64, k int) int {
		return int((uint64(k)*lows | highs - sums) & highs >> 7 * lows >> 56)
	}
	sums := word - word>>1&0x5555555555555555
	sums = sums&0x3333333333333333 + sums>>2&0x3333333333333333
	sums = (sums + sums>>4) & 0x0f0f0f0f0f0f0f0f * lows
	at := 8 * ranks(sums, k) & 63
	k -= int(sums << 8 >> at & 0xff)
	// The same again, with each bit of the byte in a byte of its own.
	spread := (word>>at&0xff*lows&0x8040201008040201 + 0x7f7f7f7f7f7f7f7f) >> 7 & lows
	return at + ranks(spread*lows, k)
}
