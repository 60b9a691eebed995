package index_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/index"
	"github.com/sxindex/sx/internal/testkit/naive"
	"github.com/sxindex/sx/internal/testkit/sim"
	"github.com/sxindex/sx/internal/testkit/testenv"
)

func compareAll(t *testing.T, x *index.Index, threads int, reference ...[]byte) *index.Comparison {
	t.Helper()
	c, err := x.Compare(t.Context(), sequences(threads, reference...), index.VariantOptions{MinCover: 0.5})
	must(t, err)
	return c
}

func rowsOfAlignment(c *index.Comparison) (rows []string) {
	for _, letters := range c.Sequences() {
		rows = append(rows, string(letters))
	}
	return rows
}

func distancesOf(t *testing.T, c *index.Comparison) (table [][]int32) {
	t.Helper()
	must(t, c.Distances(t.Context(), func(_ int, row []int32) error { table = append(table, slices.Clone(row)); return nil }))
	return table
}

// recut returns bases as contigs on either strand, and where they were cut.
func recut(rng *rand.Rand, bases []byte, n int) (contigs draft, cuts []int) {
	for range n {
		cuts = append(cuts, 1+rng.IntN(len(bases)-1))
	}
	cuts = slices.Compact(slices.Sorted(slices.Values(append(cuts, 0, len(bases)))))
	for i, to := range cuts[1:] {
		if contigs = append(contigs, bases[cuts[i]:to]); rng.IntN(2) == 0 {
			contigs[i] = naive.ReverseComplement(contigs[i])
		}
	}
	rng.Shuffle(len(contigs), func(i, j int) { contigs[i], contigs[j] = contigs[j], contigs[i] })
	return contigs, cuts
}

// A planted variant is spelled as VCF would, from 0.
type planted struct {
	pos      int
	ref, alt string
}

// plant returns a mutant of a reference, and each variant's place in it.
func plant(rng *rand.Rand, reference []byte, every int) (mutant []byte, variants map[planted]int) {
	variants = map[planted]int{}
	from := 0
	for at := 100 + rng.IntN(every); at < len(reference)-200; at += 100 + rng.IntN(2*every) {
		mutant = append(mutant, reference[from:at]...)
		n := 1 + rng.IntN([]int{1, 4, 40}[rng.IntN(3)])
		v := planted{at, string(reference[at : at+1]), string(altered(reference[at:at+1], 0))}
		switch rng.IntN(5) {
		case 0:
			v.ref, v.alt = string(reference[at:at+1+n]), v.ref
		case 1:
			v.alt = v.ref + string(dna(rng, n))
		}
		mutant, from = append(mutant, v.alt...), at+len(v.ref)
		for len(v.ref) != len(v.alt) && v.ref[len(v.ref)-1] == v.alt[len(v.alt)-1] {
			before := string(reference[v.pos-1 : v.pos])
			v = planted{v.pos - 1, before + v.ref[:len(v.ref)-1], before + v.alt[:len(v.alt)-1]}
		}
		variants[v] = len(mutant)
	}
	return append(mutant, reference[from:]...), variants
}

