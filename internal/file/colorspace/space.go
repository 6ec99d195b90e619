package colorspace

import (
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Space says what colours a picture's samples stand for. It is curves and a matrix, or else a lookup table.
type Space struct {
	// name describes a profile that is written for the space.
	name   string
	curves [3]curve
	toXYZ  matrix
	// peak is the greatest light in an HDR picture, with diffuse white at 1. It is 0 for SDR.
	peak float64
	hlg  bool

	// table, unless nil, takes the place of all the above. It is a function because filling a table takes a while.
	table func() (*table, error)
}

// maxMatrixEntry is far above that of any real space. It tells a degenerate set of primaries.
const maxMatrixEntry = 16

// Of returns the space that a file states, which is sRGB if it states none. As in PNG, cICP comes first, then the
// profile, then the sRGB chunk, then gamma and chromaticities.
func Of(profile []byte, t Tags) (*Space, error) {
	if t.hasCICP() {
		if s, err := t.cicpSpace(); err == nil || profile == nil {
			return s, err
		}
	}
	switch {
	case profile != nil:
		return parseProfile(profile)
	case t.SRGB != nil:
		t = Tags{}
	}
	return t.gammaSpace()
}

// AdobeRGB returns the space of Adobe RGB (1998).
func AdobeRGB() *Space {
	c := power(563.0 / 256)
	return &Space{name: "Compatible with Adobe RGB (1998)", curves: [3]curve{c, c, c}, toXYZ: adobeRGB.toXYZ()}
}

// IsSRGB reports whether a viewer that takes the samples for sRGB shows them right.
func (s *Space) IsSRGB() bool { return s.hasCurve(pixel.DecodeSRGB) && s.hasSRGBPrimaries() }

// IsLinear reports whether the samples are proportional to light.
func (s *Space) IsLinear() bool { return s.hasCurve(identity) }

func (s *Space) hasCurve(c curve) bool {
	return s.table == nil && s.peak == 0 && s.curves[0].resembles(c) && s.curves[1].resembles(c) && s.curves[2].resembles(c)
}

// hasSRGBPrimaries allows for the rounding and the different adaptations of the sRGB profiles in use.
func (s *Space) hasSRGBPrimaries() bool { return s.toXYZ.within(0.003, srgbToXYZ) }
