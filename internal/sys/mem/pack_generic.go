//go:build !amd64 || purego

package mem

func packBases(dst []byte, at int, src []byte, s Spelling) (read, bases int) {
	return packWords(dst, at, src, s)
}
