package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// neuralResults returns the corrections and the denoising of the middle one of some rows of pixels. place puts each row
// that a routine reads or writes in memory.
func neuralResults(set *Set, pixels [][]float32, channels int, place func([]byte) []byte) []float32 {
	var n Neural
	columns := len(pixels[0])/channels - 2*neural.Radius
	n.Reset(set, columns, 0.5, 0.25)
	fresh := func(samples int) []float32 { return samplesIn[float32](place(slices.Repeat([]byte{0xff}, 4*samples))) }
	n.work, n.gains = fresh(len(n.work)), fresh(len(n.gains))
	var inputs, states [][]float32
	for y, row := range pixels {
		inputs = append(inputs, fresh(n.InputSamples()))
		n.Pack(inputs[y], row, channels, true)
	}
	for y := range len(inputs) - 2*adaptive.Radius {
		states = append(states, fresh(n.StateSamples()))
		n.First(states[y], (*[2*adaptive.Radius + 1][]float32)(inputs[y:]))
	}
	for stage := 1; stage < neural.Stages; stage++ {
		before := states
		states = nil
		for y := range len(before) - 2 {
			states = append(states, fresh(n.StateSamples()))
			n.Next(stage, states[y], (*[3][]float32)(before[y:]))
		}
	}
	results := slices.Collect(slices.Chunk(make([]float32, 5*columns*channels), columns*channels))
	around := (*[2*neural.GainRadius + 1][]float32)(inputs[neural.Radius-neural.GainRadius:])
	n.Corrections((*[4][]float32)(results), channels, states[0], around)
	n.Denoise(results[4], channels, 1, states[0], inputs[neural.Radius])
	return slices.Concat(results...)
}

// compareNeuralWithPortable is compareWithPortable for the routines of Neural, whose Go versions round differently. All
// scratch starts as NaN, which must not reach a result.
func compareNeuralWithPortable(t *testing.T, placer func() func([]byte) []byte) {
	sets := Available()
	for _, set := range sets[:len(sets)-1] {
		for i, columns := range []int{1, 8, 9, 24, 25, 41, 70, 91} {
			a, channels := generator{rand.New(rand.NewPCG(uint64(columns), 1)), slices.Clone[[]byte]}, 4-i%3/2*3
			pixels := rows(a, 2*neural.Radius+1, (columns+2*neural.Radius)*channels, anyFloat)
			want := neuralResults(&portable, pixels, channels, slices.Clone)
			require.InDeltaSlice(t, want, neuralResults(set, pixels, channels, placer()), 2e-5, "%s, %d columns", set.Name, columns)
		}
	}
}
