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
