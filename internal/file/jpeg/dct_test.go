package jpeg

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// basis is the definition, from section A.3.3.
func basis(coefficient, sample int) float64 {
	wave := func(u, x int) float64 {
		if u == 0 {
			return math.Sqrt(0.125)
		}
		return math.Cos(float64((2*x+1)*u)*math.Pi/16) / 2
	}
	return wave(coefficient%8, sample%8) * wave(coefficient/8, sample/8)
}

func TestTransformsRoundTheDefinition(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		samples := rapid.SliceOfN(rapid.OneOf(rapid.Byte(), rapid.Just[byte](255)), 64, 64).Draw(t, "samples")
		steps := [64]uint8(rapid.SliceOfN(rapid.Uint8Min(1), 64, 64).Draw(t, "steps"))
		var coefficients [64]int32
		nonzero := newQuantizer(&steps).forward(&coefficients, samples, 8)
		var b block
		var wide [64]uint16
		for k, place := range zigzag {
			want := 0.0
			for i, sample := range samples {
				want += (float64(sample) - 128) * basis(int(place), i)
			}
			require.InDelta(t, want/float64(steps[k]), coefficients[k], 0.51)
			require.Equal(t, coefficients[k] != 0, nonzero>>k&1 == 1)
			b[place], wide[k] = int16(coefficients[k]), uint16(steps[k])
		}

		newDequantizer(&wide).inverse(samples, 8, &b)
		for i, sample := range samples {
			want := 128.0
			for k, place := range zigzag {
				want += float64(b[place]) * float64(steps[k]) * basis(int(place), i)
			}
			require.InDelta(t, min(max(want, 0), 255), sample, 0.55)
		}
	})
}
