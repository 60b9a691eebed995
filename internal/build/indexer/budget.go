package indexer

import "fmt"

// A MemoryError says that the memory allowed is too little to work in.
type MemoryError struct {
	Least int // the bytes that would do
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("too little memory: %dM is the least that would do", (e.Least+1<<20-1)>>20)
}

const (
	// processBytes covers the runtime, reading, the catalog and writing.
	processBytes = 32 << 20
	// leastSampleBytes covers the partly used huge pages of a small sample.
	leastSampleBytes = 8 << 20
	// bytesPerNovelty bounds what the sample, and later the sort, take for each
	// new short substring, as [rlz.Builder.Novelty] counts them. Usual DNA takes 12,
	// and text whose heads are all deep takes more.
	bytesPerNovelty = 16
	// sparseBytesPerNovelty is the same for a sparse scan. Usual DNA takes 2, and a human genome 2.5.
	sparseBytesPerNovelty = 4
	// sparseAnchorSlots caps the compressor's table of anchors in a sparse build. With billions
	// of new bases, the cap saves a tenth of the memory.
	sparseAnchorSlots = 1 << 25
)

func (x *Indexer) fixedBytes() int { return processBytes + x.limits.Marks.Bytes() }

func (x *Indexer) checkMemory(bytes int) error {
	if least := x.fixedBytes() + leastSampleBytes; bytes > 0 && bytes < least {
		return &MemoryError{Least: least}
	}
	return nil
}

// SetMemory changes [Config.Memory] from here on. If the open part no longer
// fits, it is closed.
func (x *Indexer) SetMemory(bytes int) error {
	if err := x.checkMemory(bytes); err != nil {
		return err
	}
	if b := x.open; b != nil && b.accepted.Len() > 0 && bytes > 0 && b.need(0) > bytes {
		if err := b.measure(b.text.Novelty()); err != nil {
			return err
		}
		if b.need(0) > bytes {
			if err := x.closeFullPart(); err != nil {
				return err
			}
		}
	}
	x.config.Memory = bytes
	return nil
}

// need returns the memory that the build will have taken once the scan has caught
// up with the text, while a record of so many symbols is in hand.
//
// It depends on the input alone, and not on how far the scan has come, so that
// parts close at the same records in every run.
func (b *builder) need(symbols int) int {
	inHand := 2 * symbols << b.x.config.Alphabet.Shift() / 8 // its array may have been doubled
	each := bytesPerNovelty
	if b.x.sparse() {
		each = sparseBytesPerNovelty
	}
	unscanned := each * (b.text.Novelty() - b.measuredNovelty)
	return b.x.fixedBytes() + inHand + b.x.flipped.bytes + b.text.Bytes() + max(b.measuredBytes+unscanned, leastSampleBytes, b.text.PoolBytes())
}

// spare reports whether work that takes so much memory may go on beside the rest.
func (b *builder) spare(bytes int) bool {
	c := &b.x.config
	return c.Threads > 1 && (c.Memory == 0 || b.need(0)+bytes <= c.Memory)
}

// fits reports whether the record just compressed may stay in this part.
// novelty is the text's before that record.
func (b *builder) fits(symbols, novelty int) (bool, error) {
	limit := b.x.config.Memory
	if limit == 0 || b.need(symbols) <= limit {
		return true, nil
	}
	if b.accepted.Len() == 0 {
		return false, &MemoryError{Least: b.need(symbols)}
	}
	err := b.measure(novelty)
	return err == nil && b.need(symbols) <= limit, err
}

// measure lets the scan catch up with the accepted text, whose novelty is given, and
// notes the sample's true size. That size replaces the estimate in need, which errs upwards.
func (b *builder) measure(novelty int) error {
	if err := b.catchUp(); err != nil {
		return err
	}
	b.measuredBytes, b.measuredNovelty = b.scanner.Bytes(), novelty
	return nil
}
