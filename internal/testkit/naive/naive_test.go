package naive

import (
	"bytes"
	"slices"
	"testing"
)

func split(text string) [][]byte { return bytes.Fields([]byte(text)) }

func TestSupermaximal(t *testing.T) {
	for _, c := range []struct {
		segments, want string
		chi            int
	}{
		{"", "", 0},
		{"a", "a", 2},
		{"abaab", "aa aba ab", 4}, // this and the next are worked in the paper
		{"abaaba", "abaa ab", 3},
		{"ab ab", "a b", 4},
		{"ab abc", "a b abc", 5},
	} {
		segments := split(c.segments)
		if got := bytes.Join(Supermaximal(segments), []byte(" ")); string(got) != c.want || Chi(segments) != c.chi {
			t.Errorf("%q: %q and χ %d, want %q and %d", c.segments, got, Chi(segments), c.want, c.chi)
		}
	}
}

func TestIsSuffixient(t *testing.T) {
	segments := split("ab abc")
	if !IsSuffixient(segments, []int{0, 3, 4}) {
		t.Error("a suffixient set is refused")
	}
	for _, positions := range [][]int{{0, 1}, {0, 2, 4}, {0, 3, 4, 5}, {-1, 0, 3, 4}} {
		if IsSuffixient(segments, positions) {
			t.Errorf("%v is accepted", positions)
		}
	}
}

func TestMEMs(t *testing.T) {
	segments, query := split("AACC CCGA"), []byte("AACCGNGGTT")
	if got, want := MEMs(segments, query, 2, false), [][2]int{{0, 4}, {2, 5}}; !slices.Equal(got, want) {
		t.Errorf("forward: %v, want %v", got, want)
	}
	if got, want := MEMs(segments, query, 4, true), [][2]int{{0, 4}, {6, 10}}; !slices.Equal(got, want) {
		t.Errorf("both strands: %v, want %v", got, want)
	}
}
