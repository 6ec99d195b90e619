package pipeline

import (
	"context"
	"image"

	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/file/imagefile"
)

// touchUp comes before flattening, so that the background neither changes nor counts.
func (j *Job) touchUp() (err error) {
	o := &j.options
	config := touchup.Config{Threads: o.Encoding.Threads, IndependentAlpha: o.Resampling.IndependentAlpha}
	apply := func(m image.Image) (image.Image, error) { return config.Apply(context.Background(), m, o.TouchUps) }
	if animation := j.src.Animation; animation != nil {
		touched := *animation
		touched.Frames = func(yield func(imagefile.Frame, error) bool) {
			for frame, err := range animation.Frames {
				if err == nil {
					frame.Image, err = apply(frame.Image)
				}
				if !yield(frame, err) || err != nil {
					return
				}
			}
		}
		j.src.Animation = &touched
	}
	j.src.Image, err = apply(j.src.Image)
	return err
}
