package main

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

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// walk adds the images in a folder and below it. The trail has the resolved path of each folder on the way, this one last.
func (b *batchPlan) walk(folder, relative string, trail []string) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		b.failures = append(b.failures, message.WithName(folder, err))
	}
	for _, entry := range entries {
		path, kind := under(folder, entry.Name()), entry.Type()
		if kind&fs.ModeSymlink != 0 {
			kind = 0 // a broken link counts as a file, which fails if it has an image's name
			if info := identify(path, nil); info != nil {
				kind = info.Mode().Type()
			}
		}
		switch {
		case kind.IsDir():
			b.descend(path, under(relative, entry.Name()), trail)
		case kind.IsRegular() && b.wants(path): // opening a pipe or a device could block for good
			b.add(path, under(relative, entry.Name()))
		}
	}
}

func (b *batchPlan) descend(folder, relative string, trail []string) {
	place, output := atomicfile.Resolve(folder), atomicfile.Resolve(b.folder)
	switch {
	case within(place, output) && !within(trail[0], output):
	case slices.ContainsFunc(trail, func(passed string) bool { return within(passed, place) }):
		b.warnings = append(b.warnings, folder+": the link leads to a folder that it is in, and is not followed")
	default:
		b.walk(folder, relative, append(slices.Clip(trail), place))
	}
}

// within reports whether path is folder, or lies below it.
func within(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && relative != ".." && !strings.HasPrefix(relative, ".."+string(filepath.Separator))
}

type medium int

const (
	mediumOther medium = iota
	mediumImage
	mediumY4M
)

// wants reports whether a file found in a folder belongs to the batch. --format chooses between images and video.
func (b *batchPlan) wants(path string) bool {
	m := mediumByName(path)
	if m == mediumOther {
		m = mediumByContent(path)
	}
	return m != mediumOther && (b.Format == nil || (b.Format == formats.Y4M) == (m == mediumY4M))
}

// mediumByName takes an image that cannot be read for an image too, so that it is reported and not lost in silence.
func mediumByName(path string) medium {
	switch format, err := formats.FormatOfPath(path); {
	case format == formats.Y4M:
		return mediumY4M
	case format != nil || err != nil && !errors.As(err, new(formats.NoImageError)):
		return mediumImage
	}
	return mediumOther
}

func mediumByContent(path string) medium {
	file, err := os.Open(path)
	if err != nil {
		return mediumOther
	}
	defer file.Close()
	head := make([]byte, 4<<10)
	n, _ := io.ReadFull(file, head)
	head = head[:n]
	if bytes.HasPrefix(head, []byte(y4m.Signature)) {
		return mediumY4M
	}
	// Notes may well start with "BM" or "P3", so text is an image only if its whole header is right.
	_, err = formats.NewReader(bytes.NewReader(head))
	if err != nil && (errors.As(err, new(formats.NoImageError)) || isText(head)) {
		return mediumOther
	}
	return mediumImage
}

func isText(data []byte) bool {
	return !bytes.ContainsFunc(data, func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) })
}
