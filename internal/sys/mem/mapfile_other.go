//go:build !purego && !linux

package mem

import "os"

// Only on Linux do the two views of a file differ.
type coldView struct{ data []byte }

func newColdView(_ *os.File, aligned []byte) coldView { return coldView{aligned} }

func (coldView) close() error { return nil }

func preferHugePages([]byte) {}

func loadFilePages([]byte, int, int) {}

func releaseFilePages([]byte) {}
