package marks

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/sxindex/sx/internal/store/rlz"
	"github.com/sxindex/sx/internal/store/sarray"
	"github.com/sxindex/sx/internal/sys/mem"
)

// Entries are the supermaximal extensions, in order.
type Entries struct {
	// Growth is the number of entries after each step, if that was asked for.
	Growth []int
	// KeyBits is how many bits of each entry's key are known, which is all that the array stores.
	KeyBits int
	// Work is the phrases and words of the text that sorting read.
	Work int

	memory mem.Region[Entry]
	used   atomic.Int64
	bins   [bins]binResult
}

type binResult struct {
	entries []Entry
	// A tiny mark has fewer than binBits bits, so marks of several bins may end with it.
	tiny     []Mark
	earliest int // the first step of any other mark, or never
}

const never = math.MaxInt

// Len returns the number of entries.
func (e *Entries) Len() int { return int(e.used.Load()) }

// Free ends the entries.
func (e *Entries) Free() { e.memory.Free() }

// All yields the entries in runs: each one's last KeyBits bits of text, as the highest of a
// word, and the position of its last symbol.
func (e *Entries) All() iter.Seq2[[]uint64, []int] {
	return func(yield func([]uint64, []int) bool) {
		var keys [1024]uint64
		var positions [len(keys)]int
		for bin := range e.bins {
			for run := range slices.Chunk(e.bins[bin].entries, len(keys)) {
				for i, entry := range run {
					keys[i] = uint64(bin)<<(64-binBits) | entry>>rlz.PositionBits<<(64-entryKeyBits)
					positions[i] = int(entry & (1<<rlz.PositionBits - 1))
				}
				if !yield(keys[:len(run)], positions[:len(run)]) {
					return
				}
			}
		}
	}
}

func (e *Entries) take(n int) []Entry {
	end := int(e.used.Add(int64(n)))
	return e.memory.S[end-n : end]
}

// Reduce sorts the pile's marks on up to threads goroutines and returns the
// supermaximal ones, which must be freed. If steps is positive, it also counts
// the entries after each of so many steps.
func (p *Pile) Reduce(ctx context.Context, text *rlz.Text, threads, steps int) (*Entries, error) {
	if err := p.finish(); err != nil {
		return nil, err
	}
	largest := 1
	for bin := range bins {
		largest = max(largest, p.binSize(bin))
	}
	if largest > math.MaxUint32 {
		return nil, errors.New("too many extensions end alike: give less memory, for smaller parts")
	}
	e := &Entries{KeyBits: sarray.KeyBits(p.total, text.Shift(), entryKeyBits)}
	if err := e.memory.Reserve(p.total); err != nil {
		return nil, err
	}
	// In new sequence most entries need bases from the text, which is quicker to read spelled out.
	// It is spelled out only if that takes at most a byte a mark.
	var flat *rlz.Flat
	if !p.Sparse && text.Len()<<text.Shift()/8 <= p.total {
		var err error
		if flat, err = text.Flatten(); err != nil {
			e.Free()
			return nil, err
		}
		defer flat.Free()
	}
	// All sorters together take at most 2 bytes a mark, or 16 MB.
	sorters := make([]*sorter, max(1, min(threads, max(2*p.total, 16<<20)/(32*largest))))
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for i := range sorters {
		s := &sorter{pile: p, flat: flat, text: rlz.Comparer{Text: text, Repeats: new(rlz.Repeats)}, depth: KeyBits >> text.Shift(), keyBits: e.KeyBits}
		if steps > 0 {
			s.growth = &growth{change: make([]int, steps)}
		}
		sorters[i] = s
		group.Go(func() error {
			defer s.memory.Free()
			for bin := int(next.Add(1)) - 1; bin < bins; bin = int(next.Add(1)) - 1 {
				p.readAhead(bin)
				if err := errors.Join(ctx.Err(), s.reduceBin(e, bin)); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		e.Free()
		return nil, err
	}
	sorters[0].settleTiny(e)
	e.Growth = make([]int, steps)
	for _, s := range sorters {
		e.Work += s.text.Steps
		s.growth.addTo(e.Growth)
	}
	return e, nil
}

func (s *sorter) reduceBin(e *Entries, bin int) error {
	marks, err := s.sort(bin)
	if err != nil {
		return err
	}
	result := &e.bins[bin]
	for ; len(marks) > 0 && marks[0].lengthCode()<<s.text.Shift() < binBits; marks = marks[1:] {
		if n := len(result.tiny); n == 0 || result.tiny[n-1].High != marks[0].High {
			result.tiny = append(result.tiny, marks[0])
		}
	}
	result.earliest = never
	if len(marks) > 0 {
		result.earliest = s.countLives(marks)
	}
	marks = s.reduce(marks)
	result.entries = e.take(len(marks))
	s.fillEntries(result.entries, marks)
	return nil
}

// settleTiny makes an entry of each tiny mark that no other mark ends with.
func (s *sorter) settleTiny(e *Entries) {
	for first := range e.bins {
		for _, m := range e.bins[first].tiny {
			death := never
			for _, other := range e.bins[first:][:bins>>(m.lengthCode()<<s.text.Shift())] {
				death = min(death, other.earliest)
				for _, longer := range other.tiny {
					if longer.lengthCode() > m.lengthCode() {
						death = min(death, longer.step())
					}
				}
			}
			s.growth.lives(m.step(), death)
			if death == never {
				// All bins that end with the mark are empty, so its entry is alone in the bin that its text picks.
				word, _ := s.text.WordThrough(s.text.Seek(m.last()), m.last())
				entries := e.take(1)
				entries[0] = makeEntry(word, m.last())
				e.bins[word>>(64-binBits)].entries = entries
			}
		}
	}
}
