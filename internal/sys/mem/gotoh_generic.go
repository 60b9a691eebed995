//go:build !amd64 || purego

package mem

func gotohVectors(_ *Scores, _, _, _ []int32, _ []byte, _ byte, top, across int32) (done int, _, _ int32) {
	return 0, top, across
}
