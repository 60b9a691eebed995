package mem

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// One cell is too few for a vector, so a row cell by cell is the plain twin.
func TestGotohRowEqualsItsCells(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(1, 2)), &Scores{2, -3, 7, 2}
	for n := range 500 {
		n %= 50
		diagonal, down, bases := make([]int32, n), make([]int32, n), make([]byte, n)
		for j := range n {
			diagonal[j], down[j], bases[j] = rng.Int32N(60)-40, rng.Int32N(60)-50, byte(rng.IntN(4))
		}
		top, across := rng.Int32N(40)-20, rng.Int32N(60)-20
		got, gotDown, want := make([]int32, n), slices.Clone(down), make([]int32, n)
		gotTop, gotAcross := GotohRow(s, got, diagonal, gotDown, bases, 1, top, across)
		for j := range n {
			top, across = GotohRow(s, want[j:j+1], diagonal[j:], down[j:], bases[j:], 1, top, across)
		}
		if !slices.Equal(got, want) || !slices.Equal(gotDown, down) || gotTop != top || gotAcross != across {
			t.Fatalf("got %v %v %d %d, want %v %v %d %d", got, gotDown, gotTop, gotAcross, want, down, top, across)
		}
	}
}
