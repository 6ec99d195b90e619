package touchup

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachControlHasItsOwnField(t *testing.T) {
	var s Settings
	values := map[string]float64{"equalize": 0.1, "blur": 0.2, "contrast": -0.3, "saturation": 0.4, "paint": 5, "colors": 6}
	for _, c := range Controls() {
		require.NoError(t, c.Set(&s, values[c.Name]))
		assert.Equal(t, values[c.Name], c.Get(s))
	}
	assert.Equal(t, Settings{Equalize: 0.1, Blur: 0.2, Contrast: -0.3, Saturation: 0.4, Paint: 5, Colors: 6}, s)
}

func TestBadValuesAreNamedAndNotStored(t *testing.T) {
	for _, c := range Controls() {
		var s Settings
		for _, v := range []float64{c.Min - 1, c.Max + 1, math.NaN(), math.Inf(1)} {
			require.ErrorContains(t, c.Set(&s, v), c.Name)
		}
		assert.Zero(t, s)
		assert.Equal(t, c.Whole, c.Set(&s, c.Max-0.5) != nil, c.Name)
		require.NoError(t, c.Set(&s, c.Min))
		require.NoError(t, c.Set(&s, c.Max))
	}
	_, err := Apply(t.Context(), gray(1), Settings{Colors: 1})
	require.EqualError(t, err, "colors must be 0 or a whole number from 2 to 256, not 1")
}

func TestOnlyLengthsAreScaled(t *testing.T) {
	s := Settings{Blur: 10, Paint: 7, Colors: 8, Contrast: 1}
	assert.Equal(t, Settings{Blur: 2.5, Paint: 2, Colors: 8, Contrast: 1}, s.Scaled(0.25))
	assert.Equal(t, Settings{Blur: 50, Paint: 20, Colors: 8, Contrast: 1}, s.Scaled(100))
}
