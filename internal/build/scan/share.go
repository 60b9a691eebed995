package scan

import "sync"

// turnSize is how many suffixes of a quarter a goroutine takes before it chooses again.
const turnSize = 4 * batchSize

// A round is the probes of a tract. Each goroutine takes a turn at the free quarter
// that has the most left, so all end together, however unequal the quarters are.
type round struct {
	probe func(quarter int, suffixes []sample) (left []sample)

	mu    sync.Mutex
	moved sync.Cond // a turn has ended
	left  [4][]sample
	busy  [4]bool
	full  bool // a probe found no room, so no more turns begin
}

// share probes on this goroutine and up to threads-1 others, and returns what is left
// if room ran out. It does not wait for a goroutine that starts too late to get a turn.
func share(threads int, left [4][]sample, probe func(int, []sample) []sample) [4][]sample {
	r := &round{left: left, probe: probe}
	r.moved.L = &r.mu
	for range min(threads, len(left)) - 1 {
		go r.work()
	}
	r.work()
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.busy != [4]bool{} {
		r.moved.Wait()
	}
	return r.left
}

// work returns when all quarters are done or have a goroutine of their own.
func (r *round) work() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for !r.full {
		q, most := 0, 0
		for i, suffixes := range r.left {
			if !r.busy[i] && len(suffixes) > most {
				q, most = i, len(suffixes)
			}
		}
		if most == 0 {
			return
		}
		turn := r.left[q][:min(most, turnSize)]
		r.busy[q] = true
		r.mu.Unlock()
		undone := len(r.probe(q, turn))
		r.mu.Lock()
		r.left[q], r.busy[q], r.full = r.left[q][len(turn)-undone:], false, r.full || undone > 0
		r.moved.Signal()
	}
}
