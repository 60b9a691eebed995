package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
)

// siteFlags say where a pattern or a primer binds.
type siteFlags struct {
	Mismatches int      `group:"Search" short:"m" placeholder:"N" help:"Allow up to N substitutions (default: 0)."`
	ExactEnd   int      `group:"Search" placeholder:"N" help:"Allow none in the last N bases, as at a primer's 3' end or a guide's PAM."`
	Last       *int     `group:"Search" placeholder:"N" help:"Use only the last N bases, as of a primer behind an adapter."`
	Genomes    []string `group:"Search" name:"genome" sep:"none" placeholder:"NAME" help:"Look in this genome only. May be repeated."`
}

func (f *siteFlags) validate() error {
	switch {
	case f.Mismatches < 0 || f.Mismatches > index.MaxMismatches:
		return fmt.Errorf("--mismatches must be from 0 to %d", index.MaxMismatches)
	case f.ExactEnd < 0:
		return errors.New("--exact-end must be at least 0")
	case f.Last != nil && *f.Last < 1:
		return errors.New("--last must be at least 1")
	}
	return nil
}

// patternFlags are what locate and count share.
type patternFlags struct {
	searchFlags
	siteFlags
	Max *int `group:"Search" placeholder:"N" help:"Stop at N occurrences of a query."`
}

func (f *patternFlags) validate(formats ...report.Format) error {
	f.oneGenome = len(f.Genomes) == 1
	return cmp.Or(f.siteFlags.validate(), validateMax(f.Max), f.searchFlags.validate(formats...))
}

func validateMax(most *int) error {
	if most != nil && *most < 1 {
		return errors.New("--max must be at least 1")
	}
	return nil
}

// orZero is an option's default if its flag was not given.
func orZero(flag *int) int {
	if flag == nil {
		return 0
	}
	return *flag
}

func (f *patternFlags) options() index.LocateOptions {
	return index.LocateOptions{Mismatches: f.Mismatches, ExactEnd: f.ExactEnd, Last: orZero(f.Last), Max: orZero(f.Max), Genomes: f.Genomes, Forward: f.Forward}
}

type locateCommand struct{ patternFlags }

func (*locateCommand) Help() string {
	return `An IUPAC code in a query of DNA, N too, stands for any of its bases. A query's rows go by record and start. Columns, 0-based and half-open:

    query qstart qend strand record tstart tend genome mismatches

Examples:

    sxquery locate genomes.sx -p AGAGTTTGATCMTGGCTCAG
    sxquery locate genomes.sx guides.txt -m 3 --exact-end 3 --format bed > sites.bed`
}

func (c *locateCommand) Validate() error { return c.validate(report.PAF, report.BED, report.SAM) }

func (c *locateCommand) run(ctx context.Context, x *index.Index, std streams) error {
	spell := (*report.Printer).Occurrences
	if c.Format == report.SAM {
		spell = func(p *report.Printer, dst []byte, a *index.Answer[index.Occurrence]) ([]byte, error) {
			return p.OccurrencesSAM(ctx, x, dst, a)
		}
	}
	return siteRemedy(c.Index, printRows(job{&c.searchFlags, ctx, x, std}, x.StreamLocate, c.options(), report.OccurrenceColumns, spell))
}

type countCommand struct{ patternFlags }

func (*countCommand) Help() string {
	return `Counts the rows that locate would print, and their genomes. Columns:

    query occurrences genomes

Examples:

    sxquery count genomes.sx primers.csv
    sxquery count genomes.sx -p GATC --genome strainA`
}

func (c *countCommand) Validate() error { return c.validate() }

func (c *countCommand) run(ctx context.Context, x *index.Index, std streams) error {
	return siteRemedy(c.Index, printRows(job{&c.searchFlags, ctx, x, std}, x.StreamCount, c.options(), report.CountColumns, (*report.Printer).Counts))
}
