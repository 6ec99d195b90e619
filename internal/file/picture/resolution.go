package picture

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/file/exif"
)

// A Resolution is pixels per inch, or if Relative, only the shape of a pixel. The zero Resolution is none.
type Resolution struct {
	X, Y     float64
	Relative bool
}

// Factors for formats that give their resolution in pixels per metre.
const (
	MetresPerInch  = 0.0254
	InchesPerMetre = 1 / MetresPerInch
)

// IsDefault reports whether r is none, or is what programs write when they know of none: square pixels without a unit, or
// 1, 72 or 96 to the inch.
func (r Resolution) IsDefault() bool {
	rounded := math.Round(r.X)
	return r.X == r.Y && (r.Relative || rounded <= 1 || rounded == 72 || rounded == 96)
}

// The values of TIFF's ResolutionUnit.
const (
	unitNone       = 1
	unitInch       = 2
	unitCentimetre = 3
)

// ResolutionOf reads the fields that TIFF and EXIF share. It takes an invalid unit for inches, which is the default.
func ResolutionOf(tags *exif.Directory) Resolution {
	r := Resolution{X: tags.Ratio(exif.XResolution), Y: tags.Ratio(exif.YResolution)}
	switch unit := tags.Number(exif.ResolutionUnit, unitInch); {
	case r.X == 0 || r.Y == 0:
		return Resolution{}
	case unit == unitCentimetre:
		r.X, r.Y = r.X*2.54, r.Y*2.54
	case unit == unitNone:
		r.Relative = true
	}
	return r
}

// Fields returns the values of TIFF's fields: two fractions and a unit.
func (r Resolution) Fields() (x, y [2]uint32, unit uint32) {
	if unit = unitInch; r.Relative {
		unit = unitNone
	}
	return decimalFraction(r.X), decimalFraction(r.Y), unit
}

// SetIn replaces the fields that TIFF and EXIF share. The zero Resolution removes them.
func (r Resolution) SetIn(tags *exif.Directory) {
	if tags.Delete(exif.XResolution, exif.YResolution, exif.ResolutionUnit); r == (Resolution{}) {
		return
	}
	x, y, unit := r.Fields()
	tags.SetNumbers(exif.XResolution, exif.Rational, x[:]...)
	tags.SetNumbers(exif.YResolution, exif.Rational, y[:]...)
	tags.SetNumbers(exif.ResolutionUnit, exif.Short, unit)
}

// decimalFraction returns a numerator, and the least power of ten that serves as its denominator.
func decimalFraction(v float64) [2]uint32 {
	scale := 1.0
	for scale < 1e9 && v*scale < 1e8 && math.Abs(v*scale-math.Round(v*scale)) > 1e-9*v*scale {
		scale *= 10
	}
	return [2]uint32{uint32(min(math.Round(v*scale), math.MaxUint32)), uint32(scale)}
}
