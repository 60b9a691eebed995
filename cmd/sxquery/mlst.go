package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"regexp"

	"github.com/sxindex/sx/cmd/internal/report"
	"github.com/sxindex/sx/index"
	"github.com/sxindex/sx/internal/sys/scratch"
)

type mlstCommand struct {
	indexArgument
	Scheme      string  `arg:"" help:"A folder with a FASTA file of alleles for each locus, and a table of profiles if there is one."`
	MinIdentity float64 `group:"Search" default:"0.95" placeholder:"F" help:"The least share of equal columns in a new or partial allele (default: 0.95)."`
	MinCover    float64 `group:"Search" default:"0.5" placeholder:"F" help:"The least share of an allele that counts as part of it (default: 0.5)."`

	Format report.Format `group:"Output" enum:"tsv,jsonl,mlst" default:"tsv" placeholder:"F" help:"tsv (default), jsonl, or mlst for that program's rows."`
	Header bool          `group:"Output" hidden:""` // the table always has one
	Novel  string        `group:"Output" placeholder:"FILE" help:"Also write the new alleles as FASTA, each once."`
	workFlags
}

func (*mlstCommand) Help() string {
	return `Prints a header and a row for every genome: its sequence type, and a cell for each locus.

    4      exactly allele 4
    4,17   both, at different places
    ~4     a new allele of full length, nearest to 4
    4?     part of one
    -      none; as ST, no profile fits

Examples:

    sxquery mlst genomes.sx pubmlst/saureus
    sxquery mlst genomes.sx cgmlst/ --novel new.fa > alleles.tsv`
}

func (c *mlstCommand) Validate() error {
	return cmp.Or(validateShares(c.MinIdentity, c.MinCover), c.validate())
}

func (c *mlstCommand) run(ctx context.Context, x *index.Index, std streams) error {
	warn := std.warn
	scheme, err := index.OpenScheme(c.Scheme, func(message string) { warn(message) })
	if err != nil {
		return err
	}
	var novel *scratch.Draft
	if c.Novel != "" {
		if novel, err = newNovelDraft(ctx, c.Novel); err != nil {
			return err
		}
		defer novel.Discard()
	}
	var rows []index.SequenceType
	c.printsLast = true
	err = c.withQueries(ctx, x, std, scheme.Files(), func(q index.Queries) (err error) {
		warn = q.Warn
		rows, err = x.MLST(ctx, scheme, index.MLSTOptions{MinIdentity: c.MinIdentity, MinCover: c.MinCover, LastOfTies: c.Format == report.MLST, Threads: q.Threads, Progress: q.Progress})
		return err
	})
	if err != nil {
		return err
	}
	if novel != nil {
		out := bufio.NewWriter(novel)
		report.WriteNovel(out, scheme.Loci(), rows)
		if err := out.Flush(); err != nil {
			return err
		}
		if err := novel.Commit(); err != nil {
			return err
		}
	}
	out := bufio.NewWriterSize(std.out, outputBuffer)
	report.WriteTypes(out, c.Format, scheme.Name(), scheme.Loci(), rows)
	return out.Flush()
}

// newNovelDraft replaces no other FASTA than its own kind, so that a slip costs no genome or locus.
func newNovelDraft(ctx context.Context, path string) (*scratch.Draft, error) {
	kind := scratch.Kind{Name: "a file of new alleles"}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		file, err := os.Open(path)
		if err != nil {
			return nil, fmt.Errorf("--novel: %w", err)
		}
		start, _ := io.ReadAll(io.LimitReader(file, 1024)) // the draft reads it again, and says what is wrong
		_ = file.Close()
		kind.Starts = []string{cmp.Or(string(regexp.MustCompile(`^>\S+_[0-9a-f]{32} nearest=`).Find(start)), "\x00")}
	}
	return kind.NewDraft(ctx, path)
}
