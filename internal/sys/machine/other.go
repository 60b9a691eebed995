//go:build !linux && !darwin

package machine

// Memory is not known here.
func Memory() int { return 0 }

// PeakMemory is not known here.
func PeakMemory() int { return 0 }
