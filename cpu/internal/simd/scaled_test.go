package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestScaledPairReportsItsWeightsAndCannotOverflow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 20000 {
		scale := math.Ldexp(1, -random.IntN(12))
		weights := [2]float64{scale * (1.9*random.Float64() - 0.95), scale * (1.9*random.Float64() - 0.95)}
		if i%10 == 0 {
			weights[i/10%2] = 0
		}
		pair, actual := ScaledPair(weights)
		factors := [2]float64{float64(int8(pair[0][0])), float64(pair[0][0] >> 8)}
		if math.Abs(factors[0])+math.Abs(factors[1]) > math.MaxInt8 {
			t.Fatalf("%v: the factors %v can overflow", weights, factors)
		}
		// A convergent is within 1/limit of its number, and the scale is rounded once.
		size := math.Abs(weights[0]) + math.Abs(weights[1])
		limit := size/math.MaxInt8 + math.Ldexp(math.MaxInt8, -scaleBits)
		for k, factor := range factors {
			if encoded := math.Ldexp(factor*float64(pair[1][0]), -scaleBits); encoded != actual[k] {
				t.Fatalf("%v: weight %d is encoded as %v and reported as %v", weights, k, encoded, actual[k])
			}
			if size < 1 && math.Abs(actual[k]-weights[k]) > limit {
				t.Fatalf("%v became %v, which is off by more than %v", weights, actual, limit)
			}
		}
	}
}
