package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sxindex/sx/internal/testkit/testenv"
)

// The counts are those of the suffixient-array authors' tools, plus the terminator.
func TestChiOfRealGenomesByAllThreeAlgorithms(t *testing.T) {
	for set, want := range map[string]int{"lambda": 31_638, "ecoli": 2_931_337} {
		t.Run(set, func(t *testing.T) {
			if set == "ecoli" && testing.Short() {
				t.Skip("builds two large suffix trees")
			}
			path := testenv.Set(t, set)[0]
			if got := growthCountsOf(t, path).Chi; got != want {
				t.Errorf("the index has χ = %d, want %d", got, want)
			}
			for _, algorithm := range chiAlgorithms() {
				got := run(t, "sxbuild", "chi", "--fasta", algorithm, path).ok(t)
				if _, chi, _ := strings.Cut(got, "\t"); chi != fmt.Sprintln(want) {
					t.Errorf("%s: %q, want %d", algorithm, got, want)
				}
			}
		})
	}
}
