package scratch

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A Descriptor is an open file that a path such as /dev/stdout or /dev/fd/3 names.
// Whoever opened it chose where writing starts and may write more, so it is never
// replaced, and not opened again.
type Descriptor struct {
	Number int
	// Other is the path if the descriptor is another process's, as in /proc/$$/fd/1.
	Other string
}

// DescriptorOf reports whether path names a descriptor, through any links.
func DescriptorOf(path string) (d Descriptor, ok bool) {
	follow(path, func(step string) bool {
		dir, name := filepath.Split(step)
		number, err := strconv.ParseUint(name, 10, 31)
		parts := strings.Split(dir, "/") // /proc/7/fd/ or /proc/7/task/8/fd/
		inProc := len(parts) >= 5 && parts[1] == "proc" && parts[len(parts)-2] == "fd"
		if ok = err == nil && (inProc || dir == "/dev/fd/"); ok {
			d.Number = int(number)
		}
		if ok && inProc {
			if self, _ := os.Readlink("/proc/self"); parts[2] != self {
				d.Other = step
			}
		}
		return ok
	})
	return d, ok
}

// Open returns a file that writes through d. Closing it leaves d open.
func (d Descriptor) Open(name string) (*os.File, error) {
	if d.Other != "" {
		return os.OpenFile(d.Other, os.O_WRONLY|os.O_APPEND, 0)
	}
	return duplicate(d.Number, name)
}

// Folder returns where the scratch files of an output belong: beside it, if it is
// a file or will be one.
func Folder(output string) string {
	if _, isDescriptor := DescriptorOf(output); isDescriptor {
		if info, err := os.Stat(Target(output)); err != nil || !info.Mode().IsRegular() || strings.HasPrefix(Target(output), "/dev/fd/") {
			return os.TempDir()
		}
	}
	return filepath.Dir(Target(output))
}
