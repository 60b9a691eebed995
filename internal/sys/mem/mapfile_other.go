//go:build !purego && !linux

package mem

import "os"

// Only on Linux do the two views of a file differ.
type sparseView struct{ data []byte }

func newSparseView(_ *os.File, aligned []byte) sparseView { return sparseView{aligned} }

func (sparseView) close() error { return nil }

func preferHugePages([]byte) {}

func loadFilePages([]byte, int, int) {}

func releaseFilePages([]byte) {}
