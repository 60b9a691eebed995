//go:build !purego

package mem

func remap(old []byte, bytes int) ([]byte, error) {
	return copyMapping(old, bytes, func([]byte) {})
}
