// Sxquery searches an index that sxbuild made, and gives its sequences back.
// The reference is docs/commands.md.
package main

import (
	"context"
	"io"

	"github.com/sxindex/sx/internal/cli"
	"github.com/sxindex/sx/internal/mem"
	"github.com/sxindex/sx/internal/store"
)

const name = "sxquery"

const about = `Search an index made by sxbuild, or get its sequences back.

Examples:

    sxquery find    genomes.sx -p GATTACAGATTACA
    sxquery mems    genomes.sx reads.fq.gz -l 31 > mems.tsv
    sxquery extract genomes.sx chr1:1001-2000
    sxquery info    genomes.sx`

type grammar struct {
	Find    findCommand    `cmd:"" group:"Search" help:"Give one occurrence of each query."`
	Mems    memsCommand    `cmd:"" group:"Search" help:"Give each query's maximal exact matches."`
	Ms      msCommand      `cmd:"" group:"Search" help:"Give the longest match's length at each position."`
	Extract extractCommand `cmd:"" group:"Inspect" help:"Print the indexed sequences as they went in."`
	Info    infoCommand    `cmd:"" group:"Inspect" help:"Describe an index, or list its records."`
	Check   checkCommand   `cmd:"" group:"Inspect" help:"Verify every checksum and the array's order."`
}

// indexArgument is what every subcommand starts with.
type indexArgument struct {
	Index string `arg:"" help:"An index, or a folder of .sx files taken as one."`
}

func (a indexArgument) indexPath() string { return a.Index }

type subcommand interface {
	indexPath() string
	run(ctx context.Context, index *store.Store, std streams) error
}

type streams struct {
	in       io.Reader
	out, err io.Writer
}

func main() { cli.Main(name, run) }

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	var g grammar
	chosen, err := cli.Parse(&g, name, about, args, stdout)
	if err != nil {
		return err
	}
	command := map[string]subcommand{
		"find": &g.Find, "mems": &g.Mems, "ms": &g.Ms, "extract": &g.Extract, "info": &g.Info, "check": &g.Check,
	}[chosen]

	index, err := store.Open(command.indexPath())
	if err != nil {
		return err
	}
	defer index.Close() //nolint:errcheck // Nothing was written to it.
	return index.Diagnose(mem.Guard(func() error {
		return command.run(ctx, index, streams{stdin, stdout, stderr})
	}))
}
