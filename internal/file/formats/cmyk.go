package formats

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// takeCMYKProfile returns the transform from the picture's inks to sRGB, and changes the metadata to match its result.
// It returns nil unless there is a CMYK profile. No format is written in CMYK, so that one is applied as the file is read.
func (r *Reader) takeCMYKProfile(m *picture.Metadata) *colorspace.Transform {
	if colorspace.Channels(m.ICC) != 4 {
		return nil
	}
	transform, err := colorspace.FromCMYK(m.ICC)
	if metadata.SetSRGB(m); err != nil {
		r.source.Warnf("its CMYK profile is damaged, so the inks are converted to RGB without it, and colours may shift")
		return nil
	}
	return transform
}

// convertInks returns a stream of CMYK as one of RGBA. With a nil transform it returns s.
func convertInks(s *picture.Stream, transform *colorspace.Transform) *picture.Stream {
	if transform == nil {
		return s
	}
	rgb := s.WithRead(func(band image.Image) error {
		inks := picture.View(band, s.Image, band.Bounds().Min)
		if err := s.Read(inks); err != nil {
			return err
		}
		return transform.Apply(inks)
	})
	rgb.Image = new(image.RGBA)
	return rgb
}
