package batch

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// walk adds the images in a folder and below it. ancestors has the resolved path of each folder on the way, this one last.
func (b *Plan) walk(folder, relative string, ancestors []string) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		b.Failures = append(b.Failures, message.WithName(folder, err))
	}
	for _, entry := range entries {
		path, kind := join(folder, entry.Name()), entry.Type()
		if kind&fs.ModeSymlink != 0 {
			kind = 0 // a broken link counts as a file, which fails if it has an image's name
			if info := convert.Stat(path, nil); info != nil {
				kind = info.Mode().Type()
			}
		}
		switch {
		case kind.IsDir():
			b.descend(path, join(relative, entry.Name()), ancestors)
		case kind.IsRegular() && b.includes(path): // opening a pipe or a device could block forever
			b.add(path, join(relative, entry.Name()))
		}
	}
}

// descend walks a subfolder, unless it is the output folder or a link that makes a loop.
func (b *Plan) descend(folder, relative string, ancestors []string) {
	resolved, output := atomicfile.Resolve(folder), atomicfile.Resolve(b.folder)
	switch {
	case within(resolved, output) && !within(ancestors[0], output):
	case slices.ContainsFunc(ancestors, func(ancestor string) bool { return within(ancestor, resolved) }):
		b.Warnings = append(b.Warnings, folder+": the link leads to a folder that it is in, and is not followed")
	default:
		b.walk(folder, relative, append(slices.Clip(ancestors), resolved))
	}
}

// within reports whether path is folder, or lies below it.
func within(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && relative != ".." && !strings.HasPrefix(relative, ".."+string(filepath.Separator))
}

// A mediaType is the kind of a file's content.
type mediaType int

const (
	mediaOther mediaType = iota
	mediaImage
	mediaY4M
)

// includes reports whether a file found in a folder belongs to the batch. --format chooses between images and video.
// It warns of an image in a format that is skipped.
func (b *Plan) includes(path string) bool {
	m := mediaOther
	// On a foreign disk, macOS keeps the attributes of photo.jpg in ._photo.jpg, so such a name says nothing.
	appleDouble := strings.HasPrefix(filepath.Base(path), "._")
	if !appleDouble {
		m = mediaByName(path)
	}
	if m == mediaOther {
		head := readHead(path)
		if m = mediaByContent(head); m == mediaOther && !appleDouble && b.format != formats.Y4M {
			if name := formats.OtherImage(path, string(head)); name != "" {
				b.Warnings = append(b.Warnings, path+": skipped, since "+name+" cannot be read; convert it to PNG or JPEG")
			}
		}
	}
	return m != mediaOther && (b.format == nil || (b.format == formats.Y4M) == (m == mediaY4M))
}

// mediaByName classifies a file by its extension. An unsupported format counts as an image, so that it is reported.
func mediaByName(path string) mediaType {
	switch format, err := formats.FormatOfPath(path); {
	case format == formats.Y4M:
		return mediaY4M
	case format != nil || err != nil && !errors.As(err, new(formats.NoImageError)):
		return mediaImage
	}
	return mediaOther
}

// readHead returns the start of a file, or nothing if it cannot be read.
func readHead(path string) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head := make([]byte, 4<<10)
	n, _ := io.ReadFull(file, head)
	return head[:n]
}

func mediaByContent(head []byte) mediaType {
	if bytes.HasPrefix(head, []byte(y4m.Signature)) {
		return mediaY4M
	}
	// Notes may well start with "BM" or "P3", so text is an image only if its whole header is right.
	_, err := formats.NewReader(bytes.NewReader(head))
	if err != nil && (errors.As(err, new(formats.NoImageError)) || isText(head)) {
		return mediaOther
	}
	return mediaImage
}

func isText(data []byte) bool {
	return !bytes.ContainsFunc(data, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) })
}
