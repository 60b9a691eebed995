package main

import (
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/sxindex/sx/internal/sys/mem"
)

// A latency is the time of one memory access that must wait for the one before.
type latency struct {
	Bytes       int     `json:"bytes"` // the memory over which the accesses are spread
	Nanoseconds float64 `json:"nanoseconds"`
}

const wordsPerLine = 16 // uint32s in a cache line

func measureLatencies() (all []latency, err error) {
	const largest, steps, runs = 1 << 30, 1 << 19, 5
	var memory mem.Region[uint32] // on huge pages where it can be: the harder yardstick
	if err := memory.Reserve(largest / 4); err != nil {
		return nil, err
	}
	defer memory.Free()
	for size := 1 << 20; size <= largest; size *= 2 {
		next := memory.S[:size/4]
		linkCycle(next)
		at := chase(next, 0, steps) // what fits in a cache is now there
		times := make([]float64, runs)
		for i := range times {
			start := time.Now()
			at = chase(next, at, steps)
			times[i] = float64(time.Since(start).Nanoseconds()) / steps
		}
		runtime.KeepAlive(at)
		all = append(all, latency{size, spreadOf(times).Median})
	}
	return all, nil
}

// linkCycle links all cache lines into one random cycle (Sattolo's shuffle), which no prefetcher can guess.
func linkCycle(next []uint32) {
	rng, lines := rand.New(rand.NewPCG(1, 0)), len(next)/wordsPerLine
	for i := range lines {
		next[i*wordsPerLine] = uint32(i * wordsPerLine)
	}
	for i := lines - 1; i > 0; i-- {
		a, b := i*wordsPerLine, rng.IntN(i)*wordsPerLine
		next[a], next[b] = next[b], next[a]
	}
}

func chase(next []uint32, at uint32, steps int) uint32 {
	for range steps {
		at = next[at]
	}
	return at
}
