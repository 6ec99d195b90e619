package metadata

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/xmp"
)

// checkProfile drops a profile that cannot be the picture's. Grey and RGB may stand for each other, as in a grey GIF.
func checkProfile(p *picture.Picture, warnf func(format string, args ...any)) {
	_, inks := p.Image.(*image.CMYK)
	switch channels := colorspace.Channels(p.Metadata.ICC); {
	case p.Metadata.ICC == nil, channels == 4 && inks, (channels == 3 || channels == 1) && !inks:
		return
	case channels == 4:
		warnf("its CMYK profile is dropped without being applied, so colours may shift")
	default:
		warnf("its colour profile is dropped, since it is damaged, or not for its channels")
	}
	p.Metadata.ICC = nil
}

// assumeAdobeRGB gives a colour picture that profile, unless it states its space in another way. Few programs read the
// statement in the EXIF, and it would not outlast --strip.
func assumeAdobeRGB(p *picture.Picture) {
	m := &p.Metadata
	if _, inks := p.Image.(*image.CMYK); m.ICC == nil && m.Color.IsEmpty() && p.Layout.Color && !inks {
		m.ICC = colorspace.AdobeRGB().Profile(true)
	}
}

// SetSRGB makes every statement of the colour space true of pixels that have been converted to sRGB.
func SetSRGB(m *picture.Metadata) {
	const perceptual = 0
	m.ICC, m.Color = nil, colorspace.Tags{SRGB: []byte{perceptual}}
	editEXIF(m, (*exif.Directory).SetSRGB)
	editXMP(m, func(p *xmp.Packet) {
		p.Set(nsEXIF, "ColorSpace", "1")
		p.Delete(func(n *xmp.Node) bool {
			return n.Is(nsPhotoshop, "ICCProfile") || n.Is(nsTIFF, "WhitePoint", "PrimaryChromaticities", "TransferFunction")
		})
	})
}
