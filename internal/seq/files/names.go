package files

import (
	"bytes"
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sxindex/sx/internal/seq"
)

// stem is a file's name without its folder and extensions. Only known
// extensions go, since dots are common in names: GCF_000005845.2, E.coli.
func stem(file string) string {
	if file == "-" {
		return "stdin"
	}
	name := filepath.Base(file)
	for last := true; ; {
		ext := strings.ToLower(path.Ext(name))
		if len(path.Ext(name)) == len(name) || !isCompression(ext) && !isFormat(ext, last) {
			return name
		}
		name, last = strings.TrimSuffix(name, path.Ext(name)), last && isCompression(ext)
	}
}

func isCompression(ext string) bool {
	return slices.Contains([]string{".gz", ".bgz", ".bgzf", ".gzip", ".zst", ".zstd", ".xz", ".bz2"}, ext)
}

// isFormat knows the extensions of sequence files. One of a format other than FASTA
// and FASTQ counts only if it is the last: x.gbk.fa is not x.
func isFormat(ext string, last bool) bool {
	switch f := formOf(ext); f {
	case formFASTA, formGenes, formFASTQ:
		return true
	case formArchive, formUnknown, formNone:
		return ext == ".seq" || ext == ".txt" || ext == ".sx" || last && (ext == ".csv" || ext == ".tsv")
	}
	return last
}

// GenomeNames names the genome in each file: the file's name without folder and
// extensions. Files that would share a name take in as many folders as it needs
// to tell them apart, and their extensions if no folder does. A path that is
// given twice gets the same name twice.
func GenomeNames(paths []string) []string {
	names := make([]string, len(paths))
	groups := make(map[string][]int, len(paths))
	for i, p := range paths {
		names[i] = genomeOf(p)
		groups[names[i]] = append(groups[names[i]], i)
	}
	for name, group := range groups {
		if len(group) > 1 {
			tellApart(name, group, paths, names)
		}
	}
	return names
}

// genomeOf is a file's stem, unless NCBI has named the genome by the folder alone.
func genomeOf(file string) string {
	name, folder := stem(file), filepath.Base(filepath.Dir(file))
	if (name == "genomic" || name == "protein") && isAccession(folder) {
		return folder
	}
	return name
}

// memberGenomes names those of an archive's members that may be read, by their paths.
func memberGenomes(paths []string, a seq.Alphabet) map[string]string {
	choice := newChooser(paths, a)
	paths = slices.DeleteFunc(paths, func(file string) bool {
		f, wanted := choice.wants(file)
		if wanted {
			choice.take(f)
		}
		return !wanted || f.form == formUnknown
	})
	genomes := make(map[string]string, len(paths))
	for i, name := range GenomeNames(paths) {
		genomes[paths[i]] = name
	}
	return genomes
}

// Genome names the member's genome as that of the same file in a folder would be,
// as far as that can be known, and by a name that is not yet taken. It is given the
// path of the outermost archive.
func (m *File) Genome(archive string, taken func(name string) bool) string {
	name := cmp.Or(m.genome, genomeOf(m.Path))
	if !taken(name) && (m.genome != "" || !isCommonName(name) || !strings.Contains(m.Path, "/")) {
		return name
	}
	base, ext := splitName(filepath.Base(archive))
	if formOf(ext) != formArchive {
		base = filepath.Base(archive)
	}
	folder, name := path.Join(base, path.Dir(m.Path))+"/", stem(m.Path)
	for depth := 1; depth <= strings.Count(folder, "/"); depth++ {
		if longer := lastFolders(folder, depth) + name; !taken(longer) {
			return longer
		}
	}
	return filepath.ToSlash(archive) + "/" + m.Path
}

// isCommonName knows the names that assemblers give to every genome. A tar archive is not listed
// beforehand, so even the first such genome takes its folder into its name: more may follow.
func isCommonName(name string) bool {
	return slices.Contains([]string{"contigs", "scaffolds", "final.contigs", "assembly", "consensus", "genome", "genomic"}, name)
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

func isDigit(c byte) bool { return c-'0' < 10 }

// NamedAsInput reports whether a path ends as a sequence file, an archive or an index does.
func NamedAsInput(file string) bool {
	_, ext := splitName(filepath.Base(file))
	return formOf(ext) <= formArchive || ext == ".sx"
}
