package pipeline

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Filter changes a picture, but not its size, before it is resized.
type Filter interface {
	// Validate reports what is wrong with the filter's own parameters.
	Validate() error
	// Pixels estimates the memory that Apply needs for a picture of this size, in pixels of four bytes.
	Pixels(size image.Point) int64
	// Apply returns the filtered picture, and leaves m unchanged.
	Apply(m image.Image) (image.Image, error)
}

// filter applies the Filter to the picture and to each frame. It comes before flattening, so that the background is
// neither filtered nor counted in a histogram.
func (j *Job) filter() (err error) {
	if j.options.Filter == nil {
		return nil
	}
	apply := j.options.Filter.Apply
	if animation := j.src.Animation; animation != nil {
		filtered := *animation
		filtered.Frames = func(yield func(picture.Frame, error) bool) {
			for frame, err := range animation.Frames {
				if err == nil {
					frame.Image, err = apply(frame.Image)
				}
				if !yield(frame, err) || err != nil {
					return
				}
			}
		}
		j.src.Animation = &filtered
	}
	j.src.Image, err = apply(j.src.Image)
	return err
}
