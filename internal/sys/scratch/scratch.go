// Package scratch makes files that leave nothing behind: unnamed ones for
// work in progress, and outputs that get their name only once they are whole.
package scratch

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// New returns an empty file in dir that is gone once it is closed, however
// the process ends.
func New(dir string) (*os.File, error) {
	if f, err := openUnnamed(dir, 0o600); err == nil {
		return f, nil
	}
	return openUnlinked(filepath.Join(dir, ".sx-scratch-"+rand.Text()))
}

// Cause strips err of the path that the os package put in it, which for the
// files of this package means nothing to the user.
func Cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}
