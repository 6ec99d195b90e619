package plan

import (
	"fmt"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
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
	window := SourceWindow(src, opts)
	src, crop.X, crop.Y = window.Size(), crop.X-float64(window.Min.X), crop.Y-float64(window.Min.Y)
	axis := Axis{Method: method.Spec(opts.Method), Edge: opts.Edge, Antialias: !opts.NoAntialias}
	if kind := axis.Method.Kind(); kind != method.Nearest && kind != method.Area {
		axis.AntiRing = opts.AntiRing
	}
	if axis.Method.Kind() == method.Spline {
		axis.SplineTerms = splineTermsPrecise
		if is8Bit && !opts.Linear {
			axis.SplineTerms = splineTerms8Bit
		}
	}
	g := Geometry{axis, axis, opts.IndependentAlpha && axis.Method.Kind().HasNetwork()}
	g.X.Line = newLine(src.X, dst.X, crop.X, crop.Width, opts.Grid)
	g.Y.Line = newLine(src.Y, dst.Y, crop.Y, crop.Height, opts.Grid)
	return g, nil
}

// SourceWindow returns the part of a source that may be read, and that the lines of NewGeometry count from. It is all
// of the source unless the crop is isolated. The crop must lie inside the source.
func SourceWindow(src image.Point, opts *gpuresize.Options) image.Rectangle {
	c := opts.Crop
	if !opts.IsolateCrop || c == (gpuresize.Crop{}) {
		return image.Rectangle{Max: src}
	}
	span := func(start, extent float64, size int) (low, high int) {
		// A side that misses a whole number by a rounding error does not touch the next pixel.
		const slack = 1e-9
		low = min(int(start+slack), size-1)
		return low, min(max(int(math.Ceil(start+extent-slack)), low+1), size)
	}
	var r image.Rectangle
	r.Min.X, r.Max.X = span(c.X, c.Width, src.X)
	r.Min.Y, r.Max.Y = span(c.Y, c.Height, src.Y)
	return r
}

// FromChroma returns the geometry that reads a source's chroma plane in place of its luma.
func (g Geometry) FromChroma(x, y pixel.Chroma) Geometry {
	g = g.WithoutNetwork() // the network was trained on luma
	g.X.Line, g.Y.Line = g.X.fromChroma(x), g.Y.fromChroma(y)
	return g
}

// RepeatsChroma reports whether nearest or area would enlarge subsampled chroma into blocks wider than a pixel. Such a
// source is converted to RGB first.
func (g Geometry) RepeatsChroma(x, y pixel.Chroma) bool {
	enlarges := func(a Axis, chroma pixel.Chroma) bool { return chroma.Factor > 1 && a.Step() < float64(chroma.Factor) }
	kind := g.X.Method.Kind()
	return (kind == method.Nearest || kind == method.Area) && (enlarges(g.X, x) || enlarges(g.Y, y))
}
