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

// filter applies the Filter to the picture and to each frame. It comes before flattening, so that the background is
// neither filtered nor counted in a histogram. An isolated crop is cut out first, for the same reason.
func (j *Job) filter() (err error) {
	filter, resampling := j.options.Filter, &j.options.Resampling
	if filter == nil {
		return nil
	}
	apply := filter.Apply
	if resampling.IsolateCrop {
		var window image.Rectangle
		window, resampling.Crop = sizing.Isolate(j.From, resampling.Crop)
		apply = func(m image.Image) (image.Image, error) { return filter.Apply(picture.SubImage(m, window)) }
	}
	if j.src.Animation != nil {
		j.src.Animation = mapFrames(j.src.Animation, apply)
	}
	j.src.Image, err = apply(j.src.Image)
	return err
}

// mapFrames returns an animation whose frames pass through change, each as it is asked for.
func mapFrames(a *picture.Animation, change func(image.Image) (image.Image, error)) *picture.Animation {
	changed := *a
	changed.Frames = func(yield func(picture.Frame, error) bool) {
		for frame, err := range a.Frames {
			if err == nil {
				frame.Image, err = change(frame.Image)
			}
			if !yield(frame, err) || err != nil {
				return
			}
		}
	}
	return &changed
}
