package mem

import "testing"

func TestRegionKeepsItsWordsAndAddsZeros(t *testing.T) {
	var r Region[uint64]
	defer r.Free()
	filled := 0
	for n := 1; n < 4<<20; n *= 7 {
		if err := r.Reserve(n); err != nil {
			t.Fatal(err)
		}
		Prefetch(r.S, []int{0, n - 1, -1, 1 << 40})
		for i, word := range r.S[:n] {
			if i < filled && word != uint64(i)+1 || i >= filled && word != 0 {
				t.Fatalf("after growing from %d to %d, word %d is %d", filled, n, i, word)
			}
			r.S[i] = uint64(i) + 1
		}
		filled = n
	}
}
