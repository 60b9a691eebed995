//go:build (linux || darwin) && !purego

package mem

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	smallPage = 16 << 10 // a multiple of the usual page sizes
	hugePage  = 2 << 20
)

func (r *Region[T]) resize(n int) error {
	var element T
	size := int(unsafe.Sizeof(element))
	page := smallPage
	if n*size >= hugePage/2 {
		page = hugePage
	}
	bytes := (n*size + page - 1) / page * page
	mapping, err := remap(r.mapping, bytes)
	if err != nil {
		return fmt.Errorf("reserving %d MB of memory: %w", bytes>>20, err)
	}
	r.mapping = mapping
	r.S = unsafe.Slice((*T)(unsafe.Pointer(&mapping[0])), bytes/size)
	return nil
}

// Free gives the memory back at once and leaves the region empty.
func (r *Region[T]) Free() {
	if r.mapping != nil {
		_ = unix.Munmap(r.mapping) // fails only for what is not a mapping
	}
	*r = Region[T]{}
}

// copyMapping moves old, which may be nil, to a new mapping of the given size.
func copyMapping(old []byte, bytes int, prepare func([]byte)) ([]byte, error) {
	mapping, err := unix.Mmap(-1, 0, bytes, unix.PROT_READ|unix.PROT_WRITE,
		unix.MAP_ANON|unix.MAP_PRIVATE|unix.MAP_NORESERVE)
	if err != nil {
		return nil, err
	}
	prepare(mapping)
	if old != nil {
		copy(mapping, old)
		_ = unix.Munmap(old) // as in Free
	}
	return mapping, nil
}
