package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"syscall"
)

// errClosedPipe means that the reader of stdout has seen enough, as head does.
var errClosedPipe = errors.New("standard output is closed")

// stdout tells its own closed pipe, which is no failure, from any other's.
type stdout struct{ file *os.File }

func (s stdout) Write(p []byte) (int, error) {
	n, err := s.file.Write(p)
	if err == nil {
		return n, nil
	}
	if isClosedPipe(err) {
		return n, errClosedPipe
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return n, fmt.Errorf("cannot write standard output: %w", err)
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	if runtime.GOOS == "windows" {
		return errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)
	}
	return errors.Is(err, syscall.EPIPE)
}
