package copies

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/sxindex/sx/internal/seq/packed"
	"github.com/sxindex/sx/internal/store/rlz"
)

// Check verifies that each copy spells what its source does and was scanned after
// it, and that the directory and the buckets list the copies as they should.
func (t *Table) Check(ctx context.Context, text *rlz.Text) error {
	comparer := rlz.Comparer{Text: text}
	start, end, rows := 0, 0, 0 // of the segment in hand
	for number := range t.copies {
		c, next := t.copy(number)
		if next <= c.At || c.Length < t.depth || max(c.At, c.Source)+c.Length > t.symbols {
			return fmt.Errorf("copy %d is out of range", number)
		}
		for end <= c.At {
			rest, _ := comparer.After(end, end, t.symbols)
			start, end = end, end+1+rest
		}
		if start <= c.Source && c.Source <= c.At || c.Source >= end {
			return fmt.Errorf("copy %d comes before its source", number)
		}
		if !equal(&comparer, c) {
			return fmt.Errorf("copy %d differs from its source", number)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		first, last := t.bucketsOf(c, next)
		rows += last + 1 - first
	}
	if t.at(t.copies) != t.symbols || rows != t.rows || t.starts.At(0) != 0 || int(t.starts.At(t.buckets())) != rows {
		return errors.New("the buckets do not add up to the copies")
	}
	return cmp.Or(t.checkDirectory(), t.checkBuckets())
}

func equal(text *rlz.Comparer, c Copy) bool {
	a, _ := text.WordFrom(c.At)
	b, _ := text.WordFrom(c.Source)
	rest, _ := text.After(c.At, c.Source, c.Length-1)
	return (a^b)&packed.Low(1<<text.Shift()) == 0 && rest == c.Length-1
}

func (t *Table) checkDirectory() error {
	number := 0
	for block := range t.blocks() + 1 {
		for number < t.copies && t.at(number)>>(t.bucketShift+blockShift) < block {
			number++
		}
		if int(t.directory.At(block)) != number {
			return fmt.Errorf("directory entry %d names the wrong copy", block)
		}
	}
	return nil
}

// checkBuckets finds each row right and none twice. As they add up, none is missing.
func (t *Table) checkBuckets() error {
	for bucket := range t.buckets() {
		from, to := int(t.starts.At(bucket)), int(t.starts.At(bucket+1))
		if from > to || to > t.rows {
			return fmt.Errorf("bucket %d does not follow the one before", bucket)
		}
		for row, previous := from, -1; row < to; row++ {
			number := int(t.numbers.At(row))
			if number <= previous || number >= t.copies {
				return fmt.Errorf("bucket %d is out of order", bucket)
			}
			if first, last := t.bucketsOf(t.copy(number)); bucket < first || bucket > last {
				return fmt.Errorf("bucket %d lists the wrong copy", bucket)
			}
			previous = number
		}
	}
	return nil
}
