package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"

	"github.com/sxindex/sx/cmd/internal/plot"
	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
	"github.com/sxindex/sx/internal/seq/files"
)

const abricateFormat report.Format = "abricate"

type genesCommand struct {
	indexArgument
	Databases   []string `arg:"" name:"database" help:"Alleles of genes as FASTA of DNA, compressed or not, or a folder of such files. Stdin for -."`
	MinIdentity float64  `group:"Search" default:"0.8" placeholder:"F" help:"The least share of equal columns (default: 0.8)."`
	MinCover    float64  `group:"Search" default:"0.8" placeholder:"F" help:"The least share of the gene that its pieces have together (default: 0.8)."`

	Format report.Format `group:"Output" enum:"tsv,jsonl,paf,abricate" default:"tsv" placeholder:"F" help:"tsv (default), jsonl, paf, or abricate for that program's table."`
	Header bool          `group:"Output" help:"Name the columns of tsv in a line that starts with #."`
	Matrix bool          `group:"Output" help:"Print instead a table of covers: a row for each genome, a column for each gene found."`
	Plot   string        `group:"Output" placeholder:"FILE.svg" help:"Also draw the matrix."`
	workFlags
}

func (*genesCommand) Help() string {
	return `Gives only the best allele for each place. A gene that a draft has in pieces passes by their sum, and each has a row. Columns, 0-based and half-open:

    query qstart qend strand record tstart tend genome identity cover

Examples:

    sxquery genes genomes.sx resfinder.fa
    sxquery genes genomes.sx resfinder.fa --matrix --plot genes.svg
    sxquery genes genomes.sx abricate/db/card --format abricate > card.tab`
}

func (c *genesCommand) search() *searchFlags {
	f := &searchFlags{Files: c.Databases, Format: c.Format, Header: c.Header, runFlags: runFlags{workFlags: c.workFlags},
		textRemedy: "sxquery align -p searches for this text"}
	if f.printsLast = c.Matrix; c.Format == abricateFormat {
		f.Format, f.Header = report.TSV, true
	}
	return f
}

func (c *genesCommand) Validate() error {
	if c.Matrix && c.Format != report.TSV && c.Format != report.JSONL {
		return errors.New("--matrix prints tsv or jsonl")
	}
	return cmp.Or(validateShares(c.MinIdentity, c.MinCover), validatePlot(c.Plot), c.search().validate(report.PAF))
}

func (c *genesCommand) run(ctx context.Context, x *index.Index, std streams) error {
	j, o := job{c.search(), ctx, x, std}, index.GeneOptions{MinIdentity: c.MinIdentity, MinCover: c.MinCover}
	warnOfScheme(c.Databases, std.warn)
	columns, spell := report.GeneColumns, (*report.Printer).Genes
	if c.Format == abricateFormat {
		database := c.databaseName()
		columns, spell = report.AbricateColumns, func(p *report.Printer, dst []byte, a *index.Answer[index.GeneHit]) ([]byte, error) {
			return p.Abricate(dst, a, database)
		}
	}
	if !c.Matrix && c.Plot == "" {
		return printRows(j, x.StreamGenes, o, columns, spell)
	}
	names, err := x.Genomes()
	if err != nil {
		return err
	}
	return withPlot(ctx, c.Plot, func() (figure, error) {
		found := geneColumns{}
		if !c.Matrix {
			err := watchRows(j, x.StreamGenes, o, columns, func(p *report.Printer, dst []byte, a *index.Answer[index.GeneHit]) ([]byte, error) {
				_ = found.add(a)
				return spell(p, dst, a)
			})
			return found.matrix(names), err
		}
		if err := j.run(func(q index.Queries) error { return x.StreamGenes(ctx, q, o, index.Each(found.add)) }); err != nil {
			return nil, err
		}
		matrix, out := found.matrix(names), bufio.NewWriterSize(std.out, outputBuffer)
		return matrix, cmp.Or(report.NewGenomes(names, c.Format).WriteMatrix(out, matrix.Queries, matrix.Share), out.Flush())
	})
}

// databaseName is that of the first file, or of its folder where abricate keeps it.
func (c *genesCommand) databaseName() string {
	path, err := filepath.Abs(c.Databases[0])
	if err == nil && filepath.Base(path) == "sequences" {
		return filepath.Base(filepath.Dir(path))
	}
	return files.GenomeNames(c.Databases[:1])[0]
}

// geneColumns are the genes found, by name.
type geneColumns map[string]*geneColumn

type geneColumn struct {
	first  int            // of its alleles that were found
	covers map[int][2]int // by genome: the bases of the most whole copy, and of its allele
}

func (g geneColumns) add(a *index.Answer[index.GeneHit]) error {
	for _, h := range a.Rows {
		name := report.GeneName(h.Gene)
		if g[name] == nil {
			g[name] = &geneColumn{h.Gene.Number, map[int][2]int{}}
		}
		column := g[name]
		column.first = min(column.first, h.Gene.Number)
		if old := column.covers[a.Query]; h.Covered*old[1] >= old[0]*h.Gene.Length {
			column.covers[a.Query] = [2]int{h.Covered, h.Gene.Length}
		}
	}
	return nil
}

// matrix has the genes in the order of the database.
func (g geneColumns) matrix(genomes []string) *plot.Matrix {
	m := &plot.Matrix{Genomes: genomes, OfGenes: true}
	for _, name := range slices.SortedFunc(maps.Keys(g), func(a, b string) int { return g[a].first - g[b].first }) {
		m.AddQuery(name)
		for genome, cover := range g[name].covers {
			m.Set(genome, cover[0], cover[1])
		}
	}
	return m
}
