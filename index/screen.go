package index

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/sxindex/sx/internal/query/pipeline"
	"github.com/sxindex/sx/internal/seq"
	"github.com/sxindex/sx/internal/seq/wrap"
)

// ScreenOptions adjust [Index.Screen].
type ScreenOptions struct {
	MinLength int  // of the exact match that a read must have; the default is 31
	Forward   bool // search DNA on the forward strand only
	// MinCover also asks that such matches cover this share of the read or pair.
	MinCover float64
	// Drop writes the reads that do not match.
	Drop bool
	// Mates, if set, holds the mate of each read, in the same order. If reads and mates both
	// come on pipes, the pipes are read side by side, and after a failure a Read of each
	// pipe may outlast the call.
	Mates []File
	// Interleaved says that each read is followed by its mate.
	Interleaved bool
}

// A ScreenOutput is where reads are written.
type ScreenOutput struct {
	Writer io.Writer
	// Compression is "gzip", "zstd", or "" for none. All threads share the work.
	Compression string
}

// ScreenTotals count what [Index.Screen] read and wrote. A pair is two reads.
type ScreenTotals struct {
	ReadsIn  int `json:"reads_in"`
	BasesIn  int `json:"bases_in"`
	ReadsOut int `json:"reads_out"`
	BasesOut int `json:"bases_out"`
}

// Screen writes the reads of q.Files that have an exact match, in order and byte
// for byte as they came; formats other than FASTA and FASTQ come as one of those.
// A pair matches if either mate does. Second mates go to mates or, if that has no
// Writer, each after its first. Mates that are out of step are an [ErrQuery].
func (x *Index) Screen(ctx context.Context, q Queries, o ScreenOptions, to, mates ScreenOutput) (ScreenTotals, error) {
	var err error
	if o.MinLength, err = x.matchLength(o.MinLength, 31); err != nil {
		return ScreenTotals{}, err
	}
	q.Threads = threadsOf(q)
	s := &screening{ScreenOptions: o, x: x, threads: q.Threads, outputs: []ScreenOutput{to}}
	if mates.Writer != nil {
		s.outputs = append(s.outputs, mates)
	}
	switch {
	case len(q.Patterns) > 0 || q.Sequences != nil || to.Writer == nil:
		return ScreenTotals{}, errors.New("a screen takes files, and needs a writer")
	case !(o.MinCover >= 0 && o.MinCover <= 1):
		return ScreenTotals{}, errors.New("the share to cover must be from 0 to 1")
	case o.Interleaved && len(o.Mates) > 0:
		return ScreenTotals{}, errors.New("mates are either interleaved or in files of their own")
	case mates.Writer != nil && !s.paired():
		return ScreenTotals{}, errors.New("there is an output for mates, but the reads are not pairs")
	}
	err = x.hold(ctx, func(ctx context.Context) error {
		if err := x.checkStrands(o.Forward); err != nil {
			return err
		}
		return x.store.Diagnose(s.run(ctx, q))
	})
	return s.totals, err
}

// A screening is one run of Screen.
type screening struct {
	ScreenOptions
	x       *Index
	threads int
	outputs []ScreenOutput // one or two
	in      *readFeed

	mu     sync.Mutex
	totals ScreenTotals
}

func (s *screening) paired() bool { return s.Interleaved || len(s.Mates) > 0 }

func (s *screening) run(ctx context.Context, q Queries) error {
	enders, err := s.newCompressors()
	if err != nil {
		return err
	}
	if s.in, err = newReadFeed(s.x.routed(q), s.ScreenOptions, s.x.store.Alphabet()); err != nil {
		return err
	}
	defer s.in.close()
	s.x.store.Expect(s.in.size())
	c := pipeline.Config{Workers: s.threads, Large: largeBatch, NewWorker: s.newScreener}
	if len(s.outputs) > 1 {
		c.Second = checkedWriter{s.x, s.outputs[1].Writer}
	}
	err = pipeline.Run(ctx, checkedWriter{s.x, s.outputs[0].Writer}, c)
	for i, ender := range enders {
		if ender != nil && err == nil {
			_, err = s.outputs[i].Writer.Write(ender.End())
		}
	}
	return err
}

// newCompressors returns one for each output: nil for one that is plain.
func (s *screening) newCompressors() (all [2]wrap.Compressor, err error) {
	for i, output := range s.outputs {
		if all[i], err = wrap.New(output.Compression); err != nil {
			break
		}
	}
	return all, err
}

// A screener is one thread of a screening.
type screener struct {
	*screening
	*worker
	reads       readBatch
	matched     []bool // whether each record has a match; unused with MinCover
	compressors [2]wrap.Compressor
	plain       [2][]byte // the text for each compressor
}

func (s *screening) newScreener() (pipeline.Read, pipeline.Work) {
	w := &screener{screening: s, worker: s.x.newWorker(s.Forward, s.threads)}
	var err error
	w.compressors, err = s.newCompressors()
	return func(b *seq.Batch) error { return cmp.Or(err, s.in.read(b, &w.reads)) }, w.work(w.screen)
}

// screen answers the worker's batch.
func (w *screener) screen() (err error) {
	if w.MinCover > 0 {
		err = w.searcher.MEMs(w.ctx, w.batch, w.MinLength, &w.results)
	} else {
		w.matched, err = w.searcher.Any(w.ctx, w.batch, w.MinLength, w.matched)
	}
	if err != nil {
		return err
	}
	outputs := [2]*[]byte{&w.out.Buf, &w.out.Second}
	texts := outputs
	for i, c := range w.compressors {
		if c != nil {
			w.plain[i], texts[i] = w.plain[i][:0], &w.plain[i]
		}
	}
	err = w.choose(texts[0], texts[len(w.outputs)-1])
	for i, c := range w.compressors {
		if c != nil {
			*outputs[i] = c.Append(*outputs[i], w.plain[i])
		}
	}
	return err
}

// choose appends the reads to keep, up to any pair that is out of step.
func (w *screener) choose(firsts, seconds *[]byte) error {
	var sum ScreenTotals
	defer func() { w.count(sum) }()
	var space [2]int
	for i := range w.reads.count {
		records := w.reads.records(i, &space)
		if err := w.in.checkNames(w.batch, records, w.reads.before+i); err != nil {
			return err
		}
		length := 0
		for _, record := range records {
			length += w.batch.Records[record].Length
		}
		sum.ReadsIn, sum.BasesIn = sum.ReadsIn+len(records), sum.BasesIn+length
		if w.matches(records, length) == w.Drop {
			continue
		}
		sum.ReadsOut, sum.BasesOut = sum.ReadsOut+len(records), sum.BasesOut+length
		if *firsts = append(*firsts, w.reads.Of(records[0])...); len(records) > 1 {
			*seconds = append(*seconds, w.reads.Of(records[1])...)
		}
	}
	return nil
}

// matches judges a read or a pair, which has length symbols in all.
func (w *screener) matches(records []int, length int) bool {
	if w.MinCover == 0 {
		return w.matched[records[0]] || w.matched[records[len(records)-1]]
	}
	covered := 0
	for _, record := range records {
		end := 0 // matches ascend in their ends as well as in their starts
		for _, m := range w.results.Of(record) {
			covered, end = covered+m.End-max(m.Start, end), m.End
		}
	}
	return covered > 0 && float64(covered)/float64(length) >= w.MinCover
}

func (s *screening) count(more ScreenTotals) {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := &s.totals
	*t = ScreenTotals{t.ReadsIn + more.ReadsIn, t.BasesIn + more.BasesIn, t.ReadsOut + more.ReadsOut, t.BasesOut + more.BasesOut}
}
