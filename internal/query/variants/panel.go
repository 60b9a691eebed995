package variants

import (
	"encoding/binary"
	"slices"

	"github.com/sxindex/sx/internal/query/align"
)

// A panel is a stretch of a record that is aligned as a whole. It gives calls only in its core,
// which is the panel without the flanks that overlap its neighbours.
type panel struct {
	span
	core   span
	record int

	variants   []align.Edit // of all haplotypes, in order
	haplotypes []haplotype  // the first has no call
	common     int32        // the haplotype of most genomes
	others     []byte       // two varints for each other genome: how many come between, and its haplotype
}

// A haplotype is what some genomes have in a core.
type haplotype struct {
	blanks   spans   // where there is no call
	variants []int32 // numbers in the panel's variants, including gaps that reach in from the flanks

	called, unique, substitutions, repeated int32
}

// start turns to a panel.
func (w *caller) start(t *panel) {
	w.panel, w.repeats, w.edits = t, w.repeats[:0], w.edits[:0]
	for _, r := range w.Reference.repeats.meeting(t.span) {
		w.repeats = append(w.repeats, r.meet(t.span).moved(-t.from))
	}
	w.tandems = findTandems(w.letters[t.from:t.to], w.repeats)
	w.haplotypes = map[string]int32{}
	w.of = slices.Grow(w.of[:0], w.finder.GenomeCount())[:w.finder.GenomeCount()]
	clear(w.of)
	w.haplotype(nil, nil)
}

func appendEdit(key []byte, e align.Edit) []byte {
	key = binary.LittleEndian.AppendUint32(key, uint32(e.At))
	key = binary.AppendUvarint(binary.AppendUvarint(append(key, byte(e.Kind)), uint64(e.Len)), uint64(len(e.Bases)))
	return append(key, e.Bases...)
}

func appendSpan(key []byte, s span) []byte {
	return binary.LittleEndian.AppendUint64(key, uint64(s.from)<<32|uint64(s.to))
}

// haplotype returns the number of the haplotype with these calls, and adds it if it is new.
// The memory of edits is kept for the next merge.
func (w *caller) haplotype(called spans, edits []align.Edit) int32 {
	t := w.panel
	core := t.core.moved(-t.from)
	blanks := spans{core}.less(called)
	w.merged, edits = edits, slices.DeleteFunc(edits, func(e align.Edit) bool { return !extent(e).meets(core) })
	w.key = binary.AppendUvarint(w.key[:0], uint64(len(blanks)))
	for _, s := range blanks {
		w.key = appendSpan(w.key, s)
	}
	for _, e := range edits {
		w.key = appendEdit(w.key, e)
	}
	if id, ok := w.haplotypes[string(w.key)]; ok {
		return id
	}
	edits = slices.Clone(edits)
	h := haplotype{blanks: blanks, called: called.within(core), unique: called.less(w.repeats).within(core)}
	for i := range blanks {
		blanks[i] = blanks[i].moved(t.from)
	}
	for i := range edits {
		if edits[i].Kind == align.Substitution {
			h.substitutions, h.repeated = h.substitutions+1, h.repeated+w.repeats.within(extent(edits[i]))
		}
		edits[i].At += t.from
	}
	w.haplotypes[string(w.key)] = int32(len(t.haplotypes))
	t.haplotypes, w.edits = append(t.haplotypes, h), append(w.edits, edits)
	return int32(len(t.haplotypes) - 1)
}

// finish numbers the panel's variants, and notes the genomes' haplotypes.
func (w *caller) finish() {
	t := w.panel
	numbers := map[align.Edit]int32{}
	for _, edits := range w.edits {
		for _, e := range edits {
			if _, ok := numbers[e]; !ok {
				numbers[e], t.variants = 0, append(t.variants, e)
			}
		}
	}
	slices.SortFunc(t.variants, func(a, b align.Edit) int {
		if order := position(a) - position(b); order != 0 {
			return int(order)
		}
		return compareEdits(a, b)
	})
	for i, e := range t.variants {
		numbers[e] = int32(i)
	}
	for i, edits := range w.edits {
		h := &t.haplotypes[i]
		h.variants = make([]int32, len(edits))
		for j, e := range edits {
			h.variants[j] = numbers[e]
		}
	}
	counts := make([]int, len(t.haplotypes))
	for _, id := range w.of {
		counts[id]++
	}
	t.common, w.key = int32(slices.Index(counts, slices.Max(counts))), w.key[:0]
	next := 0
	for genome, id := range w.of {
		if id != t.common {
			w.key, next = binary.AppendUvarint(binary.AppendUvarint(w.key, uint64(genome-next)), uint64(id)), genome+1
		}
	}
	t.others = slices.Clone(w.key)
}

// position returns where VCF puts a variant, which for a gap is the base before it.
func position(e align.Edit) int32 { return extent(e).from }

// A cursor goes through the genomes of a panel that lack its common haplotype.
type cursor struct {
	rest      []byte
	genome    int
	haplotype int32
}

func (t *panel) cursor() cursor { return cursor{rest: t.others, genome: -1} }

func (c *cursor) next() bool {
	if len(c.rest) == 0 {
		return false
	}
	between, n := binary.Uvarint(c.rest)
	id, m := binary.Uvarint(c.rest[n:])
	c.rest, c.genome, c.haplotype = c.rest[n+m:], c.genome+1+int(between), int32(id)
	return true
}

// assign returns each genome's haplotype, in the memory of dst.
func (c *Comparison) assign(dst []int32, t *panel) []int32 {
	dst = slices.Grow(dst[:0], len(c.Genomes))[:len(c.Genomes)]
	for genome := range dst {
		dst[genome] = t.common
	}
	for at := t.cursor(); at.next(); {
		dst[at.genome] = at.haplotype
	}
	for genome := range dst {
		if c.Genomes[genome].Foreign {
			dst[genome] = 0
		}
	}
	return dst
}
