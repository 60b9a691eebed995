package report

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestNumbersEqualStrconv(t *testing.T) {
	var got, want []byte
	check := func(n int) {
		got, want = appendInt(append(got[:0], 'x'), n), strconv.AppendInt(append(want[:0], 'x'), int64(n), 10)
		if !bytes.Equal(got, want) {
			t.Fatalf("%d is spelled %q", n, got)
		}
		if got = appendSpan(got[:1], n/3, n); string(got) != "x"+strconv.Itoa(n/3)+"\t"+strconv.Itoa(n) {
			t.Fatalf("%d to %d is spelled %q", n/3, n, got)
		}
	}
	for n := range 10000 { // every value of each half, which the word treats apart
		check(n)
		check(n * 10000)
		check(n*10000 + 9999)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 100000 {
		check(int(random.Int64() >> random.IntN(63)))
	}
	check(1e8)
	check(math.MaxInt)
}

func TestIsPlainSeesEveryByteAtEveryPlace(t *testing.T) {
	for c := range 256 {
		want := ' ' <= c && c <= '~' && c != '"' && c != '\\'
		for _, filler := range []string{" ", "!", "#", "]", "~"} {
			for at := range 19 {
				s := []byte(strings.Repeat(filler, 19))
				s[at] = byte(c)
				if isPlain(s) != want {
					t.Fatalf("isPlain(%q) = %v", s, !want)
				}
			}
		}
	}
}

func TestAppendField(t *testing.T) {
	for name, want := range map[string]string{
		`a"<b>&'c`:         `a"<b>&'c`,
		"souche é":         "souche é",
		"a\tb\nc\rd\\":     `a\tb\nc\rd\\`,
		"\x00\x1b\x7f\xff": `\x00\x1b\x7f\xff`,
		"\u0085\u2028":     `\xc2\x85\xe2\x80\xa8`,
	} {
		if got := string(AppendField(nil, []byte(name))); got != want {
			t.Errorf("%q is spelled %s, want %s", name, got, want)
		}
	}
}

// FuzzEscapes reads both spellings back with the standard library's decoders.
func FuzzEscapes(f *testing.F) {
	for c := range 256 {
		f.Add([]byte{'a', byte(c), '\\', 0xc2, byte(c), 0xe2, 0x80, byte(c)})
	}
	f.Fuzz(func(t *testing.T, name []byte) {
		field := string(AppendField(nil, name))
		back, err := strconv.Unquote(`"` + strings.ReplaceAll(field, `"`, `\"`) + `"`)
		if err != nil || back != string(name) || !utf8.ValidString(field) || strings.ContainsFunc(field, isControl) {
			t.Errorf("%q as a field is %q: %v", name, field, err)
		}
		text := appendJSON(nil, name)
		err = json.Unmarshal(text, &back)
		if err != nil || back != string([]rune(string(name))) || !utf8.Valid(text) || bytes.ContainsFunc(text, isControl) {
			t.Errorf("%q in JSON is %s: %v", name, text, err)
		}
	})
}
