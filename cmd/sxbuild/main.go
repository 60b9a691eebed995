// Sxbuild makes an index of genomes, for sxquery to search.
// The reference is docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/internal/seq/files"
	"github.com/sxindex/sx/internal/seq/lists"
	"github.com/sxindex/sx/internal/sys/machine"
)

const name = "sxbuild"

func main() { cli.Main(name, run) }

// A command is the flags of a build or of a subcommand.
type command interface {
	run(ctx context.Context, stdin io.Reader, stdout, stderr io.Writer) error
}

func subcommands() []cli.Subcommand[command] {
	return []cli.Subcommand[command]{
		{Name: "route", Grammar: &routeFlags{}, Summary: "Let searches of a folder skip the shards that cannot match."},
		{Name: "chi", Grammar: &chiFlags{}, Summary: "Print χ of any text."},
	}
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	c, err := cli.ChooseOr[command](&flags{}, subcommands(), name, about, args, stdout)
	if err != nil {
		return err
	}
	return c.run(ctx, stdin, stdout, stderr)
}

func (f *flags) run(ctx context.Context, stdin io.Reader, _, stderr io.Writer) error {
	tuneRuntime(f.threads())
	return withRemedy(f.pointToShards(build(ctx, f, stdin, stderr)))
}

func tuneRuntime(threads int) {
	if threads > 0 {
		runtime.GOMAXPROCS(min(threads, runtime.NumCPU()))
	}
	// The heap is a few large arrays without pointers. Collecting it costs next
	// to nothing, and letting it double would count against --memory.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(25)
	}
}

func build(ctx context.Context, f *flags, stdin io.Reader, stderr io.Writer) error {
	start := time.Now()
	inputs, err := f.inputs(stdin, stderr)
	if err != nil {
		return err
	}
	var exclude []string
	if f.Exclude != "" {
		if exclude, err = readList(f.Exclude, stdin, stderr, lists.Genomes); err != nil {
			return err
		}
	}
	var growth *growthFile
	if f.Growth != "" {
		if growth, err = newGrowthFile(ctx, f.Growth); err != nil {
			return err
		}
		defer growth.Discard()
	}
	progress := cli.NewProgress(stderr, name, cli.TotalSize(files.ExpandAll(paths(inputs)), stdin), f.Quiet)
	defer progress.Close()
	summary, err := construct.Build(ctx, f.Output, inputs, construct.Options{
		Alphabet: f.Alphabet, Threads: f.threads(), Memory: int(f.Memory), TempDir: f.Tmp, Growth: growth != nil,
		EachRecord: f.EachRecord, Exclude: exclude, Orient: f.Orient, Warn: progress.Warn,
		Sparse: f.sparse(), NoSparse: f.Sparse != nil && !f.sparse(),
		Progress: thenSorting(progress),
	})
	if err != nil {
		return err
	}
	progress.Close()
	if growth != nil {
		if err := growth.write(summary.Growth); err != nil {
			return fmt.Errorf("%w; %s itself is complete", err, f.Output)
		}
	}
	if !f.Quiet {
		if summary.SparseHelps && f.Sparse == nil && growth == nil {
			cli.Say(stderr, name, sparseHint(summary))
		}
		cli.Say(stderr, name, lastLine(summary, time.Since(start), machine.PeakMemory()))
	}
	return nil
}

// withRemedy adds the flag that helps, which the library does not know.
func withRemedy(err error) error {
	if short, ok := errors.AsType[*construct.MemoryError](err); ok {
		return fmt.Errorf("too little memory: the least that would do is --memory %dM", (short.Least+1<<20-1)>>20)
	}
	if errors.Is(err, construct.ErrSparseGrowth) {
		return fmt.Errorf("%w, and an index among the inputs is sparse: add --no-sparse, or leave out --growth", err)
	}
	if errors.Is(err, construct.ErrDiskFull) {
		return fmt.Errorf("%w; free some, or use another disk (--tmp for scratch files, -o for the index)", err)
	}
	return err
}
