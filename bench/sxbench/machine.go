package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// thisMachine describes the hardware and system in a line. It leaves out what it cannot learn.
func thisMachine() string {
	facts := []string{fmt.Sprintf("%d cores", runtime.NumCPU())}
	if cpu := cpuid.CPU; cpu.BrandName != "" {
		facts[0] += fmt.Sprintf(" of %s (family %d, model %d)", cpu.BrandName, cpu.Family, cpu.Model)
	}
	if cache := cpuid.CPU.Cache; cache.L2 > 0 && cache.L3 > 0 {
		facts = append(facts, fmt.Sprintf("%d KiB of L2 and %d MiB of L3 cache", cache.L2>>10, cache.L3>>20))
	}
	if kib, err := strconv.ParseFloat(findIn("/proc/meminfo", `MemTotal: *(\d+)`), 64); err == nil {
		facts = append(facts, fmt.Sprintf("%.0f GiB of memory", kib/(1<<20)))
	}
	facts = append(facts, strings.TrimSpace(runtime.GOOS+"/"+runtime.GOARCH+" "+findIn("/proc/sys/kernel/osrelease", `([\d.]+)`)))
	if mode := findIn("/sys/kernel/mm/transparent_hugepage/enabled", `\[(\w+)\]`); mode != "" {
		facts = append(facts, "transparent huge pages: "+mode)
	}
	return strings.Join(append(facts, runtime.Version()), ", ")
}

// findIn returns the first group of the first match in a file, or nothing.
func findIn(path, pattern string) string {
	text, _ := os.ReadFile(path)
	if m := regexp.MustCompile(pattern).FindSubmatch(text); m != nil {
		return string(m[1])
	}
	return ""
}
