package files

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/sxindex/sx/internal/seq/convert"
	"github.com/sxindex/sx/internal/seq/seqio"
	"github.com/sxindex/sx/internal/seq/unwrap"
)

// Expand returns the sequence files beneath a folder, in the order of their
// names, and each genome once. It tells o.Warn in one line what it passed over.
// Any other path, even of a file that is missing, it returns as it is.
func Expand(folder string, o seqio.Options) ([]string, error) {
	top, err := os.Stat(folder)
	if folder == "-" || err != nil || !top.IsDir() {
		return []string{folder}, nil
	}
	all, err := filesBeneath(folder, "", []fs.FileInfo{top})
	if err != nil {
		return nil, err
	}
	// The folder's own name may be an accession.
	prefix := ""
	if name := filepath.Base(folder); isAccession(name) {
		prefix = name + "/"
	}
	listed := make([]string, len(all))
	for i, file := range all {
		listed[i] = prefix + file
	}
	choice := newChooser(listed, o.Alphabet)
	var files []string
	for i, file := range listed {
		f, wanted := choice.wants(file)
		if !wanted {
			continue
		}
		full := filepath.Join(folder, filepath.FromSlash(all[i]))
		if f.form.doubtful() && !holdsSequence(full, f.form, o) || isSpecial(full) {
			choice.pass(file)
			continue
		}
		choice.take(f)
		files = append(files, full)
	}
	o.Name = folder
	if err := choice.finish("folder", o.Warning); err != nil {
		return nil, unwrap.InFile(folder, err)
	}
	return files, nil
}

// filesBeneath lists the files in top's subfolder, by their paths from top. It
// follows links, but not into the folders above, which it is given. A hidden
// folder is listed as if it were a file.
func filesBeneath(top, subfolder string, above []fs.FileInfo) (files []string, err error) {
	folder := filepath.Join(top, filepath.FromSlash(subfolder))
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, unwrap.InFile(folder, err)
	}
	for _, entry := range entries {
		file := path.Join(subfolder, entry.Name())
		var info fs.FileInfo
		if !entry.Type().IsRegular() && !isHidden(entry.Name()) {
			info, _ = os.Stat(filepath.Join(folder, entry.Name())) // a broken link is reported if it is wanted
		}
		if info == nil || !info.IsDir() {
			files = append(files, file)
		} else if !slices.ContainsFunc(above, func(a fs.FileInfo) bool { return os.SameFile(a, info) }) {
			more, err := filesBeneath(top, file, append(above, info))
			if err != nil {
				return nil, err
			}
			files = append(files, more...)
		}
	}
	return files, nil
}

// isSpecial knows pipes and devices, whose reading may never end.
func isSpecial(file string) bool {
	info, err := os.Stat(file)
	return err == nil && !info.Mode().IsRegular()
}

// holdsSequence looks into a file whose name leaves it in doubt. A file that cannot be read
// here is taken to hold sequence, so that its fault is reported in its turn.
func holdsSequence(name string, f form, o seqio.Options) bool {
	if isSpecial(name) {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return !errors.Is(err, fs.ErrNotExist) || f != formUnknown
	}
	defer func() { _ = file.Close() }() // it was only read
	files := NewStream(file)
	defer files.Close()
	files.form = f
	reader, err := files.Next(seqio.Options{Alphabet: o.Alphabet, TempDir: o.TempDir, Reserve: refuseLargeWindows()})
	if err == nil {
		reader.Close()
	}
	return !errors.Is(err, convert.ErrNoSequence)
}

// refuseLargeWindows keeps a mere look from taking much memory.
func refuseLargeWindows() func(bytes int) error {
	reserved := 0
	return func(bytes int) error {
		if reserved += bytes; reserved > unwrap.UsualReserve {
			return unwrap.ErrLimit
		}
		return nil
	}
}

// ExpandAll is for a progress bar: it expands each path as if for DNA, and
// keeps one with a fault as it is.
func ExpandAll(paths []string) (all []string) {
	for _, given := range paths {
		files, err := Expand(given, seqio.Options{})
		if err != nil {
			files = []string{given}
		}
		all = append(all, files...)
	}
	return all
}
