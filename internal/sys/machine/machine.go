// Package machine asks the system how much memory there is, and how much the
// process has used. An answer of 0 means that it does not say.
package machine

import (
	"io/fs"
	"path"
	"strconv"
	"strings"
)

// linuxMemory is the least of the machine's memory and the limits of the
// process's control groups. Root is the file system's root.
func linuxMemory(root fs.FS) int {
	least := kilobytes(read(root, "proc/meminfo"), "MemTotal:")
	for line := range strings.Lines(read(root, "proc/self/cgroup")) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, files := "sys/fs/cgroup", []string{"memory.max", "memory.high"}
		if strings.Contains(controllers, "memory") { // version 1
			mount, files = "sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}
		} else if controllers != "" {
			continue
		}
		// Slurm sets the limit on an ancestor; a container sees its own at the top.
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			for _, file := range files {
				limit, err := strconv.Atoi(strings.TrimSpace(read(root, path.Join(mount, group, file))))
				if err == nil && limit > 0 && (least == 0 || limit < least) {
					least = limit
				}
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// read returns "" for a file that cannot be read.
func read(root fs.FS, name string) string {
	content, _ := fs.ReadFile(root, name)
	return string(content)
}

// kilobytes returns in bytes the value of a line such as "MemTotal: 16 kB".
func kilobytes(text, key string) int {
	_, rest, _ := strings.Cut(text, key)
	value, _, _ := strings.Cut(rest, "kB")
	n, _ := strconv.Atoi(strings.TrimSpace(value))
	return n << 10
}
