//go:build !(amd64 || arm64) || purego

package mem

// Prefetch is a hint that plain Go cannot give.
func Prefetch[T Plain]([]T, []int) {}
