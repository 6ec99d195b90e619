package pipeline

import (
	"context"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// blank returns the layout, the metadata and the type of image that a picture like s is resized into.
func (j *Job) blank(s *picture.Stream) *picture.Picture {
	src, o := s.Picture, &j.options
	if bars := o.Background; j.output.HasBars() && (bars.R != bars.G || bars.G != bars.B) {
		src.Layout.Color = true
	}
	// Bars may end partway through a chroma sample, so they are added in RGB.
	blank := o.Format.Blank(&src, image.Point{}, !o.Resampling.Linear && !o.Normalize && !j.output.HasBars())
	if factor := picture.ChromaFactor(blank.Image); j.lateTransform.Size(factor) != factor ||
		!j.lateTransform.KeepsChroma(blank.Image, j.resized) {
		return o.Format.Blank(&src, image.Point{}, false)
	}
	return blank
}

// resize is the stage that changes the size.
func (j *Job) resize(r gpuresize.Resizer, s *picture.Stream) (*picture.Stream, error) {
	dst := j.blank(s)
	src, err := j.readAll(s)
	if err != nil {
		return nil, err
	}
	dst.Image = picture.NewLike(dst.Image, image.Rectangle{Max: j.resized})
	return picture.StreamOf(dst), r.Resize(dst.Image, src.Image, &j.resampling)
}

func (j *Job) windowMemory(s *picture.Stream) int64 { return max(bytesOf(s), usualPixel*area(s.Size)) }

// A timedResizer adds its time to the job's, and stops when the job is cancelled.
type timedResizer struct {
	resizer gpuresize.Resizer
	job     *Job
}

func (r timedResizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	defer r.job.resizing.start()()
	if cancelable, ok := r.resizer.(interface {
		ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error
	}); ok {
		return cancelable.ResizeContext(r.job.ctx, dst, src, opts)
	}
	if err := r.job.ctx.Err(); err != nil {
		return err
	}
	return r.resizer.Resize(dst, src, opts)
}
