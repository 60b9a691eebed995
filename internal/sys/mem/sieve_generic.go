//go:build !amd64 || purego

package mem

func siftVectors(_ *Sieve, _, _ []int, _ []Pair, _ []uint8) (done, nAll, nPlain int) { return 0, 0, 0 }
