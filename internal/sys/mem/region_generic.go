//go:build !(linux || darwin) || purego

package mem

func (r *Region[T]) resize(n int) error {
	grown := make([]T, n)
	copy(grown, r.S)
	r.S = grown
	return nil
}

// Free leaves the region empty and its memory to the garbage collector.
func (r *Region[T]) Free() { r.S, r.mapping = nil, nil }
