package plan

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// These are the numbers of terms in a spline's slope. Each further term is 3.7 times smaller. Six leave an error under
// 0.1 of an 8-bit level. Twelve leave less than float32 rounding, which linear light needs at any depth, since encoding
// magnifies errors in the dark 13 times.
const (
	splineTerms8Bit    = 6
	splineTermsPrecise = 12
)

// NewGeometry places the outputs of one plane, for valid options and sizes. is8Bit describes the destination.
func NewGeometry(dst, src image.Point, opts *gpuresize.Options, is8Bit bool) (Geometry, error) {
	crop, width, height := opts.Crop, float64(src.X), float64(src.Y)
	if crop == (gpuresize.Crop{}) {
		crop = gpuresize.Crop{Width: width, Height: height}
	}
	// A crop computed as offset plus size may pass the border by a rounding error.
	const slack = 1 + 1e-12
	if crop.X+crop.Width > width*slack || crop.Y+crop.Height > height*slack {
		return Geometry{}, fmt.Errorf("%w: crop %g,%g,%g,%g must lie inside the %dx%d image",
			gpuresize.ErrInvalidOptions, crop.X, crop.Y, crop.Width, crop.Height, src.X, src.Y)
	}
	axis := Axis{Method: method.Spec(opts.Method), Edge: opts.Edge, Antialias: !opts.NoAntialias}
	if axis.Method.Kind() == method.Spline {
		axis.SplineTerms = splineTermsPrecise
		if is8Bit && !opts.Linear {
			axis.SplineTerms = splineTerms8Bit
		}
	}
	g := Geometry{axis, axis, opts.IndependentAlpha && axis.Method.Kind() == method.Adaptive}
	g.X.Line = newLine(src.X, dst.X, crop.X, crop.Width, opts.Grid)
	g.Y.Line = newLine(src.Y, dst.Y, crop.Y, crop.Height, opts.Grid)
	return g, nil
}
