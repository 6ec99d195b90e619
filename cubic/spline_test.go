package cubic_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cubic"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// precision is that of testdata/cubic.json.
const precision = 1e-9

type splineCase struct {
	X, Y, At, F, Df, Ddf []float64
	Ends                 json.RawMessage
}

type surfaceCase struct {
	Method               gpuresize.Method
	Edge                 gpuresize.Edge
	X, Y, F, Fx, Fy, Fxy float64
}

type grid struct {
	Width, Height int
	Values        []float64
}

func readVectors[T splineCase | surfaceCase](t *testing.T, kind string) (grid, []T) {
	data, err := os.ReadFile("../testdata/cubic.json")
	require.NoError(t, err)
	var file struct {
		Source grid
		Cases  []json.RawMessage
	}
	require.NoError(t, json.Unmarshal(data, &file))
	var cases []T
	for _, raw := range file.Cases {
		var head struct{ Kind string }
		require.NoError(t, json.Unmarshal(raw, &head))
		if head.Kind == kind {
			var c T
			require.NoError(t, json.Unmarshal(raw, &c))
			cases = append(cases, c)
		}
	}
	require.NotEmpty(t, cases)
	return file.Source, cases
}

func drawKnots(t *rapid.T, label string) []float64 {
	knots := []float64{drawValue(t)}
	for _, width := range rapid.SliceOfN(rapid.Float64Range(0.25, 4), 1, 8).Draw(t, label) {
		knots = append(knots, knots[len(knots)-1]+width)
	}
	return knots
}

func drawValue(t *rapid.T) float64 { return drawValues(t, 1)[0] }

func drawValues(t *rapid.T, n int) []float64 {
	return rapid.SliceOfN(rapid.Float64Range(-10, 10), n, n).Draw(t, "values")
}

func drawWithin(t *rapid.T, knots []float64) float64 {
	return rapid.Float64Range(knots[0], knots[len(knots)-1]).Draw(t, "position")
}

func triple(f, df, ddf float64) []float64 { return []float64{f, df, ddf} }

func TestHermiteMeetsItsConditions(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		v := drawValues(t, 4)
		c := cubic.Hermite(v[0], v[1], v[2], v[3])
		f0, d0, _ := c.Eval(0)
		f1, d1, _ := c.Eval(1)
		got := []float64{f0, f1, d0, d1}
		require.InDeltaSlice(t, v, got, 1e-12)
	})
}

func TestSplineAgreesWithSciPy(t *testing.T) {
	_, cases := readVectors[splineCase](t, "spline")
	for _, c := range cases {
		s, err := cubic.NewSpline(c.X, c.Y)
		if string(c.Ends) != `"natural"` {
			var ends [2]float64
			require.NoError(t, json.Unmarshal(c.Ends, &ends))
			s, err = cubic.NewClampedSpline(c.X, c.Y, ends[0], ends[1])
		}
		require.NoError(t, err)
		for i, x := range c.At {
			assert.InDeltaSlice(t, triple(c.F[i], c.Df[i], c.Ddf[i]), triple(s.Eval(x)), precision, "%s at %g", c.Ends, x)
			assert.InDelta(t, c.F[i], s.At(x), precision)
		}
	}
}

func TestNaturalSplineIsC2ThroughItsPoints(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x := drawKnots(t, "x")
		y := drawValues(t, len(x))
		s, err := cubic.NewSpline(x, y)
		require.NoError(t, err)
		curves := s.Coefficients()
		require.Len(t, curves, len(x)-1)
		for i, c := range curves {
			require.Equal(t, y[i], s.At(x[i]))
			require.InDeltaSlice(t, triple(s.Eval(x[i])), triple(c.Eval(0)), precision)
			require.InDeltaSlice(t, triple(s.Eval(x[i+1])), triple(c.Eval(x[i+1]-x[i])), precision)
		}
		require.InDelta(t, y[len(y)-1], s.At(x[len(x)-1]), precision)
		for _, end := range []float64{x[0], x[len(x)-1]} {
			require.InDelta(t, 0, triple(s.Eval(end))[2], precision)
		}
	})
}

func TestClampedSplineReproducesACubic(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		c, x := cubic.Curve(drawValues(t, 4)), drawKnots(t, "x")
		y := make([]float64, len(x))
		for i := range x {
			y[i] = c.At(x[i])
		}
		first, last := x[0], x[len(x)-1]
		s, err := cubic.NewClampedSpline(x, y, triple(c.Eval(first))[1], triple(c.Eval(last))[1])
		require.NoError(t, err)
		for _, at := range []float64{drawWithin(t, x), first - 0.5, last + 0.5} {
			require.InDeltaSlice(t, triple(c.Eval(at)), triple(s.Eval(at)), 1e-6) // of values up to 1e6
		}
	})
}

// A dense matrix for this many knots would not fit in memory.
func TestSplineOfManyKnots(t *testing.T) {
	x, y := make([]float64, 300_000), make([]float64, 300_000)
	for i := range x {
		x[i] = float64(i)/100 + float64(i%3)/1000
		y[i] = math.Sin(x[i])
	}
	s, err := cubic.NewSpline(x, y)
	require.NoError(t, err)
	assert.InDelta(t, math.Sin(1234.567), s.At(1234.567), precision)
}

func TestBadKnots(t *testing.T) {
	good := []float64{0, 1}
	for _, c := range []struct {
		knots []float64
		want  error
		cause string
	}{
		{nil, cubic.ErrTooFewKnots, " has 0, and needs at least 2"},
		{[]float64{1}, cubic.ErrTooFewKnots, " has 1"},
		{[]float64{0, 2, 1}, cubic.ErrInvalidKnots, "[2] is 1, after 2"},
		{[]float64{0, 0, 1}, cubic.ErrInvalidKnots, "[1] repeats 0"},
		{[]float64{math.NaN(), 1}, cubic.ErrInvalidKnots, "[0] is NaN"},
		{[]float64{0, math.Inf(1)}, cubic.ErrInvalidKnots, "[1] is +Inf"},
	} {
		n := len(c.knots)
		_, natural := cubic.NewSpline(c.knots, make([]float64, n))
		_, clamped := cubic.NewClampedSpline(c.knots, make([]float64, n), 0, 0)
		_, across := cubic.NewSurface(c.knots, good, make([]float64, 2*n), gpuresize.Spline(), gpuresize.EdgeClamp)
		_, down := cubic.NewHermiteSurface(good, c.knots, make([]cubic.Node, 2*n))
		for i, err := range []error{natural, clamped, across, down} {
			require.ErrorIs(t, err, c.want)
			require.ErrorContains(t, err, "xxxy"[i:i+1]+c.cause)
		}
	}
}

func TestLengthsMustMatch(t *testing.T) {
	x := []float64{0, 1, 2}
	_, err := cubic.NewSpline(x, x[:2])
	require.ErrorIs(t, err, cubic.ErrLength)
	require.ErrorContains(t, err, "x has 3 knots, and y has 2 values")
	_, err = cubic.NewSurface(x, x[:2], make([]float64, 7), gpuresize.Spline(), gpuresize.EdgeClamp)
	require.ErrorIs(t, err, cubic.ErrLength)
	require.ErrorContains(t, err, "3x2 knots needs 6 values, not 7")
	_, err = cubic.NewHermiteSurface(x, x, nil)
	require.ErrorIs(t, err, cubic.ErrLength)
}
