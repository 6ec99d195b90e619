// Package colorspace interprets what a file says of its colours, and converts them to sRGB.
//
// Start with tags.go, the statements other than an ICC profile, and space.go, which reduces either kind to curves and a
// matrix or to a lookup table. icc.go reads profiles, through a library, and profile.go writes them. curves.go and
// primaries.go have the mathematics, and transform.go converts pixels, through table.go
// where there is no matrix.
package colorspace

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// Tags state a colour space without a profile. Each is the content of a PNG chunk, or nil.
type Tags struct {
	// Gamma is gAMA, Chromaticities cHRM, and SRGB the sRGB chunk.
	Gamma, Chromaticities, SRGB []byte
	// CICP has the code points of ITU-T H.273: primaries, transfer curve, matrix, and 1 for full range.
	CICP []byte
	// MasteringDisplay is mDCV and LightLevel is cLLI, which describe an HDR picture.
	MasteringDisplay, LightLevel []byte
}

// Code points of ITU-T H.273.
const (
	unspecified = 2
	transferPQ  = 16
	transferHLG = 18
)

// IsEmpty reports whether the tags state no colour space.
func (t Tags) IsEmpty() bool {
	return !t.hasCICP() && t.Gamma == nil && t.Chromaticities == nil && t.SRGB == nil
}

// hasCICP reports whether CICP says anything.
func (t Tags) hasCICP() bool {
	return len(t.CICP) == 4 && (t.CICP[0] != unspecified || t.CICP[1] != unspecified)
}

// HDR returns "PQ" or "HLG" if the tags state that curve, and otherwise "".
func (t Tags) HDR() string {
	if !t.hasCICP() {
		return ""
	}
	return map[byte]string{transferPQ: "PQ", transferHLG: "HLG"}[t.CICP[1]]
}

// Name says, for a message, which of the tags decide the colours.
func (t Tags) Name() string {
	switch {
	case t.HDR() != "":
		return "HDR curve (" + t.HDR() + ")"
	case t.hasCICP():
		return "colour space (cICP)"
	case t.Gamma == nil:
		return "set of primaries (cHRM)"
	}
	return "gamma"
}

// cicpSpace returns the space that CICP states.
func (t Tags) cicpSpace() (*Space, error) {
	primaries, known := codedPrimaries[t.CICP[0]]
	if !known {
		return nil, fmt.Errorf("cICP has the unknown primaries %d", t.CICP[0])
	}
	s := &Space{name: fmt.Sprintf("CICP %d/%d", t.CICP[0], t.CICP[1]), toXYZ: primaries.toXYZ()}
	var c curve
	switch t.CICP[1] {
	// The curves of SDR video are a camera's, and say nothing of the display. A still that has one is taken for sRGB.
	case 1, unspecified, 6, 7, 11, 12, 13, 14, 15:
		c = pixel.DecodeSRGB
	case 4:
		c = power(2.2)
	case 5:
		c = power(2.8)
	case 8:
		c = identity
	case 17:
		c = power(2.6)
	case transferPQ:
		c, s.peak = decodePQ, t.pqPeak()/diffuseWhite
	case transferHLG:
		c, s.peak, s.hlg = decodeHLG, float64(nominalPeak)/diffuseWhite, true
	default:
		return nil, fmt.Errorf("cICP has the unknown transfer curve %d", t.CICP[1])
	}
	if t.CICP[3] == 0 {
		c = fromLimitedRange(c)
	}
	s.curves = [3]curve{c, c, c}
	return s, nil
}

// pqPeak returns the greatest luminance in the picture, or else that of the display that it was made on.
func (t Tags) pqPeak() float64 {
	const unit, displayPeakAt = 1e-4, 16
	peak := cmp.Or(number(t.LightLevel, 0), number(t.MasteringDisplay, displayPeakAt), nominalPeak/unit)
	return min(peak*unit, pqPeak)
}

// gammaSpace returns the space that gAMA and cHRM state. Either may be missing.
func (t Tags) gammaSpace() (*Space, error) {
	const unit = 1e-5
	s := &Space{name: "sRGB curve", toXYZ: srgbToXYZ}
	if t.Chromaticities != nil {
		var c chromaticities
		for i := range c {
			c[i] = number(t.Chromaticities, 4*i) * unit
		}
		if s.toXYZ = c.toXYZ(); !s.toXYZ.within(maxMatrixEntry, matrix{}) {
			return nil, errors.New("cHRM has impossible primaries")
		}
	}
	c := curve(pixel.DecodeSRGB)
	switch exponent := 1 / (number(t.Gamma, 0) * unit); {
	case math.IsInf(exponent, 0): // There is none, or it is 0, which the standard says to ignore.
	case exponent < 0.05 || exponent > 20:
		return nil, errors.New("gAMA has an impossible value")
	case math.Abs(exponent-2.2) < 0.03 && s.hasSRGBPrimaries(): // This is how a PNG without the sRGB chunk says sRGB.
	default:
		c, s.name = power(exponent), fmt.Sprintf("Gamma %.2f", exponent)
	}
	s.curves = [3]curve{c, c, c}
	return s, nil
}

// number returns the integer at an offset, or 0 if the data is too short.
func number(data []byte, at int) float64 {
	if len(data) < at+4 {
		return 0
	}
	return float64(binary.BigEndian.Uint32(data[at:]))
}
