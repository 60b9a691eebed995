package main

import "testing"

func TestByteSize(t *testing.T) {
	for text, want := range map[string]byteSize{ // 0 for what is refused
		"1000": 1000, "12B": 12, "4k": 4 << 10, "500M": 500 << 20, "500mb": 500 << 20, "1.5GiB": 3 << 29, "2T": 2 << 40,
		"": 0, "G": 0, "0": 0, "-1G": 0, "1X": 0, "1GG": 0, "1iB": 0, "NaN": 0, "Inf": 0, "1e30": 0,
	} {
		var got byteSize
		if err := got.UnmarshalText([]byte(text)); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}
