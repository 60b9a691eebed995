package main

import (
	"context"
	"errors"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/internal/store"
)

// searchFlags are what find, mems and ms share.
type searchFlags struct {
	indexArgument
	Files    []string `arg:"" optional:"" name:"file" help:"Queries: FASTA, FASTQ or one a line, compressed or not. Stdin for -, or with no file and no -p."`
	Patterns []string `group:"Search" short:"p" name:"pattern" sep:"none" placeholder:"TEXT" help:"Search for TEXT, before any file. May be repeated."`
	Forward  bool     `group:"Search" help:"Search DNA on the forward strand only."`
	Threads  *int     `group:"Search" short:"t" placeholder:"N" help:"Use N threads (default: the cores available)."`

	Format report.Format `group:"Output" enum:"tsv,paf,jsonl" default:"tsv" placeholder:"F" help:"tsv (default), jsonl, or paf for rows that are matches."`
	Header bool          `group:"Output" help:"Name the columns of tsv in a line that starts with #."`
	Quiet  bool          `group:"Output" short:"q" help:"Show no progress on a terminal."`
}

func (f *searchFlags) validate(kind report.Kind) error {
	switch {
	case f.Threads != nil && *f.Threads < 1:
		return errors.New("--threads must be at least 1")
	case f.Header && f.Format != report.TSV:
		return errors.New("--header is for --format tsv only")
	case f.Format == report.PAF && kind != report.Found && kind != report.Matches:
		return errors.New("--format paf holds matches only: use tsv or jsonl here")
	}
	return nil
}

type findCommand struct {
	searchFlags
	Prefix bool `group:"Search" help:"Give the longest prefix that occurs, not just a whole query."`
}

func (*findCommand) Help() string {
	return `Columns, 0-based and half-open, with * for a query that is absent:

    query qstart qend strand record tstart tend genome

Examples:

    sxquery find genomes.sx -p GATTACAGATTACA -p CCGGTTAA
    sxquery find genomes.sx primers.txt --prefix --header`
}

func (c *findCommand) Validate() error { return c.validate(report.Found) }

func (c *findCommand) run(ctx context.Context, index *store.Store, std streams) error {
	return c.search(ctx, index, std, report.Options{Kind: report.Found, Format: c.Format}, find(c.Prefix))
}

type memsCommand struct {
	searchFlags
	MinLength int  `group:"Search" short:"l" default:"19" placeholder:"N" help:"Leave out matches shorter than N (default: 19)."`
	Gap       *int `group:"Output" xor:"rows" placeholder:"N" help:"Print instead, as BED, the stretches of at least N symbols that no match covers: query start end length."`
	Cov       bool `group:"Output" xor:"rows" help:"Print instead how much of each query the matches cover: query length covered."`
}

func (*memsCommand) Help() string {
	return `A maximal exact match is a stretch of the query that occurs in the index and is not inside a longer one that does. Each comes with one occurrence. Columns, 0-based and half-open:

    query qstart qend strand record tstart tend genome

Examples:

    sxquery mems genomes.sx reads.fq.gz -l 31 > mems.tsv
    sxquery mems genomes.sx assembly.fa -l 31 --gap 1000 > new.bed
    sxquery mems genomes.sx assembly.fa -l 100 --format paf > dots.paf`
}

func (c *memsCommand) rows() report.Options {
	switch {
	case c.Gap != nil:
		return report.Options{Kind: report.Gaps, Format: c.Format, MinGap: *c.Gap}
	case c.Cov:
		return report.Options{Kind: report.Coverage, Format: c.Format}
	}
	return report.Options{Kind: report.Matches, Format: c.Format}
}

func (c *memsCommand) Validate() error {
	switch {
	case c.MinLength < 1:
		return errors.New("--min-length must be at least 1")
	case c.Gap != nil && *c.Gap < 1:
		return errors.New("--gap must be at least 1")
	}
	return c.validate(c.rows().Kind)
}

func (c *memsCommand) run(ctx context.Context, index *store.Store, std streams) error {
	return c.search(ctx, index, std, c.rows(), mems(c.MinLength))
}

type msCommand struct{ searchFlags }

func (*msCommand) Help() string {
	return `Prints matching statistics: the query's name, a tab, and for each position the length of the longest match that starts there, comma-separated.

Examples:

    sxquery ms genomes.sx -p GATTACAGATTACA
    sxquery ms genomes.sx reads.fq.gz --format jsonl | jq '.ms | max'`
}

func (c *msCommand) Validate() error { return c.validate(report.Statistics) }

func (c *msCommand) run(ctx context.Context, index *store.Store, std streams) error {
	return c.search(ctx, index, std, report.Options{Kind: report.Statistics, Format: c.Format}, mems(1))
}
