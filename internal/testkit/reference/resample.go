// Package reference computes docs/definitions.md in plain float64, for tests to compare with. It is slow on purpose:
// it extends rows sample by sample, solves each patch through the 16x16 matrix and each spline by elimination, and
// takes no position, weight or conversion from the code that the back ends use.
//
// It expects valid images and options. A NaN in a source spreads further than it may in a back end.
//
// Start with resample.go, which resizes one plane, and then expect.go, which resizes an image:
//
//	axis.go, plane.go                      output positions, and the edge rules
//	kernel.go                              the kernel methods
//	derivatives.go, patch.go               the bicubic patch methods
//	adaptive.go, neural.go                 the neural networks
//	antiring.go                            anti-ringing
//	nodata.go                              missing samples
//	samples.go, picture.go, chroma.go      image types, alpha and linear light, and YCbCr
//	matrix.go, isolate.go                  colour matrices and ranges, and isolated crops
package reference

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// Resample resizes one channel of plain data.
func Resample(src Plane, width, height int, opts *gpuresize.Options) Plane {
	opts = orDefaults(opts)
	return picture{color: []Plane{src}}.resized(newGeometry(src.Width, src.Height, width, height, opts), opts).color[0]
}

func orDefaults(opts *gpuresize.Options) *gpuresize.Options {
	if opts == nil {
		return &gpuresize.Options{}
	}
	return opts
}

// resampler returns the function that resizes a plane.
func (g geometry) resampler(opts *gpuresize.Options) func(Plane) Plane {
	spec := method.Spec(opts.Method)
	if !spec.Kind().IsPatch() {
		x, y := filter(g.x, spec, opts), filter(g.y, spec, opts)
		return func(p Plane) Plane { return p.alongX(x).alongY(y) }
	}
	shrinkX, x := prefilter(g.x, opts)
	shrinkY, y := prefilter(g.y, opts)
	return func(p Plane) Plane {
		n := estimate(p.alongX(shrinkX).alongY(shrinkY), spec, opts.Edge)
		return n.evaluate(x.positions(), y.positions())
	}
}

// prefilter returns what happens to a row before a patch, and where the outputs lie in the result.
func prefilter(a axis, opts *gpuresize.Options) (rowFunc, axis) {
	if a.isSparse() && !opts.NoAntialias {
		return filter(a, method.New(method.Keys, -0.5), opts), oneToOne(a.count)
	}
	return func(row []float64) []float64 { return row }, a
}
