// Sxquery searches an index that sxbuild made, and gives its sequences back.
// The reference is docs/commands.md.
package main

import (
	"context"
	"io"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/index"
)

const name = "sxquery"

const about = `Search an index made by sxbuild, or get its sequences back.

Examples:

    sxquery find    genomes.sx -p GATTACAGATTACA
    sxquery mems    genomes.sx reads.fq.gz -l 31 > mems.tsv
    sxquery extract genomes.sx chr1:1001-2000
    sxquery info    genomes.sx`

func subcommands() []cli.Subcommand[subcommand] {
	return []cli.Subcommand[subcommand]{
		{Group: "Search", Name: "find", Grammar: &findCommand{}, Summary: "Give one occurrence of each query."},
		{Group: "Search", Name: "mems", Grammar: &memsCommand{}, Summary: "Give each query's maximal exact matches."},
		{Group: "Search", Name: "ms", Grammar: &msCommand{}, Summary: "Give the longest match's length at each position."},
		{Group: "Which reads match?", Name: "screen", Grammar: &screenCommand{}, Summary: "Keep or drop the reads that match."},
		{Group: "Inspect", Name: "extract", Grammar: &extractCommand{}, Summary: "Print the indexed sequences as they went in."},
		{Group: "Inspect", Name: "info", Grammar: &infoCommand{}, Summary: "Describe an index, or list its records."},
		{Group: "Inspect", Name: "check", Grammar: &checkCommand{}, Summary: "Verify every checksum and the array's order."},
	}
}

// indexArgument is what every subcommand starts with.
type indexArgument struct {
	Index string `arg:"" help:"An index, or a folder of .sx files taken as one."`
}

func (a indexArgument) indexPath() string { return a.Index }

type subcommand interface {
	indexPath() string
	run(ctx context.Context, x *index.Index, std streams) error
}

type streams struct {
	in       io.Reader
	out, err io.Writer
}

func main() { cli.Main(name, run) }

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	command, err := cli.Choose(subcommands(), name, about, args, stdout)
	if err != nil {
		return err
	}
	x, err := index.Open(command.indexPath())
	if err != nil {
		return err
	}
	defer x.Close() //nolint:errcheck // Nothing was written to it.
	return command.run(ctx, x, streams{stdin, stdout, stderr})
}
