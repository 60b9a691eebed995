package locate

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"
	"sync"

	"github.com/sxindex/sx/internal/seq/packed"
)

// tails are the ends of a part's segments: the starts that have fewer symbols left
// than the copies' depth, and so are in no tree. They are read from the text when
// a short pattern first needs them, and sorted when many have.
type tails struct {
	mu      sync.Mutex
	list    []tail
	lookups [packed.WordBits]int
	sorted  [packed.WordBits][]uint32 // for each n, the tails of at least n symbols, sorted by their last n
}

// A tail is the end of one segment. Its word has the last symbols, the very last highest,
// and their number in the lowest bits.
type tail struct {
	word uint64
	end  int
}

const tailLenMask = 1<<(64-packed.WordBits) - 1

func (t tail) has(left int) bool { return int(t.word&tailLenMask) >= left }

// key returns the last bits of a tail, in an order in which prefixes sort together.
func (t tail) key(width int) uint64 { return bits.Reverse64(t.word >> ((64 - width) & 63)) }

// eachInTails visits the occurrences of n symbols that start in a tail.
func (f *Finder) eachInTails(like find, symbols uint64, n int, visit func(find) error) error {
	p := f.part(like.part)
	shift := p.Text.Shift()
	want, mask := bits.Reverse64(symbols), packed.High(n<<shift)
	for left := n; left < p.Copies.Depth(); left++ {
		list, sorted := f.tailsOf(like.part, left)
		found, width := f.short.tails[:0], left<<shift
		if sorted == nil {
			for _, t := range list {
				if t.word>>((64-width)&63)&packed.Low(n<<shift) == symbols && t.has(left) {
					found = append(found, t.end-left)
				}
			}
		}
		first := sort.Search(len(sorted), func(i int) bool { return list[sorted[i]].key(width) >= want })
		for _, i := range sorted[first:] {
			if list[i].key(width)&mask != want {
				break
			}
			found = append(found, list[i].end-left)
		}
		slices.Sort(found) // the same order either way
		if f.short.tails, like.positions = found, found; len(found) > 0 {
			if err := visit(like); err != nil {
				return err
			}
		}
	}
	return nil
}

// tailsOf returns a part's tails and, once they are sorted, their order by their last symbols.
func (f *Finder) tailsOf(part, left int) (list []tail, sorted []uint32) {
	t := &f.tails[part]
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.list == nil {
		t.list = f.readTails(part)
	}
	if t.lookups[left]++; t.sorted[left] == nil && t.lookups[left] > f.Limits.Unsorted && len(t.list) <= math.MaxUint32 {
		t.sorted[left] = sortTails(t.list, left, left<<f.part(part).Text.Shift())
	}
	return t.list, t.sorted[left]
}

func (f *Finder) readTails(part int) []tail {
	text, base := f.part(part).Text, f.Store.PartStart(part)
	list := make([]tail, 0, text.Segments())
	for pos := 0; pos < text.Len(); {
		pos = f.Store.SegmentAt(base+pos).To - base
		word, width := text.WordThrough(text.Seek(pos-1), pos-1)
		list = append(list, tail{word | uint64(width>>text.Shift()), pos})
	}
	return list
}

func sortTails(list []tail, left, width int) []uint32 {
	type keyed struct {
		key   uint64
		index uint32
	}
	all := make([]keyed, 0, len(list))
	for i, t := range list {
		if t.has(left) {
			all = append(all, keyed{t.key(width), uint32(i)})
		}
	}
	slices.SortFunc(all, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
	sorted := make([]uint32, len(all))
	for i, k := range all {
		sorted[i] = k.index
	}
	return sorted
}
