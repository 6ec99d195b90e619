package neural

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheWeightsAreSymmetricUnderTransposing(t *testing.T) {
	paired, itself := func(quad int) int { return quad ^ 1 }, func(quad int) int { return quad }
	terms := func(quads int) func(int) int {
		return func(term int) int { return TransposedTap(term/quads)*quads + paired(term%quads) }
	}
	for stage, layers := range Weights() {
		check := func(name string, l Layer, outTwin, inTwin func(int) int) {
			for i, w := range l.Weights {
				twin := l.Weights[outTwin(i/l.Ins)*l.Ins+inTwin(i%l.Ins)]
				require.Equal(t, [4]float32{w[0], w[2], w[1], w[3]}, twin, "stage %d, %s, weight %d", stage, name, i)
			}
		}
		inputs, signals := terms(Signals), paired
		switch stage {
		case 0:
			inputs = TransposedInput
		case Stages - 1:
			signals = itself
		}
		check("Filter", layers.Filter, paired, inputs)
		check("Context", layers.Context, paired, terms(Hidden))
		check("Magnitude", layers.Magnitude, paired, paired)
		check("Gate", layers.Gate, paired, paired)
		check("Mix", layers.Mix, signals, paired)
		check("Skip", layers.Skip, signals, paired)
	}
}
