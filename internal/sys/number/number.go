// Package number reads whole numbers as biologists write them, in flags and regions.
package number

import (
	"strconv"
	"strings"
)

// Parse reads a whole number that is not negative, in decimal, as samtools
// does: 031 is 31, commas are ignored, and 1.5k, 1.5e3 and 1500 are the same.
// The suffixes k, M and G, in either case, are powers of 1000.
func Parse(text string) (n int, ok bool) {
	text = strings.ToLower(text)
	zeros := 0
	if at := strings.IndexAny(text, "ekmg"); at >= 0 {
		zeros, ok = exponent(text[at:])
		if text = text[:at]; !ok {
			return 0, false
		}
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := strings.ReplaceAll(whole, ",", "") + fraction
	if digits == "" {
		return 0, false
	}
	if zeros -= len(fraction); zeros >= 0 {
		digits += strings.Repeat("0", zeros)
	} else if digits, ok = strings.CutSuffix("0"+digits, strings.Repeat("0", -zeros)); !ok {
		return 0, false
	}
	u, err := strconv.ParseUint(digits, 10, strconv.IntSize-1)
	return int(u), err == nil
}

// exponent returns the power of ten that a suffix stands for.
func exponent(suffix string) (int, bool) {
	if power, ok := strings.CutPrefix(suffix, "e"); ok {
		u, err := strconv.ParseUint(strings.TrimPrefix(power, "+"), 10, 8)
		return int(u), err == nil
	}
	return 3 * (1 + strings.Index("kmg", suffix)), len(suffix) == 1
}
