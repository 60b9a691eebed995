package number

import (
	"math/big"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]int{
		"0": 0, "031": 31, "019": 19, "1,000": 1000, "1k": 1000, "2K": 2000, "1.5M": 1_500_000, ".5m": 500_000,
		"3G": 3e9, "1e3": 1000, "1.1E+3": 1100, "2.0": 2, "1.001k": 1001, "9223372036854775807": 1<<63 - 1,
	} {
		if got, ok := Parse(text); got != want || !ok {
			t.Errorf("%q is %d, %v; want %d", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "k", ".", ",", "1.5", "1.0001k", "0x1f", "-1", "1kb", "1km", "1e", "1e-1", "1 k", "1.2.3k", "1e19", "9999999999G"} {
		if got, ok := Parse(text); ok {
			t.Errorf("%q is accepted as %d", text, got)
		}
	}
}

func FuzzParseAgreesWithExactArithmetic(f *testing.F) {
	for _, text := range []string{"1.5M", "0,1.20e1", "7."} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := Parse(text)
		if !ok {
			return
		}
		plain := strings.NewReplacer(",", "", "k", "e3", "m", "e6", "g", "e9").Replace(strings.ToLower(text))
		if want, ok := new(big.Rat).SetString(plain); !ok || want.Cmp(big.NewRat(int64(got), 1)) != 0 {
			t.Errorf("%q is %d, want %v", text, got, want)
		}
	})
}
