package align

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/query/search"
	"github.com/sxindex/sx/internal/seq"
	"github.com/zeebo/xxh3"
)

// An EditKind says what a target does to a stretch of the query.
type EditKind uint8

// The kinds of edits.
const (
	Substitution EditKind = iota // of one base
	Insertion
	Deletion
	Unknown // the query or the target has symbols there that are no bases
)

// An Edit puts some bases in place of Len of the query's, from At on.
type Edit struct {
	At, Len int32
	Kind    EditKind
	Bases   string
}

// End returns where the query goes on.
func (e Edit) End() int32 { return e.At + e.Len }

// IsGap reports whether it is an insertion or a deletion.
func (e Edit) IsGap() bool { return e.Kind == Insertion || e.Kind == Deletion }

const baseLetters = "ACGT"

// appendEdits appends the edits of a path that starts at x in the query, and at the start of t.
func appendEdits(edits []Edit, p path, query []byte, x int, t []byte) []Edit {
	add := func(e Edit, unknown bool) {
		last := len(edits) - 1
		switch {
		case !unknown:
			edits = append(edits, e)
		case last >= 0 && edits[last].Kind == Unknown && edits[last].End() == e.At:
			edits[last].Len += e.Len
		default:
			edits = append(edits, Edit{At: e.At, Len: e.Len, Kind: Unknown})
		}
	}
	for _, r := range p {
		switch n := int(r.n); r.kind {
		case unequal:
			for i := 0; i < n; {
				from := i
				for i < n && t[i]|query[x+i] > 3 {
					i++
				}
				if i > from {
					add(Edit{At: int32(x + from), Len: int32(i - from)}, true)
				} else {
					edits, i = append(edits, Edit{int32(x + i), 1, Substitution, baseLetters[t[i]:][:1]}), i+1
				}
			}
		case inserted:
			add(Edit{int32(x), r.n, Deletion, ""}, others(query[x:x+n]) > 0)
		case deleted:
			text := make([]byte, n)
			for i, code := range t[:n] {
				text[i] = baseLetters[code&3]
			}
			add(Edit{int32(x), 0, Insertion, string(text)}, others(t[:n]) > 0)
		}
		end := r.after(point{x, 0})
		x, t = end[0], t[end[1]:]
	}
	return edits
}

// A likeness is what two alignments of one query share if they say the same.
type likeness struct {
	start int
	cuts  [2]bool
	hash  xxh3.Uint128 // of the path and of the target's bases that differ
}

// withEdits returns a copy of an alignment with the open target, with its edits filled in.
// Many loci differ only beyond the alignment's ends, and they all get the same copy.
func (g *grower) withEdits(a *Alignment) *Alignment {
	t := g.target.from(rightwards, a.from, a.to-a.from)
	g.key = g.key[:0]
	for rest, i := t, 0; i < len(a.path); i++ {
		r, n := a.path[i], a.path[i].after(point{})[1]
		if g.key = binary.LittleEndian.AppendUint32(g.key, uint32(r.n<<2|r.kind)); r.kind != equal {
			g.key = append(g.key, rest[:n]...)
		}
		rest = rest[n:]
	}
	like := likeness{a.Start, a.Cuts, xxh3.Hash128(g.key)}
	if g.distinct[like] == nil {
		g.edited = appendEdits(g.edited[:0], a.path, g.query.codes[0], a.Start, t)
		copied := *a
		copied.Edits, g.distinct[like] = slices.Clone(g.edited), &copied
	}
	return g.distinct[like]
}

// AppendRealigned aligns the stretch [from, to) of the last query again with what the given
// edits make of it, and appends the new edits. None of the given may be Unknown. Which of
// several best paths is taken depends only on the bases. A very large stretch keeps its edits.
func (a *Aligner) AppendRealigned(dst []Edit, from, to int, given []Edit) []Edit {
	const mostCells = 1 << 16
	query, t, x := a.loci.query.codes[0], a.edited[:0], from
	for _, e := range given {
		t, x = append(t, query[x:e.At]...), int(e.End())
		for _, letter := range []byte(e.Bases) {
			t = append(t, byte(strings.IndexByte(baseLetters, letter)))
		}
	}
	if a.edited = append(t, query[x:to]...); len(a.edited)*(to-from) > mostCells {
		return append(dst, given...)
	}
	return appendEdits(dst, a.loci.between(query[from:to], a.edited), query, from, a.edited)
}

// AlignApart is [Aligner.Align] for a caller that knows the query's repeats, and gives them
// in order. No seed has a base in a repeat. The hits come by record, and have their edits.
func (a *Aligner) AlignApart(ctx context.Context, b *seq.Batch, record int, seeds []search.Match, repeats []seq.Span) ([]Hit, error) {
	if len(seeds) == 0 {
		return nil, nil
	}
	if err := a.Load(b, record); err != nil {
		return nil, err
	}
	q := &a.loci.query
	a.loci.distinct = map[likeness]*Alignment{}
	defer func() { a.loci.distinct = nil }()
	for _, r := range repeats {
		windows := span{max(r.From-q.k+1, 0), r.To}
		if last := len(q.masked) - 1; last >= 0 && windows.from <= q.masked[last].to {
			q.masked[last].to = windows.to
		} else {
			q.masked = append(q.masked, windows)
		}
	}
	if len(repeats) > 0 {
		q.tabulate()
	}
	if err := a.walk.all(ctx, seeds, math.MaxInt); err != nil {
		return nil, err
	}
	return a.walk.hits.ranker.byRecord(a.walk.hits.hits), nil
}
