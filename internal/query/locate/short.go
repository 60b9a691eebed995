package locate

import (
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/packed"
)

// wordsAtOnce is how many words are looked up together.
const wordsAtOnce = 1024

// An extender holds the memory of [Finder.eachShort].
type extender struct {
	waiting []search.Word // extensions that occur, and are yet to be extended further
	tried   []search.Word
	tails   []int
}

// eachShort visits the occurrences, in one part, of the n symbols at pos, which
// are fewer than the copies' depth.
//
// Each occurrence either begins a string of that depth, or lies in the tail of
// its segment. The text at an occurrence spells one such string. Every other such string
// branches off from it at some symbol, and is reached by looking that branch up.
func (f *Finder) eachShort(like find, pos, n int, visit func(find) error) error {
	p, x := f.part(like.part), &f.short
	shift, depth := p.Text.Shift(), p.Copies.Depth()
	letters, err := f.lettersOf(like.part)
	if err != nil {
		return err
	}
	pattern, _ := p.Text.WordFrom(pos)
	x.waiting = append(x.waiting[:0], search.Word{Len: n, Pos: pos})
	for len(x.waiting) > 0 {
		x.tried = x.tried[:0]
		for len(x.waiting) > 0 && len(x.tried) < wordsAtOnce {
			w := x.waiting[len(x.waiting)-1]
			x.waiting = x.waiting[:len(x.waiting)-1]
			symbols, width := p.Text.WordFrom(w.Pos)
			have := width >> shift
			for at := w.Len; at <= min(have, depth-1); at++ {
				for _, c := range letters {
					next := symbols&packed.Low(at<<shift) | uint64(c)<<(at<<shift)
					if at == have || next != symbols&packed.Low((at+1)<<shift) {
						x.tried = append(x.tried, search.Word{Symbols: next, Len: at + 1})
					}
				}
			}
			if have >= depth {
				if err := f.eachExact(like, w.Pos, depth, visit); err != nil {
					return err
				}
			}
		}
		found, err := f.lookUp(like.part, x.tried)
		if err != nil {
			return err
		}
		x.waiting = append(x.waiting, found...)
	}
	return f.eachInTails(like, pattern&packed.Low(n<<shift), n, visit)
}

func (f *Finder) lookUp(part int, words []search.Word) ([]search.Word, error) {
	if err := f.Spend(f.ctx, len(words)); err != nil {
		return nil, err
	}
	return f.Searcher.Lookup(f.ctx, f.part(part), words)
}

// lettersOf returns the symbols that a part has. For DNA it returns all four without looking.
func (f *Finder) lettersOf(part int) ([]byte, error) {
	if f.letters[part] != nil {
		return f.letters[part], nil
	}
	letters := []byte{0, 1, 2, 3}
	if f.Store.Alphabet() != seq.DNA {
		words := make([]search.Word, 256)
		for c := range words {
			words[c] = search.Word{Symbols: uint64(c), Len: 1}
		}
		words, err := f.lookUp(part, words)
		if err != nil {
			return nil, err
		}
		letters = letters[:0]
		for _, w := range words {
			letters = append(letters, byte(w.Symbols))
		}
	}
	f.letters[part] = letters
	return letters, nil
}
