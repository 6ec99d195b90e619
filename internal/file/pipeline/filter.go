package pipeline

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Filter changes a picture, but not its size, before it is resized.
type Filter interface {
	// Validate reports what is wrong with the filter's own parameters.
	Validate() error
	// Pixels estimates the memory that Apply needs for a picture of this size, in pixels of four bytes.
	Pixels(size image.Point) int64
	// Apply returns the filtered picture with its origin at (0, 0), and leaves m, which may be a sub-image, unchanged.
	Apply(m image.Image) (image.Image, error)
}

// filter applies the Filter, which needs the whole picture. It comes before flattening, so that the background is
// neither filtered nor counted in a histogram. An isolated crop is cut out first, for the same reason.
func (j *Job) filter(s *picture.Stream) (*picture.Stream, error) {
	if j.options.Filter == nil {
		return s, nil
	}
	p, err := j.readAll(s)
	if err != nil {
		return nil, err
	}
	if j.resampling.IsolateCrop {
		window, _ := sizing.Isolate(j.From, j.output.Crop)
		p.Image = picture.SubImage(p.Image, window)
	}
	if p.Image, err = j.options.Filter.Apply(p.Image); err != nil {
		return nil, err
	}
	return picture.StreamOf(p), nil
}
