package main

import (
	"fmt"
	"strconv"
	"time"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/construct"
)

// lastLine sums up a build. A peak of 0 is not known.
func lastLine(s construct.Summary, elapsed time.Duration, peak int) string {
	chi := "χ = " + grouped(s.Entries+s.Segments)
	if s.Parts > 1 {
		chi = fmt.Sprintf("%s entries in %d parts (χ unknown)", grouped(s.Entries), s.Parts)
	}
	line := fmt.Sprintf("%s, %s, %s, %s, index %s, %.2f s",
		counted(s.Bases, "base"), counted(s.Records, "record"), counted(s.Genomes, "genome"),
		chi, cli.Bytes(s.Bytes), elapsed.Seconds())
	if peak > 0 {
		line += ", peak memory " + cli.Bytes(int64(peak))
	}
	return line
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

// grouped puts commas between thousands.
func grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
