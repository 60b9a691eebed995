package scratch

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// A Draft is a file that takes the place of another, whole or not at all.
//
// Where the system allows, it has no name while it is written. Elsewhere it
// has a hidden one, and the next draft for the same path removes what a killed
// process left. If the path names a [Descriptor], Commit copies the draft to the descriptor.
type Draft struct {
	ctx     context.Context
	file    *os.File
	path    string   // as the caller spelled it
	target  string   // with links followed
	through *os.File // the descriptor, if the path names one
	written int64
	unwatch func() bool

	mu   sync.Mutex
	name string // the hidden name, while there is one
}

// NewDraft starts a file of this kind that will be at path. It has the mode of
// the file that it replaces, and its owner and group where that is allowed; a new
// one has mode 0666 less the umask. It fails now if path cannot be written later.
// When ctx ends the draft is removed at once, even if its owner is stuck in a
// system call.
func (k Kind) NewDraft(ctx context.Context, path string) (*Draft, error) {
	return k.newDraft(ctx, path, openUnnamed)
}

func (k Kind) newDraft(ctx context.Context, path string, unnamed func(string, fs.FileMode) (*os.File, error)) (*Draft, error) {
	d := &Draft{ctx: ctx, path: path, target: Target(path)}
	if descriptor, ok := DescriptorOf(path); ok {
		return d.forDescriptor(descriptor)
	}
	old, err := k.replaced(path, d.target)
	if err != nil {
		return nil, d.fail(err)
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600 // until it has the right group
	}
	d.sweep()
	if d.file, err = unnamed(filepath.Dir(d.target), mode); err != nil {
		d.name = d.hiddenName()
		if d.file, err = os.OpenFile(d.name, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode); err != nil {
			return nil, d.fail(err)
		}
	}
	if old != nil {
		inherit(d.file, old)
	}
	claim(d.file)
	d.unwatch = context.AfterFunc(ctx, d.unlink)
	return d, nil
}

func (d *Draft) forDescriptor(descriptor Descriptor) (_ *Draft, err error) {
	if d.through, err = descriptor.Open(d.path); err != nil {
		return nil, d.fail(err)
	}
	if d.file, err = New(Folder(d.path)); err != nil {
		d.file, err = New(os.TempDir()) // an open file may lie in a folder that cannot be written
	}
	if err != nil {
		_ = d.through.Close() // nothing was written
		return nil, d.fail(err)
	}
	d.unwatch = func() bool { return true }
	return d, nil
}

// Target returns where a draft for path will be: path with its links followed,
// also one that leads to no file yet.
func Target(path string) string { return follow(path, func(string) bool { return false }) }

// follow is Target, and stops early at a step that passes a test.
func follow(path string, stop func(step string) bool) string {
	for range 255 { // a loop is left for Stat to report
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil || name == "" {
			break
		}
		next, err := os.Readlink(filepath.Join(dir, name))
		if stop(filepath.Join(dir, name)) || err != nil {
			return filepath.Join(dir, name)
		}
		if path = next; !filepath.IsAbs(next) {
			path = dir + string(filepath.Separator) + next // Join would take ".." for a step back in the text
		}
	}
	return path
}

// replaced returns the file that is at path, if any, or why it must stay.
func (k Kind) replaced(path, target string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && path != "":
		return nil, nil
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	case info.Mode().Perm()&0o222 == 0 || !mayReplace(target, info):
		return nil, fs.ErrPermission // a rename would get past the owner's wish, or fail when all is done
	case info.Size() == 0:
		return info, nil
	}
	return info, k.admit(target)
}

// prefix starts the hidden names of the target's drafts. It holds a hash, since
// the target's name may be as long as a name can be.
func (d *Draft) prefix() string {
	return fmt.Sprintf(".sx-draft-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(d.target))))
}

func (d *Draft) hiddenName() string {
	return filepath.Join(filepath.Dir(d.target), d.prefix()+rand.Text())
}

// sweep removes the target's drafts whose writers are dead.
func (d *Draft) sweep() {
	dir, prefix := filepath.Dir(d.target), d.prefix()
	entries, _ := os.ReadDir(dir) // what cannot be listed cannot be tidied
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) && entry.Type().IsRegular() {
			removeUnclaimed(filepath.Join(dir, entry.Name()))
		}
	}
}

// A WriteError is any failure of a [Draft].
type WriteError struct {
	Path string
	Err  error
}

func (e *WriteError) Error() string { return "cannot write " + e.Path + ": " + e.Err.Error() }

func (e *WriteError) Unwrap() error { return e.Err }

func (d *Draft) fail(err error) error {
	if err == nil {
		return nil
	}
	return &WriteError{d.path, Cause(err)}
}

// Write appends p.
func (d *Draft) Write(p []byte) (int, error) {
	if err := d.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := d.file.Write(p)
	startWriteback(d.file, d.written, int64(n))
	d.written += int64(n)
	return n, d.fail(err)
}

// WriteAt overwrites bytes written before.
func (d *Draft) WriteAt(p []byte, offset int64) (int, error) {
	n, err := d.file.WriteAt(p, offset)
	return n, d.fail(err)
}

// Commit puts the file in its place, so that it outlasts a loss of power.
func (d *Draft) Commit() error {
	if d.through != nil {
		err := d.ctx.Err()
		if err == nil {
			_, err = io.Copy(d.through, io.NewSectionReader(d.file, 0, d.written))
		}
		return d.fail(cmp.Or(err, d.through.Close(), d.file.Close()))
	}
	if err := d.file.Sync(); err != nil {
		return d.fail(err)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.ctx.Err(); err != nil {
		return err
	}
	if d.name == "" { // a link cannot replace a file; a rename can
		name := d.hiddenName()
		if err := link(d.file, name); err != nil {
			return d.fail(err)
		}
		d.name = name
	}
	if err := renameAndClose(d.file, d.name, d.target); err != nil {
		return d.fail(err)
	}
	d.name = ""
	return d.fail(syncFolder(filepath.Dir(d.target)))
}

// Discard removes the draft. After Commit it does nothing.
func (d *Draft) Discard() {
	d.unwatch()
	_ = d.file.Close() // nobody will read it
	if d.through != nil {
		_ = d.through.Close() // nothing was written, or Commit has closed it
	}
	d.unlink()
}

func (d *Draft) unlink() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.name != "" && os.Remove(d.name) == nil {
		d.name = ""
	}
}