func TestVariantsPlantedInRealGenomes(t *testing.T) {
	if testing.Short() {
		t.Skip("short run")
	}
	for _, name := range []string{"N315.fasta.gz", "MG1655-K12.fasta.gz"} {
		rng, reference := rand.New(rand.NewPCG(23, 1)), sim.Bases(testenv.Read(t, testenv.File(t, "ragout-examples", name)))
		mutant, truth := plant(rng, reference, 400)
		contigs, cuts := recut(rng, mutant, 300)
		again, _ := recut(rng, reference, 300)
		c := compareAll(t, openDrafts(t, construct.Options{Sparse: true}, 4, contigs, draft{mutant}, again, draft{reference}), 2, reference)
		called := map[planted]bool{}
		for s := range c.Sites() {
			for genome, call := range s.Calls {
				if call <= 0 {
					continue
				}
				v := planted{s.Pos, s.Alleles[0], s.Alleles[call]}
				if _, ok := truth[v]; genome > 1 || !ok && len(v.ref) == len(v.alt) {
					t.Errorf("%s: genome %d has %v, which was not planted", name, genome, v)
				}
				called[v] = called[v] || genome == 0
			}
		}
		counts, other := map[string]int{}, naive.ReverseComplement(reference)
		for v := range truth {
			counts[string(reference[v.pos-15:v.pos+16])] = 0
		}
		for _, strand := range [][]byte{reference, other} {
			for i := range len(strand) - 30 {
				if n, ok := counts[string(strand[i:i+31])]; ok {
					counts[string(strand[i:i+31])] = n + 1
				}
			}
		}
		found, all := 0, 0
		for v, at := range truth {
			if i, _ := slices.BinarySearch(cuts, at); cuts[i]-at > 100 && at-cuts[i-1] > 100 && counts[string(reference[v.pos-15:v.pos+16])] == 1 {
				if all++; called[v] {
					found++
				}
			}
		}
		t.Logf("%s: %d of %d outside repeats and 100 bases from the cuts, of %d planted", name, found, all, len(truth))
		if d := distancesOf(t, c); all < 4000 || 100*found < 99*all || d[0][1] != 0 || d[2][3] != 0 {
			t.Errorf("%s: %d of %d were found, and the distances are %v", name, found, all, d)
		}
	}
}

func TestVariantsAreHonest(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 2))
	a, b, c, repeat := dna(rng, 3000), dna(rng, 3000), dna(rng, 3000), dna(rng, 800)
	join, turn, other := slices.Concat[[]byte], naive.ReverseComplement, altered(repeat, 400)
	const inA, inFirst, inSecond, tandem = 1500, 3400, 7200, 10_000
	unit := dna(rng, 40)
	reference := join(a, repeat, b, repeat, c[:tandem-7600], unit, unit, unit, c[tandem-7600:])
	distant := slices.Clone(a[inA-400 : inA+400])
	for at := 50; at < len(distant); at += 10 {
		distant = altered(distant, at)
	}
	alt := func(at int) byte { return altered(reference, at)[at] }
	cases := []struct {
		why    string
		genome draft
		want   map[int]byte // no other base may differ from the reference's
	}{
		{"flanks tell the copies apart", draft{join(a, repeat, b, other, reference[7600:])}, map[int]byte{inFirst: repeat[400], inSecond: alt(inSecond)}},
		{"a collapsed repeat has none", draft{a, other, b, c}, map[int]byte{inFirst: 'N', inSecond: 'N'}},
		{"a lost copy is not taken from the other", draft{a, join(b, other, c)}, map[int]byte{inFirst: 'N', inSecond: alt(inSecond)}},
		{"an inversion between the copies", draft{join(a, repeat, b), join(turn(c[:2000]), turn(other), turn(b[2000:]), dna(rng, 50)), join(dna(rng, 500), repeat, c[:600])}, map[int]byte{inFirst: repeat[400]}},
		{"two copies that disagree", draft{reference, altered(a, inA)}, map[int]byte{inA: 'N', inA + 1: a[inA+1]}},
		{"two that agree", draft{altered(reference, inA), turn(altered(a, inA))}, map[int]byte{inA: alt(inA)}},
		{"a copy with other flanks", draft{reference, join(dna(rng, 300), altered(a, inA)[inA-150:inA+150], dna(rng, 300))}, map[int]byte{inA: a[inA]}},
		{"an N", draft{join(a[:inA], []byte("NRN"), reference[inA+3:])}, map[int]byte{inA - 1: a[inA-1], inA: 'N', inA + 1: 'N'}},
		{"a scaffold's gap", draft{join(a[:inA], bytes.Repeat([]byte("N"), 10), reference[inA+60:])}, map[int]byte{inA + 5: 'N', inA + 55: 'N'}},
		{"a deletion", draft{join(a[:inA-20], reference[inA+20:])}, map[int]byte{inA: '-'}},
		{"a gap just before a contig's end", draft{join(a[:inA], a[inA+1:inA+4]), reference[inA+50:]}, map[int]byte{inA + 1: 'N', inA + 20: 'N'}},
		{"a short inversion", draft{join(a[:inA-40], turn(a[inA-40:inA+40]), reference[inA+40:])}, map[int]byte{inA - 100: a[inA-100]}},
		{"one of 16 bases", draft{join(a[:inA-8], turn(a[inA-8:inA+8]), reference[inA+8:])}, map[int]byte{inA - 30: a[inA-30]}},
		{"a distant relative past a contig's end", draft{a[:inA], join(dna(rng, 200), distant, dna(rng, 200)), reference[inA+600:]}, map[int]byte{inA + 200: 'N'}},
		{"a tandem with a unit more", draft{join(reference[:tandem], altered(unit, 20), reference[tandem:])}, map[int]byte{tandem + 20: unit[20]}},
		{"a contig that ends in it", draft{join(reference[:tandem], altered(unit, 20), unit), reference[tandem+200:]}, map[int]byte{tandem + 20: 'N'}},
		{"a long inversion", draft{join(a[:inA], turn(reference[inA:8000]), reference[8000:])}, map[int]byte{inA + 100: a[inA+100]}},
		{"the reference's first and last bases", draft{join(b[:50], altered(reference, 0, len(reference)-1), b[:50])}, map[int]byte{0: alt(0), len(reference) - 1: alt(len(reference) - 1)}},
		{"another species", draft{join(dna(rng, 5000), altered(a, inA))}, map[int]byte{inA: 'N', 100: 'N'}},
	}
	var genomes []draft
	for _, c := range cases {
		genomes = append(genomes, c.genome)
	}
	eachLayout(t, genomes, func(x *index.Index) {
		all := compareAll(t, x, 2, reference)
		for i, row := range rowsOfAlignment(all) {
			for at, letter := range []byte(row) {
				if want, ok := cases[i].want[at]; ok && letter != want || !ok && letter != reference[at] && letter != 'N' && letter != '-' {
					t.Errorf("%s: %c at %d, where the reference has %c", cases[i].why, letter, at, reference[at])
				}
			}
		}
		last := len(cases) - 1
		must(t, all.Within(t.Context(), 1000, func(_, b, _ int) error {
			if b == last {
				return errors.New("another species is close")
			}
			return nil
		}))
		if !all.Genomes[last].Foreign || distancesOf(t, all)[0][last] != index.NoDistance {
			t.Errorf("got %+v", all.Genomes[last])
		}
		skipped, err := x.Compare(t.Context(), sequences(1, reference), index.VariantOptions{SkipRepeats: true})
		if must(t, err); !strings.Contains(rowsOfAlignment(skipped)[0], string(b[10:2990])) || strings.Count(rowsOfAlignment(skipped)[0], "N") < 2*len(repeat) {
			t.Error("SkipRepeats does not skip just the repeats")
		}
		if _, err := x.Compare(t.Context(), sequences(1, dna(rng, 500)), index.VariantOptions{}); !errors.Is(err, index.ErrUnlike) {
			t.Errorf("a reference that matches nothing: %v", err)
		}
	})
}

