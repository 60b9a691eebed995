package format

import (
	"context"
	"fmt"
	"io"
	"io/fs"

	"github.com/zeebo/xxh3"

	"github.com/sxindex/sx/internal/sys/scratch"
)

// writeSize is a huge page. Writes of whole, aligned huge pages let Linux cache
// the file in them, and queries then miss the TLB far less often.
const writeSize = 2 << 20

// A Writer makes a file, one section after another. Until Commit returns,
// whatever was at its path stays there, even if the process is killed.
type Writer struct {
	body   body
	table  []byte
	labels labelSet
}

// Create starts a file, and fails at once if path cannot be written or holds
// something other than an index. A damaged index may be replaced.
// When ctx ends, the writer fails and its work is removed.
func Create(ctx context.Context, path string) (*Writer, error) {
	draft, err := scratch.Kind{Name: "an index", Extension: ".sx", Starts: []string{Magic[:4]}}.NewDraft(ctx, path)
	if err != nil {
		return nil, err
	}
	return &Writer{
		body:   body{draft: draft, buffer: make([]byte, headerSize, writeSize), size: headerSize, sum: xxh3.New()},
		labels: labelSet{},
	}, nil
}

// Add appends a section that holds what write writes. After a failure the
// file cannot be committed.
func (w *Writer) Add(label Label, write func(io.Writer) error) error {
	b := &w.body
	if b.err != nil {
		return b.err
	}
	if !w.labels.add(label) || len(w.labels) > maxSections {
		b.err = fmt.Errorf("%v is misnamed, repeated or one too many", label)
		return b.err
	}
	s := Section{Label: label, Offset: b.size}
	b.sum.Reset()
	if err := write(b); err != nil {
		b.err = err
		return err
	}
	s.Size = b.size - s.Offset
	_, err := b.Write(make([]byte, s.end()-b.size))
	s.checksum = b.sum.Sum64()
	w.table = s.appendRow(w.table)
	return err
}

// Commit completes the file, syncs it, puts it in place and returns its size.
func (w *Writer) Commit() (int64, error) {
	b := &w.body
	if _, err := b.Write(w.table); err != nil {
		return 0, err
	}
	if b.flush(); b.err != nil {
		return 0, b.err
	}
	b.err = fs.ErrClosed
	h := header{version: Version, sections: len(w.table) / rowSize, fileSize: b.size, tableChecksum: xxh3.Hash(w.table)}
	if _, err := b.draft.WriteAt(h.bytes(), 0); err != nil {
		return 0, err
	}
	return b.size, b.draft.Commit()
}

// Discard removes the unfinished file. After Commit it does nothing.
func (w *Writer) Discard() {
	w.body.err = fs.ErrClosed
	w.body.draft.Discard()
}

// body counts, hashes and buffers what is written. Its first error stays.
type body struct {
	draft  *scratch.Draft
	buffer []byte
	size   int64
	sum    *xxh3.Hasher
	err    error
}

func (b *body) Write(p []byte) (int, error) {
	done := 0
	for done < len(p) && b.err == nil {
		chunk := p[done:min(len(p), done+writeSize-len(b.buffer))]
		_, _ = b.sum.Write(chunk) // a hash never fails
		if b.buffer = append(b.buffer, chunk...); len(b.buffer) == writeSize {
			b.flush()
		}
		done += len(chunk)
	}
	b.size += int64(done)
	return done, b.err
}

func (b *body) flush() {
	_, b.err = b.draft.Write(b.buffer)
	b.buffer = b.buffer[:0]
}
