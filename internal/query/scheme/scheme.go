// Package scheme reads a typing scheme from a folder, as PubMLST, mlst and chewBBACA
// keep one: a FASTA file of alleles for each locus, and perhaps a table of profiles.
// Files are recognized by their contents, since the folder may hold other files too.
package scheme

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/seq/unwrap"
)

// A Scheme knows its files, and holds no alleles.
type Scheme struct {
	Name     string
	Loci     []Locus // in the order of the profiles' columns, or else of their names
	profiles *profiles
}

// HasProfiles reports whether the folder has a table of them.
func (s *Scheme) HasProfiles() bool { return s.profiles != nil }

func refuse(format string, args ...any) error {
	return unwrap.Refuse(unwrap.ErrMalformed, fmt.Sprintf(format, args...))
}

// Open looks at the start of each file in a folder.
func Open(folder string, warn func(string)) (*Scheme, error) {
	paths, sizes, inner, err := list(folder)
	if err != nil {
		return nil, err
	}
	var found []Locus
	var others []string
	for i, path := range paths {
		l, ok, err := peek(path)
		if l.Size = sizes[i]; err != nil {
			return nil, err
		} else if ok {
			found = append(found, l)
		} else {
			others = append(others, path)
		}
	}
	s := &Scheme{Name: filepath.Base(folder)}
	if whole, err := filepath.Abs(folder); err == nil {
		s.Name = filepath.Base(whole)
	}
	if s.profiles, err = findProfiles(s.Name, others, found); err != nil {
		return nil, err
	}
	strays := s.take(found)
	switch {
	case len(s.Loci) > 0:
	case len(strays) > 0:
		return nil, refuse("%s is no scheme: no file has alleles named after it, as adk_4 or 4 in adk.tfa; %s starts with %.60q, of %d bases",
			folder, filepath.Base(strays[0].Path), strays[0].first, strays[0].length)
	case inner != "":
		return nil, refuse("%s is no scheme: it has no FASTA files; if a folder within it is one, such as %s, name that", folder, filepath.Join(folder, inner))
	default:
		return nil, refuse("%s is no scheme: it has no FASTA files", folder)
	}
	if s.profiles != nil {
		if err := s.profiles.arrange(s.Loci); err != nil {
			return nil, err
		}
	}
	if len(strays) > 0 {
		warn(fmt.Sprintf("%s: passed over %s%s, with no alleles of a locus of its own", folder, filepath.Base(strays[0].Path), andMore(len(strays)-1)))
	}
	return s, nil
}

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}

// list returns a folder's files and its first subfolder, leaving out hidden ones.
func list(folder string) (paths []string, sizes []int64, inner string, err error) {
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return nil, nil, "", refuse("%s is a file, and a scheme is a folder with a FASTA file for each locus; genes searches for the alleles in one file", folder)
	}
	entries, err := os.ReadDir(folder)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, nil, "", fmt.Errorf("%s: cannot read the scheme: %w", folder, cause.Err)
	}
	for _, e := range entries {
		path := filepath.Join(folder, e.Name())
		switch info, err := os.Stat(path); {
		case strings.HasPrefix(e.Name(), ".") || e.Name() == "__MACOSX":
		case err != nil && named(path) == asFASTA:
			return nil, nil, "", unwrap.InFile(path, err)
		case err != nil:
		case info.Mode().IsRegular():
			paths, sizes = append(paths, path), append(sizes, info.Size())
		case info.IsDir() && inner == "":
			inner = e.Name()
		}
	}
	return paths, sizes, inner, err
}

// take keeps the files that are loci, and returns the others. Of two files for one locus,
// the one whose stem is exactly the locus's name wins, and else the first.
func (s *Scheme) take(found []Locus) (strays []Locus) {
	taken := map[string]int{}
	for _, l := range found {
		i, twice := taken[key(l.Name)]
		switch {
		case l.length > longestAllele || !l.fits && !s.profiles.has(l.Name):
			strays = append(strays, l)
		case !twice:
			taken[key(l.Name)], s.Loci = len(s.Loci), append(s.Loci, l)
		case stem(l.Path) == l.Name && stem(s.Loci[i].Path) != l.Name:
			strays, s.Loci[i] = append(strays, s.Loci[i]), l
		default:
			strays = append(strays, l)
		}
	}
	slices.SortFunc(s.Loci, func(a, b Locus) int { return strings.Compare(a.Name, b.Name) })
	return strays
}