// The units of a tandem differ a little, as in the SD repeat of clfA. Aligned out of step, they would look like SNPs.
func TestVariantsInATandemAreNoSNPs(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 3))
	unit, reference := dna(rng, 18), dna(rng, 1000)
	for range 40 {
		reference = append(reference, altered(unit, 3*rng.IntN(6))...)
	}
	reference = append(reference, dna(rng, 1000)...)
	var genomes []draft
	for range 60 {
		at := 1000 + rng.IntN(600)
		genomes = append(genomes, draft{slices.Concat(reference[:at], reference[at+1+rng.IntN(60):])})
	}
	for i, row := range rowsOfAlignment(compareAll(t, openDrafts(t, construct.Options{}, len(genomes), genomes...), 2, reference)) {
		for at, letter := range []byte(row) {
			if letter != reference[at] && (letter != 'N' && letter != '-' || at < 900 || at > 1820) {
				t.Errorf("genome %d has %c at %d, where the reference has %c", i, letter, at, reference[at])
				break
			}
		}
	}
}

func TestVariantsAgreeInAllFormsAndLayouts(t *testing.T) {
	for seed := range map[bool]int{true: 1, false: 5}[testing.Short()] {
		rng := rand.New(rand.NewPCG(23, uint64(10+seed)))
		repeat := dna(rng, 300)
		whole := slices.Concat(dna(rng, 5000), repeat, dna(rng, 3000), bytes.Repeat([]byte("ACA"), 20), dna(rng, 2000), naive.Mutate(rng, repeat, 0.02), dna(rng, 4000))
		reference, lineages := [][]byte{whole[:9000], whole[9000:]}, [][]byte{whole}
		var genomes []draft
		for range 14 {
			next := naive.Mutate(rng, lineages[rng.IntN(len(lineages))], []float64{0, 0.001, 0.02}[rng.IntN(3)])
			contigs, _ := recut(rng, next, rng.IntN(6))
			lineages, genomes = append(lineages, next), append(genomes, contigs)
		}
		c := compareAll(t, openDrafts(t, construct.Options{}, 14, genomes...), 1, reference...)
		rows := rowsOfAlignment(c)
		if !slices.Equal(rows, rowsOfAlignment(compareAll(t, openDrafts(t, construct.Options{Sparse: true, Orient: true}, 4, genomes...), 3, reference...))) ||
			!slices.Equal(rows[9:], rowsOfAlignment(compareAll(t, openDrafts(t, construct.Options{}, 14, genomes[9:]...), 2, reference...))) {
			t.Errorf("seed %d: the calls depend on the layout, or on the other genomes", seed)
		}
		checkSites(t, c, whole, rows)
		core := make([]string, len(rows))
		for at := range whole {
			var column []byte
			for _, row := range rows {
				column = append(column, row[at])
			}
			if bases := strings.NewReplacer("N", "", "-", "").Replace(string(column)); len(bases) >= 13 && strings.Trim(bases, string(whole[at:at+1])) != "" {
				for i := range core {
					core[i] += string(column[i : i+1])
				}
			}
		}
		if !slices.Equal(rowsOfAlignment(c.Core(0.9)), core) {
			t.Errorf("seed %d: the core is not those columns", seed)
		}
		checkDistances(t, c, rows)
		checkDistances(t, c.Core(0.9), core)
	}
}

