package cubic_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cubic"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

var (
	methods = []gpuresize.Method{
		gpuresize.Patch(1), gpuresize.Sobel(1), gpuresize.Spline(), gpuresize.Monotone(), gpuresize.Patch(2), gpuresize.Sobel(8),
	}
	edges = []gpuresize.Edge{
		gpuresize.EdgeReflect, gpuresize.EdgeMirror, gpuresize.EdgeClamp, gpuresize.EdgeWrap, gpuresize.EdgeExtrapolate,
	}
)

func spaced(n int, step float64) []float64 {
	knots := make([]float64, n)
	for i := range knots {
		knots[i] = float64(i) * step
	}
	return knots
}

func fields(n cubic.Node) []float64 { return []float64{n.F, n.Fx, n.Fy, n.Fxy} }

func tabulate[T float64 | cubic.Node](x, y []float64, f func(x, y float64) T) []T {
	var table []T
	for _, v := range y {
		for _, u := range x {
			table = append(table, f(u, v))
		}
	}
	return table
}

func drawSurface(t *rapid.T, m gpuresize.Method) (s *cubic.Surface, x, y, values []float64) {
	x, y = drawKnots(t, "x"), drawKnots(t, "y")
	values = drawValues(t, len(x)*len(y))
	s, err := cubic.NewSurface(x, y, values, m, rapid.SampledFrom(edges).Draw(t, "edge"))
	require.NoError(t, err)
	return s, x, y, values
}

func drawPatch(t *rapid.T) (p cubic.Patch) {
	for j := range p {
		p[j] = [4]float64(drawValues(t, 4))
	}
	return p
}

func TestPatchIsItsCoefficients(t *testing.T) {
	var p cubic.Patch
	p[2][3] = 5 // 5 x³ y²
	assert.Equal(t, 360.0, p.At(2, 3))
	assert.Equal(t, cubic.Node{F: 360, Fx: 540, Fy: 240, Fxy: 360}, p.Eval(2, 3))
}

func TestHermitePatchRecoversAnyPatch(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p := drawPatch(t)
		got := cubic.HermitePatch([2][2]cubic.Node{{p.Eval(0, 0), p.Eval(1, 0)}, {p.Eval(0, 1), p.Eval(1, 1)}})
		for j := range p {
			require.InDeltaSlice(t, p[j][:], got[j][:], precision)
		}
	})
}

func TestCatmullRomPatchIsTheMiddleOfASurface(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		samples, knots, unit := drawPatch(t), []float64{-1, 0, 1, 2}, []float64{0, 1}
		values := slices.Concat(samples[0][:], samples[1][:], samples[2][:], samples[3][:])
		s, err := cubic.NewSurface(knots, knots, values, gpuresize.Patch(1), gpuresize.EdgeClamp)
		require.NoError(t, err)
		x, y := drawWithin(t, unit), drawWithin(t, unit)
		require.InDeltaSlice(t, fields(s.Eval(x, y)), fields(cubic.CatmullRomPatch(samples).Eval(x, y)), precision)
	})
}

func TestSurfaceAgreesWithSciPy(t *testing.T) {
	source, cases := readVectors[surfaceCase](t, "surface")
	for _, c := range cases {
		for _, step := range [][2]float64{{1, 1}, {2.5, 0.5}} {
			dx, dy := step[0], step[1]
			s, err := cubic.NewSurface(spaced(source.Width, dx), spaced(source.Height, dy), source.Values, c.Method, c.Edge)
			require.NoError(t, err)
			want := []float64{c.F, c.Fx / dx, c.Fy / dy, c.Fxy / dx / dy}
			assert.InDeltaSlice(t, want, fields(s.Eval(c.X*dx, c.Y*dy)), precision, "%+v", c)
		}
	}
}

func TestSurfaceIsWhatAResizerSamples(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(2, 7).Draw(t, "width"), rapid.IntRange(2, 7).Draw(t, "height")
		src := reference.Plane{Width: width, Height: height, Pix: drawValues(t, width*height)}
		for _, m := range methods {
			opts := gpuresize.Options{Method: m, Edge: rapid.SampledFrom(edges).Draw(t, "edge"), Grid: gpuresize.GridCorners}
			s, err := cubic.NewSurface(spaced(width, 3), spaced(height, 4), src.Pix, m, opts.Edge)
			require.NoError(t, err)
			want := reference.Resample(src, 3*width-2, 4*height-3, &opts)
			require.InDeltaSlice(t, want.Pix, tabulate(spaced(want.Width, 1), spaced(want.Height, 1), s.At), precision, m)
		}
	})
}

func TestUnevenSplineSurfaceIsSplinesOfSplines(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x, y := drawKnots(t, "x"), drawKnots(t, "y")
		values, u, v := drawValues(t, len(x)*len(y)), drawWithin(t, x), drawWithin(t, y)
		var column []float64
		for row := range slices.Chunk(values, len(x)) {
			across, err := cubic.NewSpline(x, row)
			require.NoError(t, err)
			column = append(column, across.At(u))
		}
		down, err := cubic.NewSpline(y, column)
		require.NoError(t, err)
		s, err := cubic.NewSurface(x, y, values, gpuresize.Spline(), gpuresize.EdgeExtrapolate)
		require.NoError(t, err)
		require.InDelta(t, down.At(v), s.At(u, v), precision)
	})
}

