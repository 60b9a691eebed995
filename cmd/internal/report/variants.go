package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sxindex/sx/index"
)

// PairColumns names the columns of [WritePairs].
const PairColumns = "genome1\tgenome2\tdistance"

// A Renamer makes names fit a format, and keeps them apart.
type Renamer struct {
	First   [2]string // the first that was changed, before and after
	Renamed int
}

// fit replaces the forbidden letters, blanks and control characters with underscores, and
// numbers the names that would then be alike. A name that is fit already is kept if it can be.
func (r *Renamer) fit(names []string, forbidden, notFirst string) []string {
	fitted, taken := make([]string, len(names)), map[string]bool{}
	for i, name := range names {
		fitted[i] = strings.Map(func(c rune) rune {
			if c == ' ' || isControl(c) || c == '\ufffd' || strings.ContainsRune(forbidden, c) {
				return '_'
			}
			return c
		}, name)
		if name == "" || strings.ContainsAny(fitted[i][:1], notFirst) {
			fitted[i] = "_" + fitted[i]
		}
	}
	var changed []int
	for i, name := range names {
		if fitted[i] == name && !taken[name] {
			taken[name] = true
		} else {
			changed = append(changed, i)
		}
	}
	next := map[string]int{}
	for _, i := range changed {
		for base := fitted[i]; taken[fitted[i]]; fitted[i] = fmt.Sprint(base, "_", next[base]+1) {
			next[base]++
		}
		if taken[fitted[i]] = true; r.Renamed == 0 {
			r.First = [2]string{names[i], fitted[i]}
		}
		r.Renamed++
	}
	return fitted
}

// WriteVCF writes version 4.2, with a haploid sample for each genome.
func (r *Renamer) WriteVCF(ctx context.Context, w *bufio.Writer, c *index.Comparison, source string) error {
	var contigs []string
	for _, record := range c.Reference {
		contigs = append(contigs, record.Name)
	}
	contigs = r.fit(contigs, `,<>"\`, "#*=")
	text := fmt.Appendf(nil, "##fileformat=VCFv4.2\n##source=%s\n", source)
	for i, record := range c.Reference {
		text = fmt.Appendf(text, "##contig=<ID=%s,length=%d>\n", contigs[i], record.Length)
	}
	text = append(text, `##INFO=<ID=AC,Number=A,Type=Integer,Description="Genomes with each alternative allele">
##INFO=<ID=AN,Number=1,Type=Integer,Description="Genomes with a call">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM	POS	ID	REF	ALT	QUAL	FILTER	INFO	FORMAT`...)
	for _, g := range c.Genomes {
		text = AppendField(append(text, '\t'), []byte(g.Name))
	}
	_, err := w.Write(append(text, '\n'))
	calls := slices.Repeat([]byte("\t."), len(c.Genomes))
	for s := range c.Sites() {
		if err != nil || ctx.Err() != nil {
			break
		}
		// Four tables, since neighbours mostly have the same call and would wait for each other.
		var counts [4][8]int
		for genome, call := range s.Calls {
			calls[2*genome+1] = "0123456."[call&7]
			counts[genome&3][call&7]++
		}
		count := func(call int) int {
			return counts[0][call&7] + counts[1][call&7] + counts[2][call&7] + counts[3][call&7]
		}
		text = append(column(append(text[:0], contigs[s.Record]...), s.Pos+1), "\t.\t"...)
		text = append(append(append(text, s.Alleles[0]...), '\t'), strings.Join(s.Alleles[1:], ",")...)
		text = member(text, "\t.\tPASS\tAC=", count(1))
		for call := 2; call < len(s.Alleles); call++ {
			text = member(text, ",", count(call))
		}
		text = append(member(text, ";AN=", len(s.Calls)-count(index.NoCall)), "\tGT"...)
		text = append(append(text, calls...), '\n')
		_, err = w.Write(text)
	}
	if err != nil {
		return err
	}
	return ctx.Err()
}

// WriteAlignment writes FASTA with names that a tree in Newick's format can have.
func (r *Renamer) WriteAlignment(ctx context.Context, w *bufio.Writer, c *index.Comparison) error {
	names := r.fit(genomeNames(c), `(),:;[]'"`, "")
	out := NewFASTA(w, 0)
	for genome, letters := range c.Sequences() {
		out.Begin([]byte(names[genome]))
		_, _ = out.Write(letters)
		if err := out.End(); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func genomeNames(c *index.Comparison) (names []string) {
	for _, g := range c.Genomes {
		names = append(names, g.Name)
	}
	return names
}

// WriteDistances writes a square table with a header, and NA where a genome has no calls.
func WriteDistances(ctx context.Context, w io.Writer, c *index.Comparison) error {
	names, text := NewGenomes(genomeNames(c), TSV).names, []byte("#genome")
	for _, name := range names {
		text = append(append(text, '\t'), name...)
	}
	text = append(text, '\n')
	return c.Distances(ctx, func(genome int, row []int32) error {
		text = append(text, names[genome]...)
		for _, distance := range row {
			if distance == index.NoDistance {
				text = append(text, "\tNA"...)
			} else {
				text = column(text, int(distance))
			}
		}
		text = append(text, '\n')
		_, err := w.Write(text)
		text = text[:0]
		return err
	})
}

// WritePairs writes a row for each pair that is at most so far apart.
func WritePairs(ctx context.Context, w *bufio.Writer, c *index.Comparison, most int, f Format) error {
	names, p := NewGenomes(genomeNames(c), f).names, Printer{Names: &Names{format: f}}
	return c.Within(ctx, most, func(a, b, distance int) error {
		row := append(append(w.AvailableBuffer(), p.either("", `{"genome1":`)...), names[a]...)
		row = append(append(row, p.either("\t", `,"genome2":`)...), names[b]...)
		_, err := w.Write(p.finish(p.number(row, `,"distance":`, distance)))
		return err
	})
}