// checkSites spells the alignment again from the sites.
func checkSites(t *testing.T, c *index.Comparison, reference []byte, rows []string) {
	t.Helper()
	spelled := make([][]byte, len(rows))
	for i := range spelled {
		spelled[i] = slices.Clone(reference)
	}
	last := 0
	for s := range c.Sites() {
		at, ref := s.Pos+s.Record*c.Reference[0].Length, s.Alleles[0]
		if alt := s.Alleles[1]; at < last || !bytes.HasPrefix(reference[at:], []byte(ref)) || ref[len(ref)-1] == alt[len(alt)-1] {
			t.Fatalf("%+v is out of order, not the reference's, or not leftmost", s)
		}
		last = at
		for genome, call := range s.Calls {
			switch {
			case call == index.NoCall:
			case strings.Contains(rows[genome][at:at+len(ref)], "N"):
				t.Fatalf("%+v guesses at genome %d", s, genome)
			case len(ref) == len(s.Alleles[call]) && call > 0:
				spelled[genome][at] = s.Alleles[call][0]
			case call > 0:
				copy(spelled[genome][at+1:], strings.Repeat("-", len(ref)-1))
			}
		}
	}
	for genome, row := range rows {
		for at, letter := range []byte(row) {
			if letter != 'N' && letter != spelled[genome][at] {
				t.Fatalf("genome %d has %c at %d, and by the sites %c", genome, letter, at, spelled[genome][at])
			}
		}
	}
}

func checkDistances(t *testing.T, c *index.Comparison, rows []string) {
	t.Helper()
	var want, got []string
	for a, row := range distancesOf(t, c) {
		for b, distance := range row {
			n := 0
			for at := range rows[a] {
				if x, y := rows[a][at], rows[b][at]; x != y && x != 'N' && x != '-' && y != 'N' && y != '-' {
					n++
				}
			}
			if int(distance) != n {
				t.Fatalf("genomes %d and %d are %d apart, not %d", a, b, n, distance)
			} else if a < b && n <= 200 {
				want = append(want, fmt.Sprint(a, b, n))
			}
		}
	}
	must(t, c.Within(t.Context(), 200, func(a, b, n int) error { got = append(got, fmt.Sprint(a, b, n)); return nil }))
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("close pairs:\n got %v\nwant %v", got, want)
	}
}
