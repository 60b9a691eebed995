//go:build !purego && !linux

package mem

func adviseFileHot([]byte) {}

func adviseFileCold([]byte) {}
