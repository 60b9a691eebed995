package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
)

type pcrCommand struct {
	indexArgument
	Files []string `arg:"" optional:"" name:"file" help:"A table with a name and two primers in each row, or a table or FASTA of primers named x_F and x_R. Stdin for -, or with no file and no -f."`

	ForwardPrimer []string `group:"Search" short:"f" sep:"none" placeholder:"TEXT" help:"The forward primer of a pair, before any file. May be repeated."`
	ReversePrimer []string `group:"Search" short:"r" sep:"none" placeholder:"TEXT" help:"Its reverse primer, also from 5' to 3'."`
	siteFlags
	MaxLength int `group:"Search" default:"4000" placeholder:"N" help:"The longest product (default: 4,000)."`

	Count  bool          `group:"Output" help:"Print instead each pair's number of products, and of genomes that have one."`
	Format report.Format `group:"Output" enum:"tsv,jsonl,bed,fasta" default:"tsv" placeholder:"F" help:"tsv (default), jsonl, bed, or fasta for the products' sequences."`
	Header bool          `group:"Output" help:"Name the columns of tsv in a line that starts with #."`
	runFlags
}

func (*pcrCommand) Help() string {
	return `A product is a site of one primer, and a site of the other that faces it and lies wholly beyond it. IUPAC codes and mismatches are as in locate. Columns, 0-based and half-open:

    pair strand record tstart tend genome length forward_mismatches reverse_mismatches

Examples:

    sxquery pcr genomes.sx -f AGAGTTTGATCMTGGCTCAG -r TACGGYTACCTTGTTACGACTT
    sxquery pcr genomes.sx assays.csv -m 2 --exact-end 3 --count
    sxquery pcr genomes.sx assays.xlsx --format fasta > products.fa`
}

func (c *pcrCommand) search() *searchFlags {
	return &searchFlags{Files: c.Files, Format: c.Format, Header: c.Header, runFlags: c.runFlags,
		oneGenome: len(c.Genomes) == 1, hasQueries: len(c.ForwardPrimer) > 0, textRemedy: "give a pair of primers with -f and -r"}
}

func (c *pcrCommand) Validate() error {
	switch {
	case len(c.ForwardPrimer) != len(c.ReversePrimer):
		return errors.New("each -f needs one -r")
	case c.MaxLength < 1:
		return errors.New("--max-length must be at least 1")
	case c.Count && c.Format != report.TSV && c.Format != report.JSONL:
		return errors.New("--count prints tsv or jsonl")
	}
	return cmp.Or(c.validate(), c.search().validate(report.BED, "fasta"))
}

func (c *pcrCommand) run(ctx context.Context, x *index.Index, std streams) error {
	o := index.PCROptions{
		Mismatches: c.Mismatches, ExactEnd: c.ExactEnd, Last: orZero(c.Last), MaxLength: c.MaxLength,
		Genomes: c.Genomes, Forward: c.Forward, Sequences: c.Format == "fasta",
	}
	for i, forward := range c.ForwardPrimer {
		o.Pairs = append(o.Pairs, index.Pair{Name: forward + "+" + c.ReversePrimer[i], Forward: forward, Reverse: c.ReversePrimer[i]})
	}
	j, spell := job{c.search(), ctx, x, std}, (*report.Printer).Products
	if c.Count {
		return siteRemedy(c.Index, printRows(j, x.StreamPCRCount, o, report.ProductCountColumns, (*report.Printer).ProductCounts))
	} else if o.Sequences {
		spell = (*report.Printer).ProductSequences
	}
	return siteRemedy(c.Index, printRows(j, x.StreamPCR, o, report.ProductColumns, spell))
}
