//go:build !purego

package mem

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// populateLimit is the size up to which a file is mapped ahead of its readers.
// A larger one may not be cached, and few runs would need all of it.
const populateLimit = 1 << 30

// A sparseView maps a file one page off a huge page's border. Where the cache
// holds the file in huge pages, Linux otherwise maps all 2 MB at the first touch,
// whatever madvise says, and one query would seem to take 60 MB.
type sparseView struct{ data, reserved []byte }

// newSparseView falls back on the view that there is.
func newSparseView(f *os.File, aligned []byte) sparseView {
	const huge = 2 << 20
	size, page := len(aligned), os.Getpagesize()
	reserved, err := unix.Mmap(-1, 0, size+huge+page, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return sparseView{data: aligned}
	}
	start := int(-uintptr(unsafe.Pointer(&reserved[0]))%huge) + page
	data := reserved[start:][:size:size]
	_, err = unix.MmapPtr(int(f.Fd()), 0, unsafe.Pointer(&data[0]), uintptr(size), unix.PROT_READ, unix.MAP_SHARED|unix.MAP_FIXED)
	if err != nil {
		data = aligned
	}
	return sparseView{data, reserved}
}

func (v sparseView) close() error {
	if v.reserved == nil {
		return nil
	}
	return unix.Munmap(v.reserved)
}

// Advice that the kernel does not know changes only the speed.

func preferHugePages(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }

func loadFilePages(data []byte, from, to int) {
	if len(data) <= populateLimit {
		_ = unix.Madvise(data[from&-os.Getpagesize():to], unix.MADV_POPULATE_READ)
	}
}

func releaseFilePages(data []byte) { _ = unix.Madvise(data, unix.MADV_DONTNEED) }
