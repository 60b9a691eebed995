//go:build !amd64 || purego

package mem

// MirrorBases leaves all to its caller's plain loop.
func MirrorBases(_, _ []byte, _, _ int) int { return 0 }
