// Sxquery searches an index that sxbuild made, and gives its sequences back.
// The reference is docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/index"
)

const name = "sxquery"

const about = `Search an index made by sxbuild, or get its sequences back.

Examples:

    sxquery locate  genomes.sx -p AGAGTTTGATCMTGGCTCAG
    sxquery genomes genomes.sx genes.fa --min-share 0.9
    sxquery mems    genomes.sx reads.fq.gz -l 31 > mems.tsv
    sxquery extract genomes.sx chr1:1001-2000
    sxquery info    genomes.sx`

// The help groups the commands by the question that they answer.
const (
	where = "Where is this sequence, and how often?"
	which = "Which genomes have it, and with which differences?"
	typed = "What does each genome have, and how do they differ?"
	parts = "Which stretches of it match?"
	reads = "Which reads match?"
	what  = "What is in the index?"
)

func subcommands() []cli.Subcommand[subcommand] {
	return []cli.Subcommand[subcommand]{
		{Group: where, Name: "find", Grammar: &findCommand{}, Summary: "Give one occurrence of each query."},
		{Group: where, Name: "locate", Grammar: &locateCommand{}, Summary: "Give all of them, also with codes and mismatches."},
		{Group: where, Name: "count", Grammar: &countCommand{}, Summary: "Count them, and their genomes."},
		{Group: where, Name: "pcr", Grammar: &pcrCommand{}, Summary: "Give every product of each pair of primers."},
		{Group: which, Name: "genomes", Grammar: &genomesCommand{}, Summary: "Give how many of each query's k-mers each genome has."},
		{Group: which, Name: "align", Grammar: &alignCommand{}, Summary: "Align each query with every genome, or list its alleles."},
		{Group: typed, Name: "genes", Grammar: &genesCommand{}, Summary: "Give the best allele of a database at each place."},
		{Group: typed, Name: "mlst", Grammar: &mlstCommand{}, Summary: "Give every genome's alleles and sequence type."},
		{Group: typed, Name: "variants", Grammar: &variantsCommand{}, Summary: "Compare all with a reference: VCF, an alignment or SNP distances."},
		{Group: parts, Name: "mems", Grammar: &memsCommand{}, Summary: "Give each query's maximal exact matches."},
		{Group: parts, Name: "ms", Grammar: &msCommand{}, Summary: "Give the longest match's length at each position."},
		{Group: reads, Name: "screen", Grammar: &screenCommand{}, Summary: "Keep or drop the reads that match."},
		{Group: what, Name: "extract", Grammar: &extractCommand{}, Summary: "Print the indexed sequences as they went in."},
		{Group: what, Name: "info", Grammar: &infoCommand{}, Summary: "Describe an index, or list its records."},
		{Group: what, Name: "check", Grammar: &checkCommand{}, Summary: "Verify every checksum and the structure of every section."},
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

func (s streams) warn(message string) { cli.Say(s.err, name, "warning: "+message) }

func main() { cli.Main(name, run) }

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	command, err := cli.Choose(subcommands(), name, about, args, stdout)
	if err != nil {
		return err
	}
	x, err := index.Open(command.indexPath())
	if err != nil {
		return openRemedy(command.indexPath(), args, err)
	}
	defer x.Close() //nolint:errcheck // Nothing was written to it.
	std := streams{stdin, stdout, stderr}
	switch command.(type) {
	case *screenCommand, *checkCommand: // they say nothing of genomes
	default:
		if err := warnOfSharedGenomes(x, std); err != nil {
			return err
		}
	}
	err = command.run(ctx, x, std)
	if errors.Is(err, index.ErrSparse) {
		return fmt.Errorf("%s: %w; for that, make a full one with sxbuild --no-sparse, which takes this index as its input", command.indexPath(), err)
	}
	return err
}
