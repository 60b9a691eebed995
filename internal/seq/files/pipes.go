package files

import (
	"io"
	"io/fs"
	"os"

	"github.com/sxindex/sx/internal/sys/scratch"
)

// mostPipes bounds the pipes that are opened ahead of their turn. One program hardly fills more.
const mostPipes = 16

// An Input is a path, or a Reader such as stdin.
type Input struct {
	Path   string
	Reader io.Reader
}

func (in Input) isPipe() bool {
	info, err := fs.FileInfo(nil), fs.ErrInvalid
	switch r := in.Reader.(type) {
	case nil:
		info, err = os.Stat(in.Path)
	case *os.File:
		info, err = r.Stat()
	}
	return err == nil && info.Mode()&fs.ModeNamedPipe != 0
}

func (in Input) open() (io.ReadCloser, error) {
	if in.Reader != nil {
		return io.NopCloser(in.Reader), nil
	}
	return os.Open(in.Path)
}

// OpenPipes starts on the pipes among the inputs, if there are several: their
// writer may open and fill them in another order than they are read in. It
// returns a reader for each of those, and nil for the other inputs.
func OpenPipes(inputs []Input, tempDir string) []io.ReadCloser {
	readers := make([]io.ReadCloser, len(inputs))
	var places []int
	var opens []func() (io.ReadCloser, error)
	seen := map[Input]bool{}
	for i, in := range inputs {
		if in.isPipe() && !seen[in] {
			seen[in] = true
			places, opens = append(places, i), append(opens, in.open)
		}
	}
	if len(places) > 1 && len(places) <= mostPipes {
		for k, r := range scratch.Drain(tempDir, opens...) {
			readers[places[k]] = r
		}
	}
	return readers
}
