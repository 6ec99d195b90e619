package reference

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// margin is how many nodes lie outside the source on each side. A position reaches 1 past the border, its cell 2,
// and Sobel's smoothing 3.
const margin = 3

// nodes holds f, fx, fy and fxy, with the margin.
type nodes [4]Plane

func estimate(f Plane, spec method.Spec, edge gpuresize.Edge) nodes {
	pad, slope := extend(margin, edge), slopes(spec, edge)
	wide, tall := f.alongX(pad), f.alongY(pad)
	values, fx, fy := wide.alongY(pad), tall.alongX(slope), wide.alongY(slope)
	switch spec.Kind() {
	case method.Monotone:
		return nodes{values, fx, fy, values.filled(0)}
	case method.Sobel:
		fx, fy = fx.alongY(smooth), fy.alongX(smooth)
	default:
	}
	return nodes{values, fx, fy, f.alongX(slope).alongY(slope)}
}

// slopes returns the function that gives the slopes of a row, with the margin.
func slopes(spec method.Spec, edge gpuresize.Edge) rowFunc {
	local := func(slope func(before, after float64) float64) rowFunc {
		return func(row []float64) []float64 {
			f, out := extend(margin+1, edge)(row), make([]float64, len(row)+2*margin)
			for i := range out {
				out[i] = slope(f[i+1]-f[i], f[i+2]-f[i+1])
			}
			return out
		}
	}
	switch spec.Kind() {
	case method.Patch, method.Sobel:
		return local(func(before, after float64) float64 { return spec.Param(0) * (before + after) / 2 })
	case method.Monotone:
		return local(limited)
	case method.Spline:
		// What is assumed at the far ends fades 3.7 times with each sample, so to under 1e-13 after this many.
		const fade = 24
		return func(row []float64) []float64 {
			return splineSlopes(extend(margin+fade, edge)(row))[fade:][:len(row)+2*margin]
		}
	default:
		panic("reference: no derivatives for the patch " + spec.String())
	}
}

func limited(before, after float64) float64 {
	if before > 0 && after > 0 || before < 0 && after < 0 {
		return math.Copysign(min(math.Abs(before+after)/2, 1.5*math.Abs(before), 1.5*math.Abs(after)), after)
	}
	return 0
}

// splineSlopes solves s[i-1] + 4 s[i] + s[i+1] = 3 (f[i+1] - f[i-1]) by elimination, with a slope of 0 at both ends.
func splineSlopes(f []float64) []float64 {
	s, upper := make([]float64, len(f)), make([]float64, len(f))
	for i := 1; i < len(f)-1; i++ {
		upper[i] = 1 / (4 - upper[i-1])
		s[i] = (3*(f[i+1]-f[i-1]) - s[i-1]) * upper[i]
	}
	for i := len(f) - 2; i > 0; i-- {
		s[i] -= upper[i] * s[i+1]
	}
	return s
}

// smooth applies (1 2 1)/4. It leaves 0 at both ends, where no cell reads.
func smooth(row []float64) []float64 {
	out := make([]float64, len(row))
	for i := 1; i < len(row)-1; i++ {
		out[i] = (row[i-1] + 2*row[i] + row[i+1]) / 4
	}
	return out
}
