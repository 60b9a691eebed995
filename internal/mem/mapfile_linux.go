//go:build !purego

package mem

import "golang.org/x/sys/unix"

func adviseFileHot(data []byte) {
	_ = unix.Madvise(data, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(data, unix.MADV_POPULATE_READ)
}

func adviseFileCold(data []byte) { _ = unix.Madvise(data, unix.MADV_DONTNEED) }
