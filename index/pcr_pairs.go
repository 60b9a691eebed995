package index

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"

	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/primer"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A Pair is two primers, each from 5' to 3' as it would be ordered.
type Pair struct{ Name, Forward, Reverse string }

// maxPrimerBytes bounds the primers and their names, which are held all at once.
const maxPrimerBytes = 256 << 20

// readPairs returns the given pairs without their vendor's marks, and then those
// of the queries. It also counts the bytes of the files.
func readPairs(ctx context.Context, q Queries, given []Pair) (pairs []Pair, size int64, err error) {
	var b seq.Batch
	for _, p := range given {
		b.Reset(seq.DNA)
		for _, text := range [...]string{p.Forward, p.Reverse} {
			if err := seqio.AppendPattern(&b, text, q.Warn); err != nil {
				return nil, 0, fmt.Errorf("pair %.100q: %w", p.Name, err)
			}
		}
		pairs = append(pairs, Pair{p.Name, string(b.AppendLetters(nil, 0)), string(b.AppendLetters(nil, 1))})
	}
	var read atomic.Int64
	q.Progress = func(n int64) { read.Add(n) }
	names, letters, err := readPrimers(ctx, q)
	if err != nil {
		return nil, 0, seqio.OnlyDNA(err, "primers")
	}
	found, single := primer.Pairs(names)
	for _, p := range found {
		pairs = append(pairs, Pair{p.Name, letters[p.Forward], letters[p.Reverse]})
	}
	for _, p := range pairs {
		if p.Forward == "" || p.Reverse == "" {
			return nil, 0, unwrap.Refuse(ErrQuery, fmt.Sprintf("pair %.100q: a primer is empty", p.Name))
		}
	}
	if len(single) > 0 {
		message := listSingles(names, single) + "; name them x_F and x_R, or give each pair a row with both primers"
		if first := single[0]; len(pairs) == 0 && len(letters[first]) > primer.MaxLength {
			return nil, 0, unwrap.Refuse(ErrQuery, fmt.Sprintf("%.60q has %d bases, and is no primer; align and genes search for genes", names[first], len(letters[first])))
		} else if len(pairs) == 0 {
			return nil, 0, unwrap.Refuse(ErrQuery, "no primer has a partner: "+message)
		} else if q.Warn != nil {
			q.Warn("these primers have no partner, and are not searched: " + message)
		}
	}
	return pairs, read.Load(), nil
}

func readPrimers(ctx context.Context, q Queries) (names, letters []string, err error) {
	in, err := newFeed(q, seq.DNA)
	if err != nil {
		return nil, nil, err
	}
	defer in.close()
	in.pairs = true
	var b seq.Batch
	for held := 0; ctx.Err() == nil; {
		if err := in.read(&b); errors.Is(err, io.EOF) {
			return names, letters, nil
		} else if err != nil {
			return nil, nil, err
		}
		for i, r := range b.Records {
			if held += r.Length + len(b.Name(i)) + 32; held > maxPrimerBytes {
				return nil, nil, unwrap.Refuse(ErrQuery, "the primers are over the limit of 256 MiB; are they reads or genomes?")
			}
			names, letters = append(names, string(b.Name(i))), append(letters, string(b.AppendLetters(nil, i)))
		}
	}
	return nil, nil, ctx.Err()
}

func listSingles(names []string, single []int) string {
	var shown []string
	for _, i := range single[:min(len(single), primer.MostNamed)] {
		shown = append(shown, fmt.Sprintf("%.60q", names[i]))
	}
	if more := len(single) - len(shown); more > 0 {
		shown = append(shown, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(shown, ", ")
}
