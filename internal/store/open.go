package store

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/sxindex/sx/format"
	"github.com/sxindex/sx/internal/sys/scratch"
)

// fewFiles is how many files of a folder may each keep a handle.
const fewFiles = 32

// Open opens a file, or all files in a folder whose names end in .sx, and the folder's route.
// Its time does not depend on their sizes.
func Open(path string) (*Store, error) {
	paths, err := List(path)
	if err != nil {
		return nil, err
	}
	s := &Store{name: path, partStart: []int{0}}
	files, err := openAll(paths)
	for _, f := range files {
		err = cmp.Or(err, s.add(f))
	}
	if err != nil {
		_ = s.Close() // the first error says more
		return nil, err
	}
	if paths[0] != path {
		s.openFolderRoute()
	}
	s.planRoutes()
	return s, nil
}

// openAll returns the files that could be opened, and the first error.
func openAll(paths []string) ([]*file, error) {
	files, errs := make([]*file, len(paths)), make([]error, len(paths))
	folder, threads := "", 1
	if len(paths) > fewFiles {
		folder, _ = filepath.Abs(filepath.Dir(paths[0])) // if this fails, the files keep their handles
		threads = runtime.GOMAXPROCS(0)
	}
	var group sync.WaitGroup
	open := func(first int) {
		for i := first; i < len(paths); i += threads {
			files[i], errs[i] = openPath(paths[i], folder)
		}
	}
	for thread := 1; thread < threads; thread++ {
		group.Go(func() { open(thread) })
	}
	open(0)
	group.Wait()
	return slices.DeleteFunc(files, func(f *file) bool { return f == nil }), cmp.Or(errs...)
}

// OpenFile opens an index through a handle, which it takes over even if it
// fails. Verifying such a store adds nothing to the resident set.
func OpenFile(handle *os.File, name string) (*Store, error) {
	f := &file{container: container{name: name, handle: handle}}
	err := f.load()
	if err == nil {
		err = f.readHeads()
	}
	if err != nil {
		_ = f.close() // the first error says more
		return nil, f.blame(err)
	}
	s := &Store{name: name, partStart: []int{0}}
	return s, s.add(f)
}

// List returns the index at a path, or those in a folder in name order.
func List(path string) (paths []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return appendIfFile(nil, path)
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, blame(path, scratch.Cause(err))
	}
	for _, entry := range entries {
		switch name := entry.Name(); {
		case !strings.HasSuffix(name, ".sx") || name[0] == '.': // macOS puts ._x.sx beside x.sx
		case entry.Type().IsRegular():
			paths = append(paths, filepath.Join(path, name))
		default:
			if paths, err = appendIfFile(paths, filepath.Join(path, name)); err != nil {
				return nil, err
			}
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s: %w: the folder holds no .sx file; sxbuild makes one from a folder of genomes", path, format.ErrNotIndex)
	}
	return paths, nil
}

// appendIfFile passes over a folder, and refuses all else that cannot be mapped.
func appendIfFile(paths []string, path string) ([]string, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, blame(path, scratch.Cause(err))
	case info.Mode().IsRegular():
		return append(paths, path), nil
	case !info.IsDir():
		return nil, fmt.Errorf("%s: %w: a pipe or device cannot be mapped; save it to a file", path, format.ErrNotIndex)
	}
	return paths, nil
}
