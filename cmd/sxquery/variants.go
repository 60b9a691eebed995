package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
)

// tellingShare of the substitutions in repeats is enough to hide close pairs, since those differ mostly there.
const tellingShare = 0.05

type variantsCommand struct {
	indexArgument
	Reference   string   `arg:"" optional:"" help:"A gene, or a genome in any number of contigs. Stdin for -."`
	Genome      string   `group:"Search" placeholder:"NAME" help:"Take this genome of the index as the reference."`
	MinIdentity *float64 `group:"Search" placeholder:"F" help:"A genome with less identity gets no calls (default: 90% for a reference of 100 kbp or more, else 80%)."`
	MinCover    float64  `group:"Search" default:"0.5" placeholder:"F" help:"A genome with less of the reference, its repeats aside, gets no calls (default: 0.5)."`
	SkipRepeats bool     `group:"Search" help:"Make no call in the reference's repeats, where assemblers err most."`

	Format    report.Format `group:"Output" enum:"vcf,fasta,tsv,jsonl," default:"" placeholder:"F" help:"vcf (default), or fasta for an alignment; with --within, tsv or jsonl."`
	Core      *float64      `group:"Output" placeholder:"F" help:"Only substitutions at sites that are called in this share of the genomes."`
	Distances bool          `group:"Output" xor:"rows" help:"Print instead a square table: for each pair, the sites where both have a base and they differ."`
	Within    *int          `group:"Output" xor:"rows" placeholder:"N" help:"Print instead the pairs at most N apart: genome1 genome2 distance."`
	Header    bool          `group:"Output" help:"Name the columns of --within in a line that starts with #."`
	workFlags
}

func (*variantsCommand) Help() string {
	return `Prints VCF with a haploid sample for each genome. A call is . where a genome has no alignment, an N, or copies that disagree.

Examples:

    sxquery variants genomes.sx gyrA.fa > gyrA.vcf
    sxquery variants genomes.sx --genome strainA --within 10
    sxquery variants genomes.sx reference.fa --core 0.95 --format fasta > core.fa`
}

func (c *variantsCommand) Validate() error {
	table := c.Format == "" || c.Format == report.TSV
	switch {
	case (c.Reference == "") == (c.Genome == ""):
		return errors.New("name one reference: a file, or a genome of the index with --genome")
	case c.Core != nil && !(*c.Core >= 0 && *c.Core <= 1):
		return errors.New("--core must be from 0 to 1")
	case c.Within != nil && *c.Within < 0:
		return errors.New("--within must be at least 0")
	case c.Distances && !table:
		return errors.New("--distances prints tsv")
	case c.Within != nil && !table && c.Format != report.JSONL:
		return errors.New("--within prints tsv or jsonl")
	case !c.Distances && c.Within == nil && (c.Format == report.TSV || c.Format == report.JSONL):
		return fmt.Errorf("--format %s is for --within; sites are printed as vcf or fasta", c.Format)
	case c.Header && (!table || !c.Distances && c.Within == nil):
		return errors.New("--header is for the tsv of --within only")
	}
	return cmp.Or(validateShares(c.options().MinIdentity, c.MinCover), c.validate())
}

func (c *variantsCommand) options() index.VariantOptions {
	o := index.VariantOptions{Genome: c.Genome, MinCover: c.MinCover, SkipRepeats: c.SkipRepeats}
	if c.MinIdentity != nil {
		o.MinIdentity = cmp.Or(*c.MinIdentity, 1e-9) // zero would ask for the default
	}
	return o
}

func (c *variantsCommand) run(ctx context.Context, x *index.Index, std streams) (err error) {
	paths := []string{c.Reference}
	if c.printsLast = true; c.Genome != "" {
		paths = nil
		if c.size, err = genomeLength(x, c.Genome); err != nil {
			return err
		}
	}
	return c.withQueries(ctx, x, std, paths, func(q index.Queries) error {
		all, err := x.Compare(ctx, q, c.options())
		if errors.Is(err, index.ErrUnlike) {
			return fmt.Errorf("%s: %w", cmp.Or(c.Genome, c.Reference), err)
		} else if missing(paths, err) != "" && isGenome(x, c.Reference) {
			return fmt.Errorf("%w; for the index's genome of that name, put --genome before it", err)
		} else if err != nil {
			return siteRemedy(c.Index, err)
		}
		c.searched("printing")
		warnOfUnlike(all, q.Warn)
		if c.Within != nil && all.InRepeats >= tellingShare {
			q.Warn(fmt.Sprintf("%.0f%% of the substitutions lie in the reference's repeats, where assemblers err; for an outbreak, add --skip-repeats", 100*all.InRepeats))
		}
		if c.Core != nil {
			all = all.Core(*c.Core)
		}
		out := bufio.NewWriterSize(std.out, outputBuffer)
		return cmp.Or(c.print(ctx, out, all, q.Warn), out.Flush())
	})
}

func (c *variantsCommand) print(ctx context.Context, out *bufio.Writer, all *index.Comparison, warn func(string)) (err error) {
	var names report.Renamer
	switch {
	case c.Distances:
		return report.WriteDistances(ctx, out, all)
	case c.Within != nil:
		if c.Header {
			_, _ = out.WriteString("#" + report.PairColumns + "\n") // the writer keeps its error
		}
		return report.WritePairs(ctx, out, all, *c.Within, cmp.Or(c.Format, report.TSV))
	case c.Format == "fasta":
		err = names.WriteAlignment(ctx, out, all)
	default:
		err = names.WriteVCF(ctx, out, all, name+" "+cli.Version())
	}
	if names.Renamed > 0 {
		warn(fmt.Sprintf("%.100q is written %.100q, as this format needs%s", names.First[0], names.First[1], moreNames(names.Renamed-1)))
	}
	return err
}

func warnOfUnlike(all *index.Comparison, warn func(string)) {
	const mostNamed = 20
	if all.Repeats > 0.5 {
		warn(fmt.Sprintf("%.0f%% of the reference is repeats, where few calls are made; does it hold several alleles or genomes?", 100*all.Repeats))
	}
	var named []string
	n := 0
	for _, g := range all.Genomes {
		if !g.Foreign {
			continue
		} else if n++; n > mostNamed {
			continue
		}
		how := "none of it"
		if g.Cover > 0 {
			how = fmt.Sprintf("%.1f%% of it, at %.1f%% identity", 100*g.Cover, 100*g.Identity)
		}
		named = append(named, fmt.Sprintf("%.100q (%s)", g.Name, how))
	}
	if n > mostNamed {
		named = append(named, fmt.Sprintf("and %d more", n-mostNamed))
	}
	if n > 0 {
		warn("no calls for genomes too unlike the reference, by --min-cover and --min-identity: " + strings.Join(named, ", "))
	}
}

// genomeLength is 0 for a name that is not known.
func genomeLength(x *index.Index, genome string) (length int64, err error) {
	for record := 0; record < x.Info().Records && err == nil; record++ {
		var r index.Record
		if r, err = x.Record(record); r.Genome == genome {
			length += int64(r.Length)
		}
	}
	return length, err
}
