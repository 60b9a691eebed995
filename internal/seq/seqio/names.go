package seqio

import (
	"bytes"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// stem is a file's name without its folder and extensions. Only known
// extensions go, since dots are common in names: GCF_000005845.2, E.coli.
func stem(file string) string {
	if file == "-" {
		return "stdin"
	}
	name := filepath.Base(file)
	for {
		ext := path.Ext(name)
		if ext == name || !knownExtension(ext) {
			return name
		}
		name = strings.TrimSuffix(name, ext)
	}
}

func knownExtension(ext string) bool {
	switch strings.ToLower(ext) {
	case ".gz", ".bgz", ".bgzf", ".gzip", ".zst", ".zstd", ".xz", ".bz2",
		".fa", ".fasta", ".fna", ".faa", ".ffn", ".frn", ".fas", ".fsa", ".fst", ".mfa", ".mpfa", ".afa",
		".fq", ".fastq", ".seq", ".pep", ".txt", ".sx":
		return true
	}
	return false
}

// GenomeNames names the genome in each file: the file's name without folder and
// extensions. Files that would share a name take in as many folders as it needs
// to tell them apart, and their extensions if no folder does. A path that is
// given twice gets the same name twice.
func GenomeNames(paths []string) []string {
	names := make([]string, len(paths))
	groups := make(map[string][]int, len(paths))
	for i, p := range paths {
		names[i] = stem(p)
		groups[names[i]] = append(groups[names[i]], i)
	}
	for name, group := range groups {
		if len(group) > 1 {
			tellApart(name, group, paths, names)
		}
	}
	return names
}

// tellApart renames the files of a group, which share the given stem.
func tellApart(stem string, group []int, paths, names []string) {
	folders := make([]string, len(group))
	files := make(map[string][]string) // the distinct file names in each folder
	for k, i := range group {
		folder, file := path.Split(filepath.ToSlash(filepath.Clean(paths[i])))
		folders[k] = folder
		if !slices.Contains(files[folder], file) {
			files[folder] = append(files[folder], file)
		}
	}
	depth := 0
	for ; ; depth++ {
		seen := make(map[string]bool, len(files))
		for folder := range files {
			seen[lastFolders(folder, depth)] = true
		}
		if len(seen) == len(files) {
			break
		}
	}
	for k, i := range group {
		name := stem
		if len(files[folders[k]]) > 1 {
			name = filepath.Base(paths[i])
		}
		names[i] = lastFolders(folders[k], depth) + name
	}
}

// lastFolders returns the last n elements of folder, each with its slash.
func lastFolders(folder string, n int) string {
	from := len(folder)
	for ; n > 0 && from > 0; n-- {
		from = strings.LastIndexByte(folder[:from-1], '/') + 1
	}
	return folder[from:]
}

// PanSN returns the "sample#haplotype" of a record name of the form
// sample#haplotype#contig, in which the haplotype is a number.
func PanSN(name []byte) (genome []byte, ok bool) {
	first := bytes.IndexByte(name, '#')
	if first <= 0 {
		return nil, false
	}
	end := first + 1
	for end < len(name) && isDigit(name[end]) {
		end++
	}
	if end == first+1 || end+1 >= len(name) || name[end] != '#' {
		return nil, false
	}
	return name[:end], true
}
