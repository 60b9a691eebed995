package mem

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
)

var spellings = [...]string{0: "ACGT", LowerCase: "acgt", WithU: "ACGU", LowerCase | WithU: "acgu"}

// checkPack compares both packers with a loop over single bytes.
func checkPack(t *testing.T, at int, src []byte, s Spelling) {
	t.Helper()
	const filler = 0xe4 // the codes 0, 1, 2, 3
	var want []byte
	for i := range at {
		want = append(want, byte(i&3))
	}
	wantRead := 0
	for _, c := range src {
		if code := strings.IndexByte(spellings[s], c); code >= 0 {
			want = append(want, byte(code))
		} else if c != '\n' {
			break
		}
		wantRead++
	}
	for name, pack := range map[string]func([]byte, int, []byte, Spelling) (int, int){"PackBases": PackBases, "packWords": packWords} {
		size := (at+len(src))/4 + PackSlack
		dst := bytes.Repeat([]byte{filler}, size+8)
		read, bases := pack(dst[:size], at, src, s)
		if read != wantRead || at+bases != len(want) {
			t.Fatalf("%s(%q, %s) read %d with %d bases, want %d with %d", name, src, spellings[s], read, bases, wantRead, len(want)-at)
		}
		for i, code := range want {
			if got := dst[i/4] >> (i % 4 * 2) & 3; got != code {
				t.Fatalf("%s(%q) at %d: base %d is %d, want %d", name, src, at, i, got, code)
			}
		}
		if bytes.Count(dst[size:], []byte{filler}) != 8 {
			t.Fatalf("%s(%q) wrote beyond its slack", name, src)
		}
	}
}

func TestPackStopsAtEveryOtherByte(t *testing.T) {
	for s, letters := range spellings {
		for c := range 256 {
			for _, i := range []int{0, 7, 8, 15, 16, 31, 32, 63} {
				src := []byte(strings.Repeat(letters, 32))
				src[i] = byte(c)
				checkPack(t, i%5, src, Spelling(s))
			}
		}
	}
}

func TestPackRandomLines(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		s := Spelling(rng.IntN(4))
		lineFeeds := []int{0, 2, 30, 100}[rng.IntN(4)]
		// The array goes on with valid text, which must not be taken.
		array := make([]byte, 1+rng.IntN(200))
		for i := range array {
			array[i] = spellings[s][rng.IntN(4)]
			if rng.IntN(100) < lineFeeds {
				array[i] = '\n'
			}
		}
		if rng.IntN(2) == 0 {
			array[rng.IntN(len(array))] = 'N'
		}
		checkPack(t, rng.IntN(70), array[:rng.IntN(len(array)+1)], s)
	}
}
