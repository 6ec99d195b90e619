// Package atomicfile writes a file through a temporary file and a rename, so that it is either complete or unchanged, and
// no temporary file is left behind.
//
// Start with [Writer.Write] in atomicfile.go. new.go writes under an unused name, and resolve.go finds where a path leads.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// ErrAbandoned is the result of a write that [Writer.Abandon] interrupted.
var ErrAbandoned = errors.New("interrupted")

// ErrNoFolder is part of the error for a path whose folder is missing.
var ErrNoFolder = errors.New("does not exist")

// maxLinks is the longest chain of symbolic links that is followed.
const maxLinks = 255

// A Writer keeps track of its unfinished files, so that a signal handler can remove them. The zero Writer is ready for
// use, from any number of goroutines.
type Writer struct {
	mu        sync.Mutex
	pending   map[*os.File]bool
	abandoned bool
}

// Write replaces the file at path with what write writes, or leaves it alone when anything fails. An existing file's
// permissions stay. A symbolic link stays too, and its target is replaced. A device, a pipe or an open
// descriptor such as /dev/stdout is simply written to.
func (w *Writer) Write(path string, write func(io.Writer) error) (err error) {
	target, old, err := locate(path)
	if err != nil {
		return err
	}
	if !replaces(target, old) {
		file, err := os.OpenFile(target, os.O_WRONLY|os.O_TRUNC, 0)
		if err != nil {
			return err
		}
		return writeAndClose(file, write)
	}
	file, err := w.create(target, old)
	if err != nil {
		return err
	}
	err = ErrAbandoned // stays if write panics, so that the file is removed then too
	defer func() { err = w.finish(file, target, err) }()
	return writeAndClose(file, write)
}

// Check returns an error if a write to path is certain to fail, so that a caller can find out before it does the work.
func Check(path string) error {
	_, _, err := locate(path)
	return err
}

// Replaces reports whether a failed write leaves path as it was. It does not for a device, a pipe or an open descriptor.
func Replaces(path string) bool {
	target, old, err := locate(path)
	return err != nil || replaces(target, old)
}

func replaces(target string, old fs.FileInfo) bool {
	return old == nil || old.Mode().IsRegular() && !isDescriptor(target)
}

// Abandon removes the unfinished files, and makes their writes and all later ones fail.
func (w *Writer) Abandon() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.abandoned = true
	for file := range w.pending {
		discard(file)
	}
}

// locate returns the path to write, and what is there now, or nil.
func locate(path string) (string, fs.FileInfo, error) {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		old = nil
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a folder; name a file")
	case !old.Mode().IsRegular():
		return path, old, nil
	}
	// Unlike filepath.EvalSymlinks, this follows a link whose target is yet to be made. Stat has ruled out a loop, so
	// the bound matters only when the links change meanwhile.
	for range maxLinks {
		link, err := os.Readlink(path)
		if err != nil || isDescriptor(path) {
			break
		}
		if !filepath.IsAbs(link) {
			link = folderOf(path) + link
		}
		path = link
	}
	if _, err := os.Stat(folderOf(path) + "."); errors.Is(err, fs.ErrNotExist) {
		return "", nil, fmt.Errorf("the folder %s %w", folderOf(path), ErrNoFolder)
	}
	return path, old, nil
}

// isDescriptor reports whether path stands for an open file. A process that has it open would never see a replacement.
func isDescriptor(path string) bool {
	folder, _ := filepath.EvalSymlinks(folderOf(path))
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && strings.HasSuffix(folder, "/fd")
}

// folderOf returns a prefix for file names. It is not cleaned, since "link/.." is not "." when link is a symbolic link.
func folderOf(path string) string {
	folder, _ := filepath.Split(path)
	return folder
}

// create makes the temporary file beside the target, since a rename is atomic only within a file system.
func (w *Writer) create(target string, old fs.FileInfo) (*os.File, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.abandoned {
		return nil, ErrAbandoned
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	// The name is not made from the target's, which may already be as long as a name can be.
	file, err := os.OpenFile(folderOf(target)+".gpuresize-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	if old != nil {
		// This restores the bits that the umask cleared. It fails on file systems without permissions, where it does not matter.
		_ = file.Chmod(mode)
	}
	if w.pending == nil {
		w.pending = map[*os.File]bool{}
	}
	w.pending[file] = true
	return file, nil
}

// finish puts the file in place, unless writing it ended in err.
func (w *Writer) finish(file *os.File, target string, err error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.pending, file)
	if w.abandoned {
		return ErrAbandoned
	}
	if err == nil {
		err = os.Rename(file.Name(), target)
	}
	if err != nil {
		discard(file)
	}
	return err
}

func writeAndClose(file *os.File, write func(io.Writer) error) (err error) {
	defer func() { err = cmp.Or(err, file.Close()) }()
	return write(file)
}

// discard closes and removes a file. It closes first, since Windows does not remove an open file.
func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}
