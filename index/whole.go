package index

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/sxindex/sx/internal/query/locate"
	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// Some searches need all of their input before they can answer for any genome.

// aligning checks what all searches that align need, and returns what they share.
func (x *Index) aligning(ctx context.Context, minIdentity, minCover float64) (*locate.Collection, error) {
	if x.info.Alphabet != seq.DNA.String() {
		return nil, fmt.Errorf("only DNA can be aligned, and this index holds %s", x.info.Alphabet)
	}
	if !(minIdentity >= 0 && minIdentity <= 1 && minCover >= 0 && minCover <= 1) {
		return nil, errors.New("the least identity and cover must be from 0 to 1")
	}
	return x.collection(ctx)
}

// whole runs f, a search for queries of so many symbols in all. As with hold, f must guard its own
// reads, and what it keeps must not refer to the mapped file.
func (x *Index) whole(ctx context.Context, symbols int64, f func(ctx context.Context, newSearcher func() *search.Searcher) error) error {
	return x.hold(ctx, func(ctx context.Context) error {
		x.store.Expect(symbols)
		return x.store.Diagnose(f(ctx, func() *search.Searcher { return x.newWorker(false, 1).searcher }))
	})
}

// readWhole returns all queries, and counts the bytes of their files.
// The argument what names the queries in messages.
func readWhole(ctx context.Context, q Queries, what string) (batches []*seq.Batch, symbols, size int64, err error) {
	var read atomic.Int64
	q.Progress = func(n int64) { read.Add(n) }
	in, err := newFeed(q, seq.DNA)
	if err != nil {
		return nil, 0, 0, err
	}
	defer in.close()
	for ctx.Err() == nil {
		b := new(seq.Batch)
		if err := in.read(b); errors.Is(err, io.EOF) && symbols == 0 {
			return nil, 0, 0, unwrap.Refuse(ErrQuery, "the "+what+" has no bases")
		} else if errors.Is(err, io.EOF) {
			return batches, symbols, read.Load(), nil
		} else if err != nil {
			return nil, 0, 0, seqio.OnlyDNA(err, what)
		}
		batches, symbols = append(batches, b), symbols+int64(b.Symbols)
	}
	return nil, 0, 0, ctx.Err()
}

// inShares returns a function that takes a share of the work, and tells progress, if set,
// of the same share of size bytes.
func inShares(size int64, progress func(int64)) func(share float64) {
	var mu sync.Mutex
	var owed float64
	return func(share float64) {
		mu.Lock()
		defer mu.Unlock()
		owed += share * float64(size)
		if n := int64(owed + 0.5); n > 0 && progress != nil {
			owed -= float64(n)
			progress(n)
		}
	}
}
