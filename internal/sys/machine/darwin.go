//go:build darwin

package machine

import "golang.org/x/sys/unix"

// Memory is the number of bytes that the process may use.
func Memory() int {
	size, _ := unix.SysctlUint64("hw.memsize")
	return int(size)
}

// PeakMemory is the largest resident set so far, in bytes.
func PeakMemory() int {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage)
	return int(usage.Maxrss)
}
