//go:build linux

package machine

import "os"

// Memory is the number of bytes that the process may use.
func Memory() int { return linuxMemory(os.DirFS("/")) }

// PeakMemory is the largest resident set so far, in bytes. Getrusage would
// count that of the process which started this one.
func PeakMemory() int { return kilobytes(read(os.DirFS("/"), "proc/self/status"), "VmHWM:") }
