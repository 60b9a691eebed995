package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"testing"
	"testing/iotest"

	"github.com/sxindex/sx/construct/online"
	"github.com/sxindex/sx/internal/testkit/words"
)

func TestReadTextUpToItsLimit(t *testing.T) {
	const limit = 32 * chiChunk
	text := words.Fibonacci(limit + 1)
	for _, n := range []int{0, 1, limit / 2, limit - 1, limit} {
		for _, size := range []int{0, n / 2, n, n + 9} { // a file may change as it is read
			if got, err := readText(bytes.NewReader(text[:n]), size, limit); err != nil || !bytes.Equal(got, text[:n]) {
				t.Errorf("%d bytes, %d expected: read %d (%v)", n, size, len(got), err)
			}
		}
	}
	if _, err := readText(bytes.NewReader(text), 0, limit); !errors.Is(err, online.ErrTooLong) {
		t.Errorf("past the limit: %v", err)
	}
	failing := io.MultiReader(bytes.NewReader(text[:9]), iotest.ErrReader(os.ErrPermission))
	if _, err := readText(failing, 0, limit); !errors.Is(err, os.ErrPermission) {
		t.Errorf("after a failed read: %v", err)
	}
}
