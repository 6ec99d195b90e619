package method

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestTableIsComplete(t *testing.T) {
	require.Len(t, Named(), len(table)-1)
	for i, s := range Named() {
		require.Equal(t, Kind(i), s.Kind())
		require.NoError(t, s.Validate())
		parsed, err := Parse(s.Kind().String())
		require.NoError(t, err)
		assert.Equal(t, s, parsed, "each name belongs to one method")
		assert.LessOrEqual(t, len(table[i].params), maxParams)

		_, weight := s.Kernel()
		assert.Equal(t, s.Kind().IsPatch() || s.Kind() == Area || s.Kind() == Nearest, weight == nil, s)
	}
}

func TestDefaultsCompareEqual(t *testing.T) {
	assert.Equal(t, Spec{}, New(Patch, 1))
	assert.Equal(t, New(Mitchell, 0), New(Mitchell, 0, 1.0/3))
	assert.NotEqual(t, New(Keys), New(Keys, 0), "a parameter of 0 is not a default")
	assert.Equal(t, 1.0/3, New(Mitchell, 0).Param(1))
}

func TestGain(t *testing.T) {
	for s, want := range map[Spec]float64{New(Patch): 1, New(Patch, 2): 2, New(Sobel, 8): 8, New(Spline): 1, New(Keys, -1): 1} {
		assert.Equal(t, want, s.Gain(), s)
	}
}

func TestKnownWeights(t *testing.T) {
	// The weights are at 0, 0.5, 1 and so on.
	for s, want := range map[Spec][]float64{
		New(Keys):           {1, 9.0 / 16, 0, -1.0 / 16},
		New(Keys, -0.75):    {1, 19.0 / 32, 0, -3.0 / 32},
		New(Mitchell):       {8.0 / 9, 77.0 / 144, 1.0 / 18, -5.0 / 144},
		New(Mitchell, 1, 0): {2.0 / 3, 23.0 / 48, 1.0 / 6, 1.0 / 48},
		New(Lanczos):        {1, 6 / (math.Pi * math.Pi), 0, -4 / (3 * math.Pi * math.Pi), 0, 6 / (25 * math.Pi * math.Pi)},
		New(Bilinear):       {1, 0.5},
	} {
		support, weight := s.Kernel()
		require.Equal(t, float64(len(want))/2, support, s)
		for i, w := range want {
			// Zeros must be exact, since a weight of 0 is what keeps a NaN out.
			assert.InDelta(t, w, weight(float64(i)/2), 1e-14*math.Abs(w), "%s at %d/2", s, i)
		}
	}
}

func TestCubicWeightsSumToOne(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		unit := rapid.Float64Range(0, 1)
		_, w := New(Mitchell, unit.Draw(t, "b"), unit.Draw(t, "c")).Kernel()
		phase := unit.Draw(t, "phase")
		require.InDelta(t, 1, w(1+phase)+w(phase)+w(1-phase)+w(2-phase), 1e-14)
	})
}

func TestCustomKernelIsOnlyCalledInsideItsSupport(t *testing.T) {
	low, high := math.Inf(1), math.Inf(-1)
	s := NewCustom(1.5, func(distance float64) float64 {
		low, high = min(low, distance), max(high, distance)
		return 7
	})
	require.NoError(t, s.Validate())
	assert.Zero(t, low)
	assert.Less(t, high, 1.5)
	support, weight := s.Kernel()
	assert.Equal(t, []float64{1.5, 7}, []float64{support, weight(1)})
}
