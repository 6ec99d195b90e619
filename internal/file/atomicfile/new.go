package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strconv"
)

// hardLink is os.Link. It is a variable so that a test can simulate a file system without hard links.
var hardLink = os.Link

// WriteNew is [Writer.Write] for the first of stem+extension, stem-2+extension and so on that is free, which it returns.
// It replaces nothing, not even what another process makes at the same moment, and follows no symbolic link of that name.
func (w *Writer) WriteNew(stem, extension string, write func(io.Writer) error) (string, error) {
	file, err := w.create(stem, nil)
	if err != nil {
		return "", err
	}
	err = writeAndClose(file, write)

	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.pending, file)
	defer discard(file)
	if w.abandoned {
		return "", ErrAbandoned
	}
	for n, path := 2, stem+extension; err == nil; n, path = n+1, stem+"-"+strconv.Itoa(n)+extension {
		switch err = renameNoReplace(file.Name(), path); {
		case err == nil:
			return path, nil
		case errors.Is(err, fs.ErrExist):
			err = nil
		}
	}
	return "", err
}

// renameNoReplace gives a finished file the name path, or fails with [fs.ErrExist].
func renameNoReplace(finished, path string) error {
	if err := hardLink(finished, path); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// FAT has no hard links. There, an empty placeholder file reserves the name until the rename.
	placeholder, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_ = placeholder.Close()
	if err = os.Rename(finished, path); err != nil {
		discard(placeholder)
	}
	return err
}
