package sim

import (
	"cmp"
	"fmt"
	"io"
	"math/rand"
	"slices"
)

// HumanTheta is the share of bases in which two human haplotypes differ.
const HumanTheta = 0.001

const (
	privateRate = 1e-5 // changes a base that even a late haplotype shares with no other
	maxIndel    = 8
	quietTail   = 20 // no change starts this near the end, so a deletion always fits
)

// An edit replaces founder[at:at+drop] with insert.
type edit struct {
	at, drop int
	insert   string
}

// A Population draws haplotypes by Li and Stephens' copying model. The first is
// the founder. Haplotype k is a mosaic of the k before it, with about theta/k
// new changes a base; one change in ten is an indel. Only the edits are kept.
type Population struct {
	founder []byte
	theta   float64
	rng     *rand.Rand
	members [][]edit // each sorted by position
}

// NewPopulation starts a population from a founder of A, C, G and T. Theta must be positive.
func NewPopulation(founder []byte, theta float64, seed int64) *Population {
	return &Population{founder: founder, theta: theta, rng: rand.New(rand.NewSource(seed))}
}

// AppendNext draws one more haplotype and appends its sequence to dst.
func (p *Population) AppendNext(dst []byte) []byte {
	var edits []edit
	if k := len(p.members); k > 0 {
		rate := p.theta / float64(k)
		edits = p.mutate(p.mosaic(rate/2), rate+privateRate)
	}
	p.members = append(p.members, edits)

	done := 0
	for _, e := range edits {
		if e.at >= done { // or else an earlier edit removed its place
			dst = append(append(dst, p.founder[done:e.at]...), e.insert...)
			done = e.at + e.drop
		}
	}
	return append(dst, p.founder[done:]...)
}

// gap draws the distance to the next event of a Poisson process.
func (p *Population) gap(rate float64) int {
	return int(min(p.rng.ExpFloat64()/rate, float64(len(p.founder))))
}

// mosaic copies the edits of earlier members, switching between them at the given rate.
func (p *Population) mosaic(rate float64) []edit {
	firstFrom := func(edits []edit, at int) int {
		i, _ := slices.BinarySearchFunc(edits, at, func(e edit, at int) int { return cmp.Compare(e.at, at) })
		return i
	}
	var edits []edit
	for from := 0; from < len(p.founder); {
		to := from + 1 + p.gap(rate)
		donor := p.members[p.rng.Intn(len(p.members))]
		edits = append(edits, donor[firstFrom(donor, from):firstFrom(donor, to)]...)
		from = to
	}
	return edits
}

func (p *Population) mutate(edits []edit, rate float64) []edit {
	for at := p.gap(rate); at < len(p.founder)-quietTail; at += 1 + p.gap(rate) {
		edits = append(edits, p.change(at))
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(a.at, b.at) })
	return edits
}

func (p *Population) change(at int) edit {
	other := substitute(p.rng, p.founder[at])
	switch p.rng.Intn(20) {
	case 0:
		return edit{at: at, drop: 1 + p.rng.Intn(maxIndel)}
	case 1:
		insert := make([]byte, 1+p.rng.Intn(maxIndel))
		for i := range insert {
			insert[i] = bases[p.rng.Intn(4)]
		}
		return edit{at: at, insert: string(insert)}
	}
	return edit{at: at, drop: 1, insert: string(other)}
}

// WriteFASTA draws count haplotypes and writes them as hap0, hap1 and so on.
func (p *Population) WriteFASTA(w io.Writer, count int) error {
	out := newFASTAWriter(w)
	var sequence []byte
	for range count {
		name := fmt.Sprintf("hap%d", len(p.members))
		sequence = p.AppendNext(sequence[:0])
		if err := out.record(name, sequence, lineWidth); err != nil {
			return err
		}
	}
	return out.Flush()
}
