package plan

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func TestWhereTheNetworkOfNeuralRuns(t *testing.T) {
	type where struct{ first, inNodes, separable bool }
	plain, first, inNodes := where{separable: true}, where{first: true, separable: true}, where{inNodes: true}
	for size, wants := range map[image.Point][2]where{ // without denoise, and with it
		{200, 150}: {inNodes, inNodes},
		{100, 100}: {plain, inNodes},
		{100, 150}: {plain, inNodes},
		{200, 50}:  {plain, first},
		{50, 50}:   {plain, first},
	} {
		for denoise, want := range wants {
			g, err := NewGeometry(size, image.Pt(100, 100), &gpuresize.Options{Method: gpuresize.Neural(float64(denoise), 1)}, true)
			require.NoError(t, err)
			got := where{g.DenoisesFirst(), g.CorrectsNodes(), g.Separable()}
			assert.Equal(t, want, got, "%v, %d", size, denoise)
		}
	}
}
