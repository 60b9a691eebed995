//go:build !purego

package mem

import "golang.org/x/sys/unix"

// remap grows a mapping. A large one is moved by the kernel without a copy; a
// small one is copied, which lets it start again on huge pages.
func remap(old []byte, bytes int) ([]byte, error) {
	if len(old) >= hugePage {
		return unix.Mremap(old, bytes, unix.MREMAP_MAYMOVE)
	}
	return copyMapping(old, bytes, func(mapping []byte) {
		if bytes >= hugePage {
			_ = unix.Madvise(mapping, unix.MADV_HUGEPAGE) // only a hint
		}
	})
}
