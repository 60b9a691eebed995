package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/sxindex/sx/cmd/internal/cli"
	"github.com/sxindex/sx/construct"
	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/lists"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// inputs returns the files on the command line, then those in the list.
func (f *flags) inputs(stdin io.Reader, stderr io.Writer) ([]construct.Input, error) {
	var inputs []construct.Input
	for _, path := range f.Files {
		inputs = append(inputs, construct.Input{Path: path})
	}
	if f.List != "" {
		entries, err := readList(f.List, stdin, stderr, lists.Files)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			inputs = append(inputs, construct.Input{Path: entry.Path, Genome: entry.Genome})
		}
	} else if len(inputs) == 0 {
		if cli.IsTerminal(stdin) {
			return nil, cli.Usagef("no input: name a file, or pipe one in")
		}
		inputs = []construct.Input{{Path: "-"}}
	}
	stdinTaken := f.List == "-" || f.Exclude == "-"
	for i := range inputs {
		if inputs[i].Path != "-" {
			continue
		}
		if stdinTaken {
			return nil, cli.Usagef("stdin can be read only once")
		}
		inputs[i].Reader, stdinTaken = stdin, true
	}
	// Build guards the inputs from the index; it knows nothing of these two.
	if err := spare(f.Output, f.List, f.Exclude); err != nil {
		return nil, err
	}
	return inputs, spare(f.Growth, append(paths(inputs), f.List, f.Exclude)...)
}

// readList reads the file that an option names.
func readList[T lists.Entry | string](path string, in io.Reader, stderr io.Writer, read func(io.Reader, func(string)) ([]T, error)) ([]T, error) {
	if path == "-" {
		path = "stdin"
	} else {
		file, err := os.Open(path)
		if err != nil {
			return nil, unwrap.InFile(path, err)
		}
		defer func() { _ = file.Close() }() // it was only read
		in = file
	}
	list, err := read(in, func(message string) { cli.Say(stderr, name, "warning: "+path+": "+message) })
	if err != nil {
		return nil, unwrap.InFile(path, err)
	}
	return list, nil
}

// spare fails if writing output would destroy one of the inputs.
func spare(output string, inputs ...string) error {
	if old, err := os.Stat(output); err == nil {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(old, info) {
				return fmt.Errorf("cannot write %s: it is one of the inputs", output)
			}
		}
	}
	return nil
}

func paths(inputs []construct.Input) []string {
	list := make([]string, len(inputs))
	for i, input := range inputs {
		list[i] = input.Path
	}
	return list
}

// pointToShards adds to the refusal of a folder that holds only indexes.
func (f *flags) pointToShards(err error) error {
	for i := 0; i < len(f.Files) && errors.Is(err, convert.ErrNoSequence); i++ {
		if shards, _ := fs.Glob(os.DirFS(f.Files[i]), "[^.]*.sx"); len(shards) > 0 { // the pattern is sound
			return fmt.Errorf("%w; sxquery searches a folder of indexes as it is, and to merge them, name them: %s", err, filepath.Join(f.Files[i], "*.sx"))
		}
	}
	return err
}
