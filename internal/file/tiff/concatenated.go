package tiff

import (
	"bytes"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// countFollowing counts the TIFF files that come after this one, as in the stream of frames that ffmpeg writes. A TIFF has
// no end marker, so it looks for a header a short way past the last strip, where the directory may lie.
func (d *decoder) countFollowing() (c trailer.Contents) {
	const reach, tagsLimit = 64 << 10, 64 << 10
	size, window := d.file.Size(), []byte(nil)
	for start, tags := int64(0), d.tags; len(tags.Subfiles) == 1 && !c.More; c.More = c.Images == trailer.MaxImages {
		end := endOfStrips(&tags.Directory)
		if end == 0 || end >= size-start {
			break
		}
		if start += end; window == nil {
			window = make([]byte, min(reach, size-start))
		}
		n, _ := d.file.ReadAt(window, start)
		at := bytes.Index(window[:n], []byte(d.in.Head[:min(len(d.in.Head), 4)]))
		if at < 0 {
			break
		}
		var err error
		start += int64(at)
		tags, err = exif.Read(io.NewSectionReader(d.file, start, size-start), tagsLimit)
		if err != nil || tags.Get(tagStripOffsets) == nil {
			break
		}
		c.Images++
	}
	return c
}

// endOfStrips returns the offset at which the last strip ends, or 0 if the directory does not say.
func endOfStrips(tags *exif.Directory) int64 {
	last := func(tag exif.Tag) int64 {
		f := tags.Get(tag)
		if f == nil {
			return 0
		}
		tail := exif.Directory{Order: tags.Order}
		tail.Set(tag, f.Type, f.Data[max(len(f.Data)-8, 0):])
		if numbers := tail.Numbers(tag); len(numbers) > 0 {
			return int64(min(numbers[len(numbers)-1], 1<<60))
		}
		return 0
	}
	if offset, count := last(tagStripOffsets), last(tagStripByteCounts); offset > 0 && count > 0 {
		return offset + count
	}
	return 0
}
