package adaptive

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNetworkStaysWithinItsBudgetAndRadius(t *testing.T) {
	// Besides the layers: luma, two products for each neighbour's contrast, and two for each gate.
	multiplies := 4*(len(FilterWeights)+len(HiddenWeights)+len(GateWeights)+len(OutputWeights)) + 3 + 2*4*Inputs + 2*4*Filters
	assert.LessOrEqual(t, multiplies, 2000)
	for _, o := range Offsets {
		assert.LessOrEqual(t, max(o.X, o.Y), Radius)
	}
}

// The CPU skips an input when one output has no weight for it.
func TestAWeightIsZeroForAllOutputsOrNone(t *testing.T) {
	check := func(weights [][4]float32, inputs int) {
		for i, quad := range weights {
			for parity, w := range quad {
				assert.Equal(t, weights[i%inputs][parity] == 0, w == 0)
			}
		}
	}
	check(FilterWeights[:], Inputs)
	check(HiddenWeights[:], Filters)
	check(GateWeights[:], Hidden)
}
