package rlz

import "github.com/sxindex/sx/internal/seq/packed"

// Mirrored reports whether the reference has more of the bases input[from:to] on
// its other strand than on its own, going by anchors spread evenly over them.
func (b *Builder) Mirrored(input []byte, from, to int) bool {
	const fewest, most, basesEach = 12, 4096, 4096
	if len(b.anchors.slots) == 0 {
		return false
	}
	t, width := &b.text, b.limits.AnchorBits
	spots, lead := min(fewest+(to-from)/basesEach, most), 0
	for spot, next := 0, from; spot < spots; spot++ {
		var found []anchor
		if found, next = b.anchors.find(input, max(next, from+(to-from)*spot/spots), to, 1); len(found) == 0 {
			break
		}
		at, _, known := b.anchors.lookUp(found[0].hash)
		if !known || t.bits(at)+width > t.bits(t.referenced) {
			continue
		}
		p := t.bits(found[0].at)
		if packed.EqualMirrored(input, p, t.reference, t.bits(at)+width, width) == width {
			lead++
		}
		if packed.EqualFrom(input, p, t.reference, t.bits(at), width) == width {
			lead--
		}
	}
	return lead > 0
}
