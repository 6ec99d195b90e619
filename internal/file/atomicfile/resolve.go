package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
)

// Resolve returns the absolute path, free of symbolic links, of what path names or would name once it is made.
// Writes to two paths land in one place when these are equal.
func Resolve(path string) string {
	if !filepath.IsAbs(path) {
		// filepath.Abs would clean "link/.." away, and is needed only for Windows' drive-relative paths.
		if here, err := os.Getwd(); err == nil && filepath.Separator == '/' {
			path = here + "/" + path
		} else if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
	}
	links := maxLinks
	return resolve(path, &links)
}

func resolve(path string, links *int) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	folder, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
	if folder == "" || name == "" {
		return filepath.Clean(path)
	}
	folder = resolve(folder, links)
	path = filepath.Join(folder, name)
	link, err := os.Readlink(path)
	if err != nil || *links == 0 {
		return path
	}
	*links--
	if !filepath.IsAbs(link) {
		link = folder + string(filepath.Separator) + link
	}
	return resolve(link, links)
}
