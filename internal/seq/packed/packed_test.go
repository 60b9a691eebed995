package packed

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func bit(a []byte, i int) byte  { return a[Byte(i)] >> (i & 7) & 1 }
func base(a []byte, i int) byte { return a[Byte(2*i)] >> (2 * i & 7) & 3 }

func random(rng *rand.Rand, bits int) []byte {
	a := make([]byte, Size(bits))
	for i := range a {
		a[i] = byte(rng.Uint32())
	}
	return a
}

func count(n int, equal func(k int) bool) int {
	for k := range n {
		if !equal(k) {
			return k
		}
	}
	return n
}

func TestCopiesAndComparisons(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		n, i, j := rng.IntN(1+rng.IntN(600)), rng.IntN(40), rng.IntN(40)
		src, plain, mirrored := random(rng, 2*(j+n)), random(rng, 2*(i+n)), random(rng, 2*(i+n))
		old := bytes.Clone(plain)
		Copy(plain, 2*i, src, 2*j, 2*n)
		CopyMirrored(mirrored, 2*i, src, 2*(j+n), 2*n)
		if count(i, func(k int) bool { return base(plain, k) == base(old, k) }) < i ||
			count(n, func(k int) bool { return base(plain, i+k) == base(src, j+k) }) < n ||
			count(n, func(k int) bool { return base(mirrored, i+k) == base(src, j+n-1-k)^3 }) < n {
			t.Fatalf("copying %d bases from %d to %d", n, j, i)
		}
		flip := 2*j + rng.IntN(2*n+8) - 4
		src[Byte(flip)] ^= 1 << (flip & 7)
		got := [3]int{
			EqualFrom(plain, 2*i, src, 2*j, 2*n),
			EqualBefore(plain, 2*(i+n), src, 2*(j+n), 2*n),
			EqualMirrored(mirrored, 2*i, src, 2*(j+n), 2*n) / 2,
		}
		want := [3]int{
			count(2*n, func(k int) bool { return bit(plain, 2*i+k) == bit(src, 2*j+k) }),
			count(2*n, func(k int) bool { return bit(plain, 2*(i+n)-1-k) == bit(src, 2*(j+n)-1-k) }),
			count(n, func(k int) bool { return base(mirrored, i+k) == base(src, j+n-1-k)^3 }),
		}
		if got != want {
			t.Fatalf("%d bases at %d and %d: got %v, want %v", n, i, j, got, want)
		}
	}
}

func TestIntsReadWhatAWriterWrote(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for width := 1; width <= WordBits; width++ {
		var out bytes.Buffer
		w, values := NewWriter(&out), make([]uint64, 9000+width)
		for i := range values {
			values[i] = rng.Uint64() & Low(width)
			w.Put(values[i], width)
		}
		if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		arrays, err := Split(out.Bytes(), width*len(values))
		if err != nil {
			t.Fatalf("width %d: %v", width, err)
		}
		ints := NewInts(arrays[0], width)
		if i := count(len(values), func(i int) bool { return ints.At(i) == values[i] }); i < len(values) {
			t.Fatalf("width %d: number %d differs", width, i)
		}
	}
}
