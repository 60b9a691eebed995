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

// A coldView maps a file one page off a huge page's border. Where the cache
// holds the file in huge pages, Linux otherwise maps all 2 MB at the first touch,
// whatever madvise says, and one query would seem to take 60 MB.
type coldView struct {
	data []byte
	own  bool
}

// newColdView falls back on the aligned view if it cannot map another. A process may have only about
// 65,000 mappings, so a view keeps just one, and none for a file that cannot fill a huge page.
func newColdView(f *os.File, aligned []byte) coldView {
	size, page := uintptr(len(aligned)), uintptr(os.Getpagesize())
	if size < hugePage {
		return coldView{data: aligned}
	}
	pages := (size + page - 1) &^ (page - 1)
	reserved, err := unix.MmapPtr(-1, 0, nil, pages+hugePage+2*page, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return coldView{data: aligned}
	}
	before := -uintptr(reserved)%hugePage + page
	start := unsafe.Add(reserved, before)
	if _, err = unix.MmapPtr(int(f.Fd()), 0, start, size, unix.PROT_READ, unix.MAP_SHARED|unix.MAP_FIXED); err != nil {
		_ = unix.MunmapPtr(reserved, pages+hugePage+2*page) // it fails only for what is not a mapping
		return coldView{data: aligned}
	}
	_, _ = unix.MunmapPtr(reserved, before), unix.MunmapPtr(unsafe.Add(start, pages), hugePage+2*page-before)
	return coldView{unsafe.Slice((*byte)(start), size), true}
}

func (v coldView) close() error {
	if !v.own {
		return nil
	}
	return unix.MunmapPtr(unsafe.Pointer(&v.data[0]), uintptr(len(v.data)))
}

// Advice that the kernel does not know changes only the speed.

func preferHugePages(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }

func loadFilePages(data []byte, from, to int) {
	if len(data) <= populateLimit {
		_ = unix.Madvise(data[from&-os.Getpagesize():to], unix.MADV_POPULATE_READ)
	}
}

func releaseFilePages(data []byte) { _ = unix.Madvise(data, unix.MADV_DONTNEED) }
