package route

import (
	"context"
	"errors"
	"iter"

	"github.com/sxindex/sx/internal/store/copies"
	"github.com/sxindex/sx/internal/store/part"
	"github.com/sxindex/sx/internal/store/rlz"
)

// newBlock is how many positions have their new stretches listed at a time.
const newBlock = 1 << 20

// NewStretches yields stretches [from, to) that between them hold all of a part's strings of a length.
// What its copies repeat is left out, so the cost follows the new sequence. A stretch may run on
// into the next segment.
func NewStretches(p *part.Part, length int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		var orphans []copies.Stretch
		for from := 0; from < p.Len(); from += newBlock {
			orphans = p.Copies.AppendOrphans(orphans[:0], from, min(from+newBlock, p.Len()), max(length, p.Copies.Depth()))
			for _, o := range orphans {
				if !yield(o.Pos, min(o.Pos+o.Len+length-1, p.Len())) {
					return
				}
			}
		}
	}
}

// ErrLacks says that a table does not lead to a part that it should.
var ErrLacks = errors.New("it lacks a syncmer")

// Check verifies that each syncmer of text[from:to) leads to a part, on the forward strand.
func (t *Table) Check(ctx context.Context, part int, text *rlz.SyncmerReader, from, to int) error {
	var space [2 * atOnce]Hit
	for syncmers := range text.Runs(from, to, atOnce) {
		hits, err := t.AppendHits(space[:0], syncmers)
		if err != nil {
			return err
		}
		led := 0
		for _, h := range hits {
			if h.Syncmer == led && h.Reverse == 0 && h.From <= part && part < h.To {
				led++
			}
		}
		if led < len(syncmers) {
			return ErrLacks
		}
	}
	return ctx.Err()
}
