package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"

	"github.com/sxindex/sx/cmd/internal/plot"
	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
)

type genomesCommand struct {
	searchFlags
	K        *int    `group:"Search" short:"k" name:"kmer-length" placeholder:"N" help:"The length of a k-mer: at least 20 bases, 7 residues or 5 bytes (default: 31 for DNA, 7 for protein, 5 for bytes)."`
	MinShare float64 `group:"Search" placeholder:"F" help:"Only genomes that have this share of the k-mers, from 0 to 1."`
	Best     bool    `group:"Search" help:"Only the genomes that tie for the most."`

	Matrix       bool   `group:"Output" xor:"rows" help:"Print instead a table of shares: a row for each genome, a column for each query."`
	Total        bool   `group:"Output" xor:"rows" help:"Take all queries as one: genome shared kmers."`
	Conservation bool   `group:"Output" xor:"rows" help:"Print instead, as bedGraph, how many genomes have the k-mer at each start: query start end genomes."`
	Plot         string `group:"Output" placeholder:"FILE.svg" help:"Also draw the matrix, or the conservation."`
}

func (*genomesCommand) Help() string {
	return `kmers counts a query's windows of length k that have no N, and shared those that the genome has on either strand. Columns:

    query genome shared kmers

Examples:

    sxquery genomes genomes.sx genes.fa --min-share 0.9
    sxquery genomes genomes.sx genes.fa --matrix --plot genes.svg
    sxquery genomes genomes.sx reads.fq.gz --total | head -1`
}

func (c *genomesCommand) Validate() error {
	switch {
	case !(c.MinShare >= 0 && c.MinShare <= 1):
		return errors.New("--min-share must be from 0 to 1")
	case c.Conservation && (c.Best || c.MinShare > 0):
		return errors.New("--conservation counts all genomes, and takes neither --best nor --min-share")
	}
	return cmp.Or(validatePlot(c.Plot), c.validate())
}

func (c *genomesCommand) run(ctx context.Context, x *index.Index, std streams) error {
	if err := checkWindow(x, "-k", c.K); err != nil {
		return err
	}
	names, err := x.Genomes()
	if err != nil {
		return err
	}
	search := c.shares
	if c.Conservation {
		search = c.levels
	}
	return withPlot(ctx, c.Plot, func() (figure, error) { return search(job{&c.searchFlags, ctx, x, std}, names) })
}

func (c *genomesCommand) windows() index.WindowOptions {
	return index.WindowOptions{K: orZero(c.K), Forward: c.Forward}
}

func (c *genomesCommand) levels(j job, names []string) (figure, error) {
	if c.Plot == "" {
		return nil, printRows(j, j.x.StreamConservation, c.windows(), report.LevelColumns, (*report.Printer).Levels)
	}
	profile := &plot.Profile{Genomes: len(names)}
	return profile, watchRows(j, j.x.StreamConservation, c.windows(), report.LevelColumns,
		func(p *report.Printer, dst []byte, a *index.Answer[index.Level]) ([]byte, error) {
			if a.Before == 0 {
				profile.AddQuery(string(a.Name))
			}
			for _, level := range a.Rows {
				profile.Add(level.End-level.Start, level.Genomes)
			}
			return p.Levels(dst, a)
		})
}

func (c *genomesCommand) shares(j job, names []string) (figure, error) {
	o := index.GenomeOptions{WindowOptions: c.windows(), MinShare: c.MinShare, Best: c.Best}
	spelled, matrix := report.NewGenomes(names, c.Format), &plot.Matrix{Genomes: names}
	keep := func(a *index.Answer[index.Share]) error {
		if a.Before == 0 {
			matrix.AddQuery(string(a.Name))
		}
		for _, row := range a.Rows {
			matrix.Set(row.Genome, row.Shared, row.Windows)
		}
		return nil
	}
	spell := func(p *report.Printer, dst []byte, a *index.Answer[index.Share]) ([]byte, error) {
		return p.Shares(dst, a, spelled), nil
	}
	switch {
	case c.Total:
		return matrix, j.run(func(q index.Queries) error {
			rows, err := j.x.TotalGenomes(j.ctx, q, o)
			if err != nil {
				return err
			}
			_, err = j.table(report.TotalColumns).Write(report.NewPrinter(j.names()).Totals(nil, rows, spelled))
			return errors.Join(err, keep(&index.Answer[index.Share]{Name: []byte("all queries"), Rows: rows}))
		})
	case c.Matrix:
		if err := j.run(func(q index.Queries) error { return j.x.StreamGenomes(j.ctx, q, o, index.Each(keep)) }); err != nil {
			return nil, err
		}
		out := bufio.NewWriterSize(j.std.out, outputBuffer)
		if err := spelled.WriteMatrix(out, matrix.Queries, matrix.Share); err != nil {
			return nil, err
		}
		return matrix, out.Flush()
	case c.Plot != "":
		return matrix, watchRows(j, j.x.StreamGenomes, o, report.ShareColumns, func(p *report.Printer, dst []byte, a *index.Answer[index.Share]) ([]byte, error) {
			return p.Shares(dst, a, spelled), keep(a)
		})
	}
	return nil, printRows(j, j.x.StreamGenomes, o, report.ShareColumns, spell)
}
