package pipeline

import (
	"cmp"
	"image"
	"image/color"

	"golang.org/x/image/colornames"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A stage is one step for a still or a frame. One that has nothing to do returns the stream that it was given.
type stage func(s *picture.Stream) (*picture.Stream, error)

func chain(s *picture.Stream, stages ...stage) (_ *picture.Stream, err error) {
	for _, next := range stages {
		if s, err = next(s); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// beforeResize has the stages between the decoder and the resize.
func (j *Job) beforeResize(s *picture.Stream) (*picture.Stream, error) {
	return chain(s, j.convertColors, j.exposeSamples, j.watchClipping, j.turnSource, j.filter, j.flatten, j.watchColor)
}

// resizeAndFinish has the stages from the resize up to the encoder.
func (j *Job) resizeAndFinish(r gpuresize.Resizer, s *picture.Stream) (*picture.Stream, error) {
	resize := func(s *picture.Stream) (*picture.Stream, error) { return j.resizeExactly(r, s) }
	return chain(s, resize, j.avoidNoData, j.turn, j.pad, j.describe)
}

// turnSource turns the picture upright, unless that is left until after the resize.
func (j *Job) turnSource(s *picture.Stream) (*picture.Stream, error) {
	if j.turnsOutput() {
		return s, nil
	}
	return j.turn(s)
}

// turn applies the orientation, if it has not been applied yet. That needs the whole picture.
func (j *Job) turn(s *picture.Stream) (*picture.Stream, error) {
	if s.Metadata.Transform() == (picture.Transform{}) {
		return s, nil
	}
	p, err := j.readAll(s)
	if err != nil {
		return nil, err
	}
	return p.Upright(), nil
}

// flatten removes transparency that the output's format cannot hold. It comes before the resize, so that the output is
// a resize of what a viewer shows, in linear light too.
func (j *Job) flatten(s *picture.Stream) (*picture.Stream, error) {
	format := j.options.Format
	switch {
	case format.Fit(s.Layout).Alpha || s.Opaque():
		return s, nil
	case j.options.Resampling.IndependentAlpha:
		format.Output(s.Layout, j.warn).FourthChannel()
		return s.DropAlpha(), nil
	case j.options.Background == color.RGBA{}:
		s = watchUntil(s, format.Output(s.Layout, j.warn).Transparency)
	}
	if s.Layout.Depth == picture.DepthFloat {
		return j.flattenFloats(s)
	}
	return s.Flatten(cmp.Or(j.options.Background, colornames.White)), nil
}

// describe gives the upright, finished picture the metadata that is to be written.
func (j *Job) describe(s *picture.Stream) (*picture.Stream, error) {
	if j.described == nil { // All frames have the same.
		j.describeSamples(s)
		m := s.Metadata
		if m.Orientation = 0; j.options.Strip {
			m.Strip()
		}
		if j.isSRGB {
			metadata.SetSRGB(&m)
		}
		metadata.Reframe(&m, metadata.Geometry{
			Source: j.From, Crop: j.output.Crop, Picture: j.output.Picture, Size: j.To,
			Corners: j.options.Resampling.Grid == gpuresize.GridCorners,
		})
		j.described = &m
	}
	s.Metadata = *j.described
	return s, nil
}

// warnOfLosses names what the source has, and the output's format cannot hold.
func (j *Job) warnOfLosses() {
	source, format := j.stream.Layout, j.options.Format
	format.Output(source, j.warn).Pixels(source, j.file.Frames)
	if j.options.Encoding.Lossless && format.String() == "JPEG" {
		j.warn("JPEG is never lossless; use PNG or WebP")
	}
}

// mapFrames returns the animation with each frame passed through a stage, as it is asked for. The frames have the layout
// and the metadata that j.stream has now.
func (j *Job) mapFrames(change stage) *picture.Animation {
	changed, frames, like := *j.animation, j.animation.Frames, j.stream.Picture
	apply := func(m image.Image) (image.Image, error) {
		p := like
		p.Image = m
		s, err := change(picture.StreamOf(&p))
		if err != nil {
			return nil, err
		}
		result, err := j.readAll(s)
		if err != nil {
			return nil, err
		}
		return result.Image, nil
	}
	changed.Frames = func(yield func(picture.Frame, error) bool) {
		for frame, err := range frames {
			if err == nil {
				frame.Image, err = apply(frame.Image)
			}
			if !yield(frame, err) || err != nil {
				return
			}
		}
	}
	return &changed
}
