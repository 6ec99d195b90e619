package pipeline

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// planColor decides whether the source is converted to sRGB. If it is not, and is linear already, it needs no decoding
// to be filtered in linear light.
func (j *Job) planColor(s *picture.Stream) {
	o, m := &j.options, &s.Metadata
	if _, inks := s.Image.(*image.CMYK); inks || !o.SRGB && !o.Resampling.Linear || m.ICC == nil && m.Color.IsEmpty() {
		return
	}
	space, err := colorspace.Of(m.ICC, m.Color)
	if err == nil && o.SRGB {
		if j.isSRGB = true; space.IsSRGB() {
			return
		}
		if j.toSRGB, err = space.ToSRGB(); err == nil {
			j.toSRGB.LinearFloats = o.Resampling.Linear
			if curve := m.Color.HDR(); curve != "" {
				j.warn(fmt.Sprintf("the HDR picture (%s) is tone mapped to sRGB, which compresses its highlights", curve))
			}
			return
		}
	}
	switch j.isSRGB, j.toSRGB = false, nil; {
	case err != nil && o.SRGB:
		j.warn(fmt.Sprintf("the colours are not converted to sRGB, since %v", err))
	case err == nil && space.IsLinear():
		o.Resampling.Linear = false
	}
}

// convertColors is the stage for --srgb. It comes first, since a background, touch-ups and linear light all assume sRGB.
func (j *Job) convertColors(s *picture.Stream) (*picture.Stream, error) {
	if j.toSRGB == nil {
		return s, nil
	}
	return s.Expand().AsRGB(j.options.Encoding.Threads).Map(j.toSRGB.Apply), nil
}

// watchClipping is the stage that warns of floats which the output cannot hold.
func (j *Job) watchClipping(s *picture.Stream) (*picture.Stream, error) {
	output := j.options.Format.Output(s.Layout, j.warn)
	if s.Layout.Depth != picture.DepthFloat || output.Layout.Depth == picture.DepthFloat || j.options.Normalize {
		return s, nil
	}
	return watchUntil(s, output.Clipping), nil
}

// watchColor is the stage that warns of colour which the output cannot hold.
func (j *Job) watchColor(s *picture.Stream) (*picture.Stream, error) {
	if output := j.options.Format.Output(s.Layout, j.warn); s.Layout.Color && !output.Layout.Color {
		return watchUntil(s, output.Color), nil
	}
	return s, nil
}

// watchUntil shows the bands of a stream to found, until it returns true.
func watchUntil(s *picture.Stream, found func(band image.Image) bool) *picture.Stream {
	done := false
	return s.Map(func(band image.Image) error {
		done = done || found(band)
		return nil
	})
}