func TestSurfaceIsC1ThroughItsValues(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s, x, y, values := drawSurface(t, rapid.SampledFrom(methods).Draw(t, "method"))
		require.InDeltaSlice(t, values, tabulate(x, y, s.At), precision)
		u, v := drawWithin(t, x), drawWithin(t, y)
		for _, k := range x {
			require.InDeltaSlice(t, fields(s.Eval(k, v)), fields(s.Eval(math.Nextafter(k, -100), v)), 1e-7)
		}
		for _, k := range y {
			require.InDeltaSlice(t, fields(s.Eval(u, k)), fields(s.Eval(u, math.Nextafter(k, -100))), 1e-7)
		}
	})
}

func TestPlanesStayFlatOnUnevenKnots(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x, y, c := drawKnots(t, "x"), drawKnots(t, "y"), drawValues(t, 3)
		plane := func(x, y float64) float64 { return c[0] + c[1]*x + c[2]*y }
		for _, m := range methods[:4] {
			s, err := cubic.NewSurface(x, y, tabulate(x, y, plane), m, gpuresize.EdgeExtrapolate)
			require.NoError(t, err)
			u, v := drawWithin(t, x), drawWithin(t, y)
			require.InDeltaSlice(t, []float64{plane(u, v), c[1], c[2], 0}, fields(s.Eval(u, v)), precision, m)
		}
	})
}

// Neither result would hold if uneven intervals were given equal weight.
func TestUnevenSlopesAreSecondOrder(t *testing.T) {
	knots := []float64{0, 1, 4}
	values := tabulate(knots, knots, func(x, y float64) float64 { return x * x * y })
	for _, m := range methods[:2] {
		s, err := cubic.NewSurface(knots, knots, values, m, gpuresize.EdgeExtrapolate)
		require.NoError(t, err)
		assert.InDelta(t, 2, s.Eval(1, 1).Fx, precision, m)
		assert.InDelta(t, 2, s.Eval(1, 1).Fxy, precision, m)
	}
}

func TestMonotoneStaysInItsCell(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s, x, y, values := drawSurface(t, gpuresize.Monotone())
		i, j := rapid.IntRange(0, len(x)-2).Draw(t, "i"), rapid.IntRange(0, len(y)-2).Draw(t, "j")
		corners := slices.Concat(values[j*len(x)+i:][:2], values[(j+1)*len(x)+i:][:2])
		for _, got := range tabulate(spaced(9, 0.125), spaced(9, 0.125), func(u, v float64) float64 {
			return s.At(x[i]+u*(x[i+1]-x[i]), y[j]+v*(y[j+1]-y[j]))
		}) {
			require.GreaterOrEqual(t, got, slices.Min(corners)-precision)
			require.LessOrEqual(t, got, slices.Max(corners)+precision)
		}
	})
}

func TestHermiteSurfaceReproducesABicubic(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p, x, y := drawPatch(t), []float64{-1, -0.75, 0.5, 1}, []float64{-1, 0.25, 1}
		s, err := cubic.NewHermiteSurface(x, y, tabulate(x, y, p.Eval))
		require.NoError(t, err)
		u, v := drawWithin(t, []float64{-1.2, 1.2}), drawWithin(t, []float64{-1.2, 1.2})
		require.InDeltaSlice(t, fields(p.Eval(u, v)), fields(s.Eval(u, v)), precision)
	})
}

func TestNaNStaysLocal(t *testing.T) {
	knots, values := spaced(9, 1), make([]float64, 81)
	values[4*9+4] = math.NaN()
	for _, m := range []gpuresize.Method{gpuresize.Patch(1), gpuresize.Sobel(1), gpuresize.Monotone()} {
		s, err := cubic.NewSurface(knots, knots, values, m, gpuresize.EdgeExtrapolate)
		require.NoError(t, err)
		assert.True(t, math.IsNaN(s.At(3.5, 4.5)), m)
		assert.True(t, math.IsNaN(s.At(math.NaN(), 0)), m)
		assert.Equal(t, []float64{0, 0, 0, 0}, []float64{s.At(1.9, 4), s.At(6.1, 4), s.At(4, 1.9), s.At(4, 6.1)}, m)
	}
}

func TestSurfaceRefusesOtherOptions(t *testing.T) {
	for cause, opts := range map[string]gpuresize.Options{
		"cannot use lanczos":  {Method: gpuresize.Lanczos(3)},
		"cannot use adaptive": {Method: gpuresize.Adaptive()},
		"cannot use neural":   {Method: gpuresize.Neural(0, 0)},
		"gain of sobel is 0":  {Method: gpuresize.Sobel(0)},
		"edge trim":           {Edge: gpuresize.EdgeTrim},
		"unknown edge":        {Edge: 77},
	} {
		_, err := cubic.NewSurface(spaced(2, 1), spaced(2, 1), make([]float64, 4), opts.Method, opts.Edge)
		require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
		require.ErrorContains(t, err, cause)
	}
}

func TestEvaluationAllocatesNothingAndKeepsNoArgument(t *testing.T) {
	x, values, nodes := spaced(3, 1), spaced(9, 1), slices.Repeat([]cubic.Node{{F: 1}}, 9)
	spline, err := cubic.NewSpline(x, values[:3])
	require.NoError(t, err)
	surface, err := cubic.NewSurface(x, x, values, gpuresize.Spline(), gpuresize.EdgeExtrapolate)
	require.NoError(t, err)
	hermite, err := cubic.NewHermiteSurface(x, x, nodes)
	require.NoError(t, err)
	clear(x)
	clear(values)
	clear(nodes)
	clear(spline.Coefficients())

	var got [5]float64
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		_, slope, _ := spline.Eval(0.5)
		got = [5]float64{spline.At(0.5), slope, surface.At(0.5, 1.5), surface.Eval(0.5, 1.5).Fy, hermite.At(1.5, 0.5)}
	}))
	assert.InDeltaSlice(t, []float64{0.5, 1, 5, 3, 1}, got[:], precision)
}
