package tiff

import (
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// takeInkProfile makes the decoder apply a CMYK profile itself, for inks that an image.CMYK cannot hold: those with alpha, or
// not of 8 bits. A profile that cannot be applied stays in m, so that the reader warns of it.
func (d *decoder) takeInkProfile(m *picture.Metadata) {
	if d.photometric != separated {
		return
	}
	if transform, err := colorspace.FromCMYK(m.ICC); err == nil {
		d.inks = transform
		metadata.SetSRGB(m)
	}
}
