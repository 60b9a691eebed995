package mem

// Plain lists the element types that may live outside the Go heap: they hold
// no pointers.
type Plain interface {
	~byte | ~uint32 | ~uint64 | ~struct{ High, Low uint64 }
}

// A Pair is two words. Unlike an array of two, it is kept in registers.
type Pair = struct{ High, Low uint64 }

// A Region is a zeroed array that can grow. Where the system allows, it lies
// outside the Go heap, on huge pages, and takes memory only where it was
// written. The zero value is empty.
type Region[T Plain] struct {
	// S is the array. Reserve may move it, and Free ends it: no slice of it may
	// be used after either.
	S       []T
	mapping []byte
}

// Reserve makes S at least n long and keeps what it holds.
func (r *Region[T]) Reserve(n int) error {
	if n <= len(r.S) {
		return nil
	}
	return r.resize(max(n, len(r.S)+len(r.S)/2))
}
