package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/sxindex/sx/index"
)

// The library says what is wrong. What to type instead is added here.

// openRemedy is for arguments whose first is no index.
func openRemedy(path string, args []string, err error) error {
	other := slices.IndexFunc(args, func(arg string) bool { return strings.HasSuffix(arg, ".sx") })
	if other >= 0 && !strings.HasSuffix(path, ".sx") && (errors.Is(err, index.ErrNotIndex) || errors.Is(err, index.ErrEmpty)) {
		return fmt.Errorf("%s: %w; name %s first, and then the queries", path, index.ErrNotIndex, args[other])
	}
	return err
}

// siteRemedy is for the searches that take --genome or mismatches.
func siteRemedy(indexPath string, err error) error {
	switch {
	case errors.Is(err, index.ErrNoGenome):
		return fmt.Errorf("%s: %w; sxquery info --records lists them", indexPath, err)
	case errors.Is(err, index.ErrVague):
		return fmt.Errorf("%w; allow fewer mismatches or codes", err)
	}
	return err
}

// missing returns the first of some paths that is not there, if that may be the cause of an error.
func missing(paths []string, err error) (path string) {
	for _, path := range paths {
		if errors.Is(err, fs.ErrNotExist) && path != "-" && !exists(path) {
			return path
		}
	}
	return ""
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// isPattern reports whether an argument is plainly bases, and no file's name.
func isPattern(arg string) bool {
	return len(arg) >= 8 && strings.Trim(strings.ToUpper(arg), "ACGTUNRYKMSWBDHV") == ""
}

func isGenome(x *index.Index, name string) bool {
	names, err := x.Genomes()
	return err == nil && slices.Contains(names, name)
}

// regionRemedy is for a region that names no record.
func regionRemedy(x *index.Index, text string) string {
	switch {
	case isGenome(x, text):
		return "that is a genome, which --genome takes"
	case exists(text):
		return "that is a file: --regions takes one of regions, and sxquery locate and align search for sequences"
	}
	return "sxquery info --records lists them"
}

// warnOfScheme is for a database of genes that is a folder of loci.
func warnOfScheme(paths []string, warn func(string)) {
	for _, path := range paths {
		if s, err := index.OpenScheme(path, nil); err == nil && s.HasProfiles() {
			warn(path + " is a typing scheme; sxquery mlst gives each genome's alleles and sequence type")
		}
	}
}
