//go:build !purego

package mem

import "golang.org/x/sys/cpu"

// gotohVectors fills as many cells as make whole vectors.
func gotohVectors(s *Scores, cells, diagonal, down []int32, t []byte, base byte, top, across int32) (done int, _, _ int32) {
	if n := len(cells) &^ 7; n > 0 && cpu.X86.HasAVX2 {
		top, across = gotohAVX2(s, &cells[0], &diagonal[0], &down[0], &t[0], n, int32(base), top, across)
		done = n
	}
	return done, top, across
}

//go:noescape
func gotohAVX2(s *Scores, cells, diagonal, down *int32, t *byte, n int, base, top, across int32) (newTop, newAcross int32)
